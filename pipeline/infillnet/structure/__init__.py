"""A frame's geometry, members and loads, and its pushover curve."""
