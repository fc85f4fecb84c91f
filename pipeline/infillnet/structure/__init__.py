"""A frame's columns, members and loads, and its pushover curve."""
