"""`storeys/1`: hand estimates of each storey's strength, stiffness, drift capacity and shear."""
