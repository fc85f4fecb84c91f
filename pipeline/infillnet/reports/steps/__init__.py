"""What a checker follows on a sheet: each formula, the same with its numbers, and its value."""
