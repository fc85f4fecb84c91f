"""A rough pushover of a stick: all columns of a storey as one, with one spring for its walls and one for its beams.

It shows how strong columns spread the drift over storeys. Arrays are indexed [storey, structure].
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from infillnet.structure.structure import of_storey_above, of_storey_below
from infillnet.support.arrays import Array

DRIFTS = (1e-4, 0.001, 0.002, 0.0033, 0.0046, 0.0046, 0.006, 0.008, 0.0105, 0.014, 0.018, 0.023, 0.03, 0.04)
"""The largest storey drift at each step. A step solves once, with the secant stiffnesses that the last one left."""
_WALL_PEAK, _WALL_RESIDUAL = 0.0046, 0.0188


class Stick(NamedTuple):
    """A structure's sums over each storey, in N and mm."""

    heights: Array
    shares: Array
    """Of the base shear."""
    weight: Array
    column_stiffness: Array
    """EI/H."""
    column_moment: Array
    joint_stiffness: Array
    """Against a rotation of the floor on top."""
    joint_moment: Array
    wall_stiffness: Array
    wall_strength: Array
    rocking_strength: Array
    """Of the walls that lift their windward column before they peak, and so do not soften."""


def _blend(elastic: Array, plastic: Array) -> Array:
    """A rounded maximum of two flexibilities."""
    ratio = plastic / elastic
    ratio *= ratio
    return elastic * np.sqrt(np.sqrt(1 + ratio * ratio))


def _wall_secant(stick: Stick, drifts: Array) -> Array:
    """The walls' force for each unit of drift."""
    elastic = stick.wall_stiffness * stick.heights
    cracking = 0.7 * (stick.wall_strength + stick.rocking_strength) / (elastic + 1)
    rising = 1 - 0.3 * (_WALL_PEAK - drifts) / (_WALL_PEAK - cracking)
    falling = np.maximum(1 - 0.9 * (drifts - _WALL_PEAK) / (_WALL_RESIDUAL - _WALL_PEAK), 0.1)
    force = stick.wall_strength * np.minimum(rising, falling) + stick.rocking_strength * np.minimum(rising, 1)
    return np.minimum(elastic, force / drifts)


def _solve_tridiagonal(diagonal: Array, beside: Array, loads: Array) -> Array:
    """Thomas's algorithm, in place. `beside[i]` couples i - 1 with i. `loads` are indexed [storey, case, structure]."""
    for row in range(1, len(diagonal)):
        factor = beside[row] / diagonal[row - 1]
        diagonal[row] -= factor * beside[row]
        loads[row] -= factor * loads[row - 1]
    loads[-1] /= diagonal[-1]
    for row in range(len(diagonal) - 2, -1, -1):
        loads[row] = (loads[row] - beside[row + 1] * loads[row + 1]) / diagonal[row]
    return loads


def push(stick: Stick) -> Iterator[tuple[Array, Array]]:
    """For each of `DRIFTS`: the base shear, and each storey's drift."""
    heights, unit = stick.heights, 1 / (6 * stick.column_stiffness)
    foot, top, joint, walls = unit, unit, 1 / stick.joint_stiffness, stick.wall_stiffness * heights
    overturning = np.stack([stick.shares * heights, np.zeros_like(heights)], axis=1)  # the lateral load, and P-delta
    drifts = np.full_like(heights, DRIFTS[0])
    for step, target in enumerate(DRIFTS):
        overturning[:, 1] = stick.weight * heights * drifts
        scale = 1 / ((unit + foot) * (unit + top) - unit * unit)
        at_foot, at_top, across = (unit + top) * scale, (unit + foot) * scale, unit * scale
        by_foot, by_top = at_foot + across, at_top + across
        yielding = 1 / (by_foot + by_top + walls * heights)
        foot_share, top_share = by_foot * yielding, by_top * yielding
        diagonal = 1 / joint + at_top - by_top * top_share + of_storey_above(at_foot - by_foot * foot_share)
        moments = top_share[:, None] * overturning + of_storey_above(foot_share[:, None] * overturning)
        turns = _solve_tridiagonal(diagonal, across - by_foot * top_share, moments)
        cases = (
            yielding[:, None] * overturning + top_share[:, None] * turns + foot_share[:, None] * of_storey_below(turns)
        )
        shear = ((target - cases[:, 1]) / np.maximum(cases[:, 0], 1e-6 * cases[:, 0].max(axis=0))).min(axis=0)
        drifts, turn = np.maximum(shear * cases[:, 0] + cases[:, 1], 1e-3 * target), shear * turns[:, 0] + turns[:, 1]
        yield shear, drifts

        growth = DRIFTS[min(step + 1, len(DRIFTS) - 1)] / target
        foot_bend, top_bend = growth * (drifts - of_storey_below(turn)), growth * (drifts - turn)
        foot = _blend(unit, foot * (at_foot * foot_bend + across * top_bend) / stick.column_moment)
        top = _blend(unit, top * (at_top * top_bend + across * foot_bend) / stick.column_moment)
        joint, drifts = _blend(1 / stick.joint_stiffness, growth * turn / stick.joint_moment), growth * drifts
        walls = _wall_secant(stick, drifts)
