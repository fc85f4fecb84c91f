"""The release, stated once."""

__version__ = "0.3.0"
