"""The storey drifts at which a structure reaches each limit state: a screening form of EN 1998-3:2005, annex A."""

import numpy as np

from infillnet.mechanics.backbones import SASSUN_PEAK_DRIFT
from infillnet.mechanics.sections import ultimate_rotation, yield_drift
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Real

LIMIT_STATES = ("damage_limitation", "significant_damage", "near_collapse")
SIGNIFICANT_DAMAGE_SHARE = 0.75  # of the drift at near collapse


def ultimate_drifts(structure: Structure) -> Array:
    """For each column, the drift ratio of its storey at which it reaches its ultimate rotation."""
    clear = structure.clear_heights_mm
    rotations = ultimate_rotation(structure.columns, structure.column_loads_n, clear, structure.has_seismic_detailing)
    return rotations * clear / structure.storey_heights_mm[:, None]


def limit_drifts(structure: Structure, has_struts: Real, largest_drift: float) -> dict[str, Array]:
    """Each storey's drift ratio at each limit state. None lies beyond the next, or beyond `largest_drift`."""
    near_collapse = np.minimum(ultimate_drifts(structure).min(axis=1), largest_drift)
    significant = SIGNIFICANT_DAMAGE_SHARE * near_collapse
    first_yield = yield_drift(structure.columns, structure.clear_heights_mm).min(axis=1)
    yielding = np.minimum(first_yield, significant)
    damage = np.where(has_struts, np.minimum(yielding, SASSUN_PEAK_DRIFT), yielding)
    return dict(zip(LIMIT_STATES, (damage, significant, near_collapse), strict=True))
