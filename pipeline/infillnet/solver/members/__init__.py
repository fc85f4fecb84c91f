"""Columns, beams and struts.

A column or a beam is an elastic spring in series with two hinges, whose deformations are unknowns beside the joints'.
Both have the same steps: `deform` sets its materials' strains, `resist` adds its forces to the unbalance, `stiffen`
adds its tangent with the hinges condensed, and `follow` moves the hinges once the joints' moves are known.
"""
