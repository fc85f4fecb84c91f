"""`storeys/1`: hand estimates of each storey's strength, stiffness, drift capacity and shear.

A number without a name only rounds, bounds or blends an estimate. Stored networks have learned every number as it is.
Even the rounding must stay: in frames of one storey some features are only rounding noise, which a model has scaled up.
"""
