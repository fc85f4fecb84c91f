"""Configs, sources of data, the stages of a run, and its tracking in MLflow."""
