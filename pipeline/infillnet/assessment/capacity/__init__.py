"""What a building can take: its pushes, and the limits that they reach."""
