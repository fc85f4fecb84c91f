"""Sensitivity, validation against laboratory tests, and strut properties."""
