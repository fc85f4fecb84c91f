"""A network's few points of a curve, put in order."""

import numpy as np

from infillnet.methods.pushover import quantities
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.tables.table import objects

NEAR_COLLAPSE = quantities.ROOF_AT["near_collapse"]
NEEDS_TO_PEAK = ("capacity_kn", "displacement_mm", *quantities.FIRST_RISING_POINTS)
NEEDS_TO_NEAR_COLLAPSE = (*NEEDS_TO_PEAK, *quantities.RISING_POINTS, *quantities.FALLING_POINTS, NEAR_COLLAPSE)


def _lists(rising: list[Array], falling: list[Array], computed: Values) -> Array:
    """Each frame's points. Its curve ends at the peak if near collapse comes no later."""
    points = np.array([*rising, *falling]).T.tolist()
    goes_on = (computed.get(NEAR_COLLAPSE, 0) > computed["displacement_mm"]).tolist()
    return objects([own if is_long else own[: len(rising)] for own, is_long in zip(points, goes_on, strict=True)])


def roofs(_: FrameTable, computed: Values) -> Array:
    """The roof displacement at each point. None before the peak lies behind the one before it."""
    at_peak = computed["displacement_mm"]
    learned = [computed[name] for name in quantities.RISING_POINTS if name in computed]
    rising = np.minimum(np.maximum.accumulate(learned), at_peak)
    shares = [share for name, share in quantities.FALLING_POINTS.items() if name in computed]
    falling = [at_peak + share * (computed[NEAR_COLLAPSE] - at_peak) for share in shares]
    return _lists([np.zeros_like(at_peak), *rising, at_peak], falling, computed)


def shears(_: FrameTable, computed: Values) -> Array:
    """The base shear at each point."""
    peak = computed["capacity_kn"]
    rising = [0.0, *(share for name, share in quantities.RISING_POINTS.items() if name in computed), 1.0]
    falling = [np.clip(computed[name], 0, 1) * peak for name in quantities.FALLING_POINTS if name in computed]
    return _lists([share * peak for share in rising], falling, computed)
