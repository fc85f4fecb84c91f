"""What a config may say, checked once."""
