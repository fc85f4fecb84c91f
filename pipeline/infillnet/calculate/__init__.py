"""A table's way through a method or a model."""
