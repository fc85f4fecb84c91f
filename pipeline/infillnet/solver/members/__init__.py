"""Columns, beams and struts.

A column or a beam is an elastic spring in series with two hinges, whose deformations are unknowns beside the joints'.
Both have the same steps: `deform`, `resist`, `stiffen` and `follow`.
"""
