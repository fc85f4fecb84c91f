"""How close a model comes to its source: metrics and baselines."""
