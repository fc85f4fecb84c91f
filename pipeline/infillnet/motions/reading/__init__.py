"""Records from files: PEER's AT2, ESM's ASCII, and one or two columns of numbers."""
