"""Which states of a time history can reach a limit: those in which some member goes further than ever, either way.

Only these are recorded. To check all states would take longer than to solve them.
"""

import numpy as np

from infillnet.solver.kernels import builder, formula, kernel
from infillnet.solver.model import Model
from infillnet.support.arrays import Array

_OF_A_COLUMN = 3
_OF_A_BEAM = 2


@builder
def new_extremes(model: Model) -> Array:
    """The least and the greatest value of each quantity that is watched."""
    count = len(model.storeys) + _OF_A_COLUMN * len(model.columns) + _OF_A_BEAM * len(model.beams) + len(model.struts)
    return np.zeros((count, 2))


@formula
def _widen(extremes: Array, place: int, value: float) -> bool:
    is_new = (value < extremes[place, 0]) | (value > extremes[place, 1])
    extremes[place, 0] = min(extremes[place, 0], value)
    extremes[place, 1] = max(extremes[place, 1], value)
    return is_new


@kernel
def goes_further(model: Model, extremes: Array) -> bool:
    """Whether the last state has a new extreme of a drift, a shear, a rotation or a thrust. It remembers those."""
    is_new = False
    place = 0
    for storey in model.storeys:
        is_new |= _widen(extremes, place, storey.drift)
        place += 1
    for column in model.columns:
        is_new |= _widen(extremes, place, column.start_moment + column.end_moment)
        is_new |= _widen(extremes, place + 1, column.start_rotation)
        is_new |= _widen(extremes, place + 2, column.end_rotation)
        place += _OF_A_COLUMN
    for beam in model.beams:
        is_new |= _widen(extremes, place, beam.start_rotation)
        is_new |= _widen(extremes, place + 1, beam.end_rotation)
        place += _OF_A_BEAM
    for strut in model.struts:
        is_new |= _widen(extremes, place, strut.thrust)
        place += 1
    return is_new
