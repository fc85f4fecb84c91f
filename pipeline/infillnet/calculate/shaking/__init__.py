"""Structures under records, by time histories or by a network: one row for each structure and record."""
