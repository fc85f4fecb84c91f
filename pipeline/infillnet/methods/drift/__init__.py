"""Drift in an earthquake: time histories, and what a network sees of a structure and a spectrum."""
