"""From frames to the solver, and from its steps to the numbers that a push gives."""
