"""`storeys/2`: the sums and the stick of `storeys/1`, with hand estimates of the member checks.

A number without a name only rounds, bounds or blends an estimate. Stored networks have learned every number as it is.
The features are continuous in the inputs, and are calculated in the precision that these have.
"""
