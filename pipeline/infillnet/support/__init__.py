"""Errors, files, arrays and text: what every layer needs and none owns."""
