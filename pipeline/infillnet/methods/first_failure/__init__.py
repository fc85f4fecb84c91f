"""The methods `thesis` and `strut`."""
