"""Closed formulas, which know no column of a table. Units are N, mm, MPa and radians, unless a file says otherwise.

The coefficients of a published fit stand in its formula, as its source prints them. `docs/sources.md` says how far
each source has been checked.
"""
