"""What a user sees of a pushover, whether an analysis or a network computed it."""
