"""A rough pushover of a stick: all columns of a storey as one, with one spring for its walls and one for its beams.

It shows how strong columns spread the drift over storeys. Arrays are indexed [storey, structure].
"""

import math
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.members import CRACKING_SHARE
from infillnet.surrogate.features.storeys_v1.neighbours import downwards_sum, of_storey_above, of_storey_below

DRIFTS = (1e-4, 0.001, 0.002, 0.0033, 0.0046, 0.0046, 0.006, 0.008, 0.0105, 0.014, 0.018, 0.023, 0.03, 0.04)
"""The largest storey drift at each step. A step solves once, with the secant stiffnesses that the last one left."""
# A wall's backbone, after Sassun and others (2016)
_PEAK_DRIFT = 0.0046
_RESIDUAL_DRIFT = 0.0188
_RESIDUAL_SHARE = 0.1
_GRAVITY_M_PER_S2 = 9.81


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


class Steps(NamedTuple):
    """A stick's push. Arrays start with an axis over the steps of `DRIFTS`."""

    base_shears: Array
    drifts: Array
    turns: Array
    """Of the floor on top of each storey."""
    wall_shears: Array


def elastic_estimates(stick: Stick, base_shear: Array, drifts: Array) -> dict[str, Array]:
    """The logs of each storey's part of the stiffness and the period, from the first step."""
    sways = drifts * stick.heights
    loads = stick.shares - of_storey_above(stick.shares)
    sway_m = downwards_sum(sways) / 1000
    masses_kg = (stick.weight - of_storey_above(stick.weight)) / _GRAVITY_M_PER_S2
    work_nm = base_shear * (loads * sway_m).sum(axis=0)
    return {
        "stiffness_kn_per_mm": np.log(base_shear / 1000 / sways),
        "period_s": math.log(2 * math.pi) + np.log(masses_kg * sway_m**2 / work_nm) / 2,
    }


def _blend(elastic: Array, plastic: Array) -> Array:
    """A rounded maximum of two flexibilities."""
    ratio = plastic / elastic
    ratio *= ratio
    return elastic * np.sqrt(np.sqrt(1 + ratio * ratio))


def _wall_secant(stick: Stick, drifts: Array) -> Array:
    """The walls' force for each unit of drift."""
    elastic = stick.wall_stiffness * stick.heights
    cracking = CRACKING_SHARE * (stick.wall_strength + stick.rocking_strength) / (elastic + 1)
    rising = 1 - (1 - CRACKING_SHARE) * (_PEAK_DRIFT - drifts) / (_PEAK_DRIFT - cracking)
    lost = (1 - _RESIDUAL_SHARE) * (drifts - _PEAK_DRIFT) / (_RESIDUAL_DRIFT - _PEAK_DRIFT)
    falling = np.maximum(1 - lost, _RESIDUAL_SHARE)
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


def push(stick: Stick) -> Steps:
    heights = stick.heights
    # Flexibilities against a turn: of an elastic column's far end, of its two hinges, and of the joint on top.
    unit = 1 / (6 * stick.column_stiffness)
    foot = unit
    top = unit
    joint = 1 / stick.joint_stiffness
    walls = stick.wall_stiffness * heights
    overturning = np.stack([stick.shares * heights, np.zeros_like(heights)], axis=1)  # a unit load, and P-delta
    drifts = np.full_like(heights, DRIFTS[0])
    base_shears = np.empty((len(DRIFTS), heights.shape[1]), heights.dtype)
    steps = Steps(base_shears, *np.empty((3, len(DRIFTS), *heights.shape), heights.dtype))
    for step, target in enumerate(DRIFTS):
        overturning[:, 1] = stick.weight * heights * drifts
        # The column's stiffness matrix.
        scale = 1 / ((unit + foot) * (unit + top) - unit * unit)
        at_foot = (unit + top) * scale
        at_top = (unit + foot) * scale
        across = unit * scale

        # With the drifts condensed out, the floors' turns are the only unknowns.
        by_foot = at_foot + across
        by_top = at_top + across
        flexibility = 1 / (by_foot + by_top + walls * heights)
        foot_share = by_foot * flexibility
        top_share = by_top * flexibility
        diagonal = 1 / joint + at_top - by_top * top_share + of_storey_above(at_foot - by_foot * foot_share)
        moments = top_share[:, None] * overturning + of_storey_above(foot_share[:, None] * overturning)
        turns = _solve_tridiagonal(diagonal, across - by_foot * top_share, moments)
        cases = flexibility[:, None] * overturning + top_share[:, None] * turns
        cases += foot_share[:, None] * of_storey_below(turns)

        # The load at which the first storey reaches the step's drift.
        per_load = cases[:, 0]
        of_p_delta = cases[:, 1]
        shear = ((target - of_p_delta) / np.maximum(per_load, 1e-6 * per_load.max(axis=0))).min(axis=0)
        drifts = np.maximum(shear * per_load + of_p_delta, 1e-3 * target)
        turn = shear * turns[:, 0] + turns[:, 1]
        steps.base_shears[step] = shear
        steps.drifts[step] = drifts
        steps.turns[step] = turn
        np.multiply(walls, drifts, out=steps.wall_shears[step])
        if step == len(DRIFTS) - 1:
            break

        # The secants for the next step, as if all deformations grew alike.
        growth = DRIFTS[step + 1] / target
        foot_bend = growth * (drifts - of_storey_below(turn))
        top_bend = growth * (drifts - turn)
        foot = _blend(unit, foot * (at_foot * foot_bend + across * top_bend) / stick.column_moment)
        top = _blend(unit, top * (at_top * top_bend + across * foot_bend) / stick.column_moment)
        joint = _blend(1 / stick.joint_stiffness, growth * turn / stick.joint_moment)
        drifts *= growth
        walls = _wall_secant(stick, drifts)
    return steps
