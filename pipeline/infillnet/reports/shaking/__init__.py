"""What `shake` shows and writes."""
