"""What a config may say, checked once, and how it is recorded."""
