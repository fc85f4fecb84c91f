"""Where a run's rows come from: a method, a user's simulator, or a user's table of results."""
