"""The failure modes of the equivalent truss, and the names of the quantities computed for them."""

AXIAL_MODES = ("cracking", "yield", "bond", "crushing")
MODES = (
    *(f"{member}_{mode}" for mode in AXIAL_MODES for member in ("column", "beam")),
    "column_shear",
    "infill_crushing",
    "infill_sliding",
    "infill_diagonal_cracking",
)
LIMITS = tuple(f"limit_{mode}_kn" for mode in MODES)
FLEXIBILITY = "flexibility_mm_per_kn"
SOFTENING = "softening_mm_per_kn2"
"""Under a load V, the roof moves by V*(flexibility + V*softening)."""
STRUT_TENSION = "strut_tension"
"""The largest strut force per unit load; negative as long as all struts are in compression."""
NO_DEMAND = 1e-9
"""A force per unit load below this is rounding noise."""
