"""Member forces of the pin-jointed truss under a unit force on its top-left node, by the stiffness method.

Nodes are numbered floor by floor, so the stiffness matrix has a half bandwidth of two per column line. Frames of
one size share that pattern, and the innermost loops run across `_LANES` of them, where they become SIMD.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.compiling import compiled

_LANES = 32
_FIXED = -1
_COLUMN, _BEAM, _STRUT = range(3)
_X, _Y = range(2)


@dataclass(frozen=True)
class TrussForces:
    """Forces per unit load, tension positive, indexed [storey from the ground, position from the left, frame]."""

    columns: Array
    beams: Array
    struts: Array
    flexibility: Array
    """Displacement of the loaded node per unit load, which equals sum(F^2*length/(E*A))."""


@cache
def _members(bays: int, storeys: int) -> Array:
    """For each member: its kind, and the x unknown of its first and second node."""

    def node(floor: int, line: int) -> int:
        return _FIXED if floor == 0 else 2 * ((floor - 1) * (bays + 1) + line)

    floors = range(1, storeys + 1)
    columns = [(_COLUMN, node(floor - 1, line), node(floor, line)) for floor in floors for line in range(bays + 1)]
    beams = [(_BEAM, node(floor, bay), node(floor, bay + 1)) for floor in floors for bay in range(bays)]
    struts = [(_STRUT, node(floor - 1, bay + 1), node(floor, bay)) for floor in floors for bay in range(bays)]
    return np.array(columns + beams + struts, dtype=np.int64)


@compiled()
def _assemble(members: Array, direction: Array, stiffness: Array, band: Array) -> None:
    """band[i, d] is the entry in row i + d of column i."""
    band[:] = 0.0
    _, width, lanes = band.shape
    for member in range(len(members)):
        kind = members[member, 0]
        first = members[member, 1]
        second = members[member, 2]
        for a in range(2):
            for b in range(2):
                if kind == _COLUMN and not a == b == _Y:
                    continue
                if kind == _BEAM and not a == b == _X:
                    continue
                for start, end, sign in ((first, first, 1.0), (second, second, 1.0), (first, second, -1.0)):
                    offset = end + b - start - a
                    if start != _FIXED and 0 <= offset < width:
                        for n in range(lanes):
                            along = direction[kind, a, n] * direction[kind, b, n]
                            band[start + a, offset, n] += sign * stiffness[kind, n] * along


@compiled()
def _solve_band(band: Array, x: Array) -> None:
    """LDL' without pivoting, which the positive definite matrix allows. `x` goes from loads to displacements."""
    size, width, lanes = band.shape
    factor = np.empty(lanes)
    inverse = np.empty(lanes)
    for i in range(size):
        reach = min(width, size - i)
        for n in range(lanes):
            inverse[n] = 1.0 / band[i, 0, n]
        for d in range(1, reach):
            for n in range(lanes):
                factor[n] = band[i, d, n] * inverse[n]
            if not factor.any():
                continue
            for e in range(d, reach):
                target = band[i + d, e - d]
                source = band[i, e]
                for n in range(lanes):
                    target[n] -= factor[n] * source[n]
            target = x[i + d]
            source = x[i]
            for n in range(lanes):
                target[n] -= factor[n] * source[n]
    for i in range(size - 1, -1, -1):
        target = x[i]
        for d in range(1, min(width, size - i)):
            entry = band[i, d]
            source = x[i + d]
            for n in range(lanes):
                target[n] -= entry[n] * source[n]
        for n in range(lanes):
            target[n] /= band[i, 0, n]


@compiled()
def _solve(members: Array, bays: int, storeys: int, frames: Array, forces: Array, flexibility: Array) -> None:
    """The rows of `frames` are the struts' cosine and sine, and then the stiffness of each kind of member."""
    per_floor = 2 * (bays + 1)
    size = per_floor * storeys
    loaded = size - per_floor
    count = frames.shape[1]
    lanes = min(_LANES, count)
    band = np.empty((size, per_floor + 1, lanes))
    x = np.empty((size, lanes))
    stiffness = np.empty((3, lanes))
    direction = np.zeros((3, 2, lanes))
    direction[_COLUMN, _Y, :] = 1.0
    direction[_BEAM, _X, :] = 1.0
    for block in range(0, count, lanes):
        start = min(block, count - lanes)  # the last block overlaps the one before it
        for n in range(lanes):
            direction[_STRUT, _X, n] = -frames[0, start + n]
            direction[_STRUT, _Y, n] = frames[1, start + n]
            for kind in range(3):
                stiffness[kind, n] = frames[2 + kind, start + n]
        _assemble(members, direction, stiffness, band)
        x[:] = 0.0
        x[loaded, :] = 1.0
        _solve_band(band, x)
        for member in range(len(members)):
            kind = members[member, 0]
            first = members[member, 1]
            second = members[member, 2]
            k = stiffness[kind]
            cx = direction[kind, _X]
            cy = direction[kind, _Y]
            force = forces[member, start:]
            for n in range(lanes):
                force[n] = k[n] * (cx[n] * x[second, n] + cy[n] * x[second + 1, n])
            if first != _FIXED:
                for n in range(lanes):
                    force[n] -= k[n] * (cx[n] * x[first, n] + cy[n] * x[first + 1, n])
        for n in range(lanes):
            flexibility[start + n] = x[loaded, n]


def solve_truss(
    bays: int, storeys: int, cos_theta: Array, sin_theta: Array, stiffnesses: tuple[Array, Array, Array]
) -> TrussForces:
    """`stiffnesses` holds E*A/length of the columns, the beams and the struts of each frame."""
    members = _members(bays, storeys)
    count = len(cos_theta)
    forces = np.empty((len(members), count))
    flexibility = np.empty(count)
    _solve(members, bays, storeys, np.array([cos_theta, sin_theta, *stiffnesses]), forces, flexibility)
    beams_start = storeys * (bays + 1)
    struts_start = beams_start + storeys * bays
    return TrussForces(
        columns=forces[:beams_start].reshape(storeys, bays + 1, count),
        beams=forces[beams_start:struts_start].reshape(storeys, bays, count),
        struts=forces[struts_start:].reshape(storeys, bays, count),
        flexibility=flexibility,
    )
