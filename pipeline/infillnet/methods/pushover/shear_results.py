"""The first shear failure of a column, from what is known about each cause."""

from functools import cache

import numpy as np

from infillnet.methods.pushover.quantities import ALONG_COLUMN, ANY_SHEAR, AT_STRUT, SHEAR
from infillnet.structure.columns import MAX_STOREYS
from infillnet.structure.structure import PUSHED_LEFT
from infillnet.support.arrays import Array, Values
from infillnet.tables.table import objects

IS_AT_STRUT = "first_shear_failure_is_at_strut"
OWN_SHEAR, STRUT_THRUST = "own_shear", "strut_thrust"
_CAUSES = objects([None, OWN_SHEAR, STRUT_THRUST])


def failure_roof_mm(frames: Values, computed: Values, cause: str) -> Array:
    """The roof displacement at the first shear failure of this cause; infinite where there is none.

    A network's estimate is held to the side of the peak that its utilisation says.
    """
    names, at_peak, is_checked = SHEAR[cause], computed["displacement_mm"], frames["stirrups_mm2_per_m"] > 0
    before, after = computed[names.utilisation_to_peak] >= 1, computed[names.utilisation] >= 1
    roof = np.where(before, np.minimum(computed[names.roof_mm], at_peak), np.maximum(computed[names.roof_mm], at_peak))
    return np.where(is_checked & (before | after), roof, np.inf)


def first_of_either_cause(frames: Values, computed: Values) -> dict[str, Array]:
    """The quantities of `ANY_SHEAR` that `computed` has for each cause, and which cause comes first."""
    own, strut = SHEAR[ALONG_COLUMN], SHEAR[AT_STRUT]
    own_roof, strut_roof = (failure_roof_mm(frames, computed, cause) for cause in (ALONG_COLUMN, AT_STRUT))
    # The roof does not tell them apart at the peak, or while it springs back.
    is_earlier_by_use = computed[strut.utilisation_to_peak] > computed[own.utilisation_to_peak]
    is_at_strut = (strut_roof < own_roof) | ((strut_roof == own_roof) & is_earlier_by_use)
    first = {
        name: np.where(is_at_strut, computed[of_strut], computed[of_own])
        for name, of_own, of_strut in zip(ANY_SHEAR, own, strut, strict=True)
        if of_own in computed
    }
    for field in ("utilisation_to_peak", "utilisation"):
        first[getattr(ANY_SHEAR, field)] = np.maximum(computed[getattr(own, field)], computed[getattr(strut, field)])
    return first | {IS_AT_STRUT: is_at_strut}


def comes_before_peak(frames: Values, computed: Values) -> Array:
    return (frames["stirrups_mm2_per_m"] > 0) & (computed[ANY_SHEAR.utilisation_to_peak] >= 1)


def _happens(frames: Values, computed: Values) -> Array:
    at_all = (frames["stirrups_mm2_per_m"] > 0) & (computed[ANY_SHEAR.utilisation] >= 1)
    return at_all | comes_before_peak(frames, computed)


def load_kn(frames: Values, computed: Values) -> Array:
    return np.where(
        _happens(frames, computed), np.minimum(computed[ANY_SHEAR.load_kn], computed["capacity_kn"]), np.nan
    )


def cause(frames: Values, computed: Values) -> Array:
    return _CAUSES[_happens(frames, computed) * (1 + computed[IS_AT_STRUT])]


@cache
def _storey_names() -> Array:
    return objects([None, *(f"storey {storey}" for storey in range(1, MAX_STOREYS + 1))])


def place(frames: Values, computed: Values) -> Array:
    """The storey, and from an analysis also the column, counted from the left of the frame as it was entered."""
    happens = _happens(frames, computed)
    places = _storey_names()[np.where(happens, computed[ANY_SHEAR.storey], 0).astype(int)]
    if ANY_SHEAR.column in computed:
        pushed = computed[ANY_SHEAR.column]
        columns = np.where(frames.get(PUSHED_LEFT, 0) > 0, frames["bays"] + 2 - pushed, pushed)
        for row in np.flatnonzero(happens).tolist():
            places[row] += f", column {columns[row]:.0f}"
    return places
