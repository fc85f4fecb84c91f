"""Struts between the centres of two joints. They are built into a frame that already stands under its weight."""

import numpy as np

from infillnet.solver.frames import numbers
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import Matrix, rise
from infillnet.solver.materials import masonry
from infillnet.solver.members.bending import PLACE
from infillnet.support.arrays import Array

STRUT_STATE = np.dtype(
    PLACE
    + numbers("heading")  # 1 if a sway to the right shortens it, and -1 on the other diagonal
    + numbers("slope")  # how much it shortens horizontally as its first joint rises against the second
    + numbers("shortening_when_built", "shortening", "thrust", "tangent")
    + [("masonry", masonry.MASONRY)],
    align=True,
)


@formula
def _shortening(strut: Record, vector: Array) -> float:
    return strut.heading * vector[strut.sway] + strut.slope * (vector[rise(strut.start)] - vector[rise(strut.end)])


@kernel
def build_in(struts: Array, standing: Array) -> None:
    """Make the struts free of force in this state of the frame. Until then they are slack."""
    for strut in struts:
        strut.shortening_when_built = _shortening(strut, standing)


@kernel
def resist(struts: Array, trial: Array, unbalance: Array) -> None:
    """Take the struts' forces off the unbalance."""
    for strut in struts:
        strut.shortening = _shortening(strut, trial) - strut.shortening_when_built
        strut.thrust, strut.tangent = masonry.response(strut.masonry, strut.shortening)
        unbalance[strut.sway] -= strut.heading * strut.thrust
        unbalance[rise(strut.start)] -= strut.slope * strut.thrust
        unbalance[rise(strut.end)] += strut.slope * strut.thrust


@kernel
def stiffen(struts: Array, least_tangent: float, matrix: Matrix) -> None:
    """Add the struts' tangents to the matrix."""
    for strut in struts:
        horizontal = max(strut.tangent, least_tangent)
        coupled = strut.heading * strut.slope * horizontal
        vertical = strut.slope * strut.slope * horizontal
        matrix.band[strut.start, 0].rise_rise += vertical
        matrix.band[strut.start, strut.band].rise_rise -= vertical
        matrix.band[strut.end, 0].rise_rise += vertical
        matrix.border[strut.start, 1 + strut.storey].rise += coupled
        matrix.border[strut.end, 1 + strut.storey].rise -= coupled
        matrix.storeys[strut.storey, 1 + strut.storey] += horizontal


@kernel
def remember(struts: Array) -> None:
    """Let the masonry take the trial state as its past."""
    for strut in struts:
        masonry.remember(strut.masonry, strut.shortening, strut.thrust)
