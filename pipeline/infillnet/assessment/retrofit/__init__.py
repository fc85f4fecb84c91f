"""What a retrofit takes, and the search for the least one that passes."""
