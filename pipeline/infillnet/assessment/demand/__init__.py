"""What the earthquake asks of a building."""
