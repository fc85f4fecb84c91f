"""Unit weights, and the acceleration that makes a weight a mass."""

CONCRETE_WEIGHT_N_PER_MM3 = 25e-6
MASONRY_WEIGHT_N_PER_MM3 = 12e-6
GRAVITY_M_PER_S2 = 9.81
