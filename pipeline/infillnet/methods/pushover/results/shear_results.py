"""The first shear failure of a column, from what is known about each cause."""

import numpy as np

from infillnet.methods.load_cases import PUSHED_LEFT
from infillnet.methods.outputs import first_that_holds
from infillnet.methods.pushover.quantities import ALONG_COLUMN, ANY_SHEAR, AT_STRUT, OWN_SHEAR, SHEAR, STRUT_THRUST
from infillnet.structure.columns import MAX_STOREYS
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.tables.table import objects

IS_AT_STRUT = "first_shear_failure_is_at_strut"
# Selecting positions in this lets all rows share a few texts.
_STOREYS = objects([None, *(f"storey {storey}" for storey in range(1, MAX_STOREYS + 1))])


def is_checked(frames: FrameTable) -> Array:
    """Which frames have a column whose stirrups are known."""
    return frames.largest["stirrups_mm2_per_m"] > 0


def failure_roof_mm(frames: FrameTable, computed: Values, cause: str) -> Array:
    """The roof displacement at the first shear failure of this cause; infinite where there is none.

    A network's estimate is held to the side of the peak that its utilisation says.
    """
    names = SHEAR[cause]
    at_failure = computed[names.roof_mm]
    at_peak = computed["displacement_mm"]
    fails_before_peak = computed[names.utilisation_to_peak] >= 1
    fails = fails_before_peak | (computed[names.utilisation] >= 1)
    roof = np.where(fails_before_peak, np.minimum(at_failure, at_peak), np.maximum(at_failure, at_peak))
    return np.where(is_checked(frames) & fails, roof, np.inf)


def first_of_either_cause(frames: FrameTable, computed: Values) -> dict[str, Array]:
    """The quantities of `ANY_SHEAR` that `computed` has for each cause, and which cause comes first."""
    own = SHEAR[ALONG_COLUMN]
    strut = SHEAR[AT_STRUT]
    own_roof = failure_roof_mm(frames, computed, ALONG_COLUMN)
    strut_roof = failure_roof_mm(frames, computed, AT_STRUT)
    # The roof does not tell them apart at the peak, or while it springs back.
    is_earlier_by_use = computed[strut.utilisation_to_peak] > computed[own.utilisation_to_peak]
    is_at_strut = (strut_roof < own_roof) | ((strut_roof == own_roof) & is_earlier_by_use)
    of_first = {
        name: np.where(is_at_strut, computed[of_strut], computed[of_own])
        for name, of_own, of_strut in zip(ANY_SHEAR, own, strut, strict=True)
        if of_own in computed
    }
    to_peak = np.maximum(computed[own.utilisation_to_peak], computed[strut.utilisation_to_peak])
    to_the_end = np.maximum(computed[own.utilisation], computed[strut.utilisation])
    of_either = {ANY_SHEAR.utilisation_to_peak: to_peak, ANY_SHEAR.utilisation: to_the_end}
    return of_first | of_either | {IS_AT_STRUT: is_at_strut}


def comes_before_peak(frames: FrameTable, computed: Values) -> Array:
    return is_checked(frames) & (computed[ANY_SHEAR.utilisation_to_peak] >= 1)


def _happens(frames: FrameTable, computed: Values) -> Array:
    at_all = is_checked(frames) & (computed[ANY_SHEAR.utilisation] >= 1)
    return at_all | comes_before_peak(frames, computed)


def load_kn(frames: FrameTable, computed: Values) -> Array:
    """The base shear at the failure, which a network might otherwise put above the peak."""
    at_failure = np.minimum(computed[ANY_SHEAR.load_kn], computed["capacity_kn"])
    return np.where(_happens(frames, computed), at_failure, np.nan)


def cause(frames: FrameTable, computed: Values) -> Array:
    return first_that_holds({None: ~_happens(frames, computed), STRUT_THRUST: computed[IS_AT_STRUT]}, OWN_SHEAR)


def place(frames: FrameTable, computed: Values) -> Array:
    """The storey, and from an analysis also the column, counted from the left of the frame as it was entered."""
    happens = _happens(frames, computed)
    places = _STOREYS[np.where(happens, computed[ANY_SHEAR.storey], 0).astype(int)]
    if ANY_SHEAR.column in computed:
        as_pushed = computed[ANY_SHEAR.column]
        lines = frames.largest["bays"] + 1
        columns = np.where(computed[PUSHED_LEFT], lines + 1 - as_pushed, as_pushed)
        for row in np.flatnonzero(happens).tolist():
            places[row] += f", column {columns[row]:.0f}"
    return places
