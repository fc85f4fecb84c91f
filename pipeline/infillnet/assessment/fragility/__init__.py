"""Fragility curves: how strong an earthquake must be to reach each limit state, and how much that scatters."""
