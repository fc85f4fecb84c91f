"""Nonlinear static analysis."""
