"""The tangent matrix, and the linear solve of one iteration.

Each joint rises and turns, and each storey sways against the one below. The joints' part of the matrix is a narrow
band of 2 by 2 blocks. It is eliminated first, by LDL' without pivoting, which leaves one equation for each storey.
In a vector, the joints come first, then the storeys, and then the members' hinges.
"""

from typing import NamedTuple

import numpy as np

from infillnet.solver.frames import numbers
from infillnet.solver.kernels import Record, builder, formula, kernel
from infillnet.solver.simd import subtract_product
from infillnet.support.arrays import Array

GROUND = 0
"""The joint that stands for all fixed ones. What is added to its rows is never read."""
NO_STOREY = -1
ALL_STOREYS = -2
"""In the place of a storey that is held: the sway that the lateral load works on, which is a sum over all."""

_BLOCK = np.dtype(numbers("rise_rise", "turn_rise", "rise_turn", "turn_turn"), align=True)
_PAIR = np.dtype(numbers("rise", "turn"), align=True)
_REACH = np.dtype([("joints", np.uint32), ("storeys", np.uint32)])
LOAD = 0
"""The right-hand side stands in front of the storeys, in `border` and `storeys`."""


class Matrix(NamedTuple):
    """The upper half of the tangent, with the right-hand side."""

    band: Array
    """Indexed [joint, how many joints later]."""
    border: Array
    """Indexed [joint, LOAD or 1 + storey]."""
    storeys: Array
    """Indexed [storey, LOAD or 1 + storey]."""
    border_blocks: Array
    """The border again, two places at a time."""
    taken_from_storeys: Array
    """What the elimination of the joints adds to `storeys`, in blocks whose rows and columns are places."""
    reach: Array
    """For each joint: to how many later joints it is coupled during the elimination, and to how many storeys."""


@builder
def new_matrix(joints: int, storeys: int, farthest: int) -> Matrix:
    """An empty matrix. `joints` includes `GROUND`, and a member's two joints are at most `farthest` apart."""
    blocks = storeys // 2 + 1
    border = np.zeros((joints, 2 * blocks), _PAIR)
    return Matrix(
        np.zeros((joints, farthest + 1), _BLOCK),
        border,
        np.zeros((storeys, storeys + 1)),
        border.view(_BLOCK),
        np.zeros((blocks, blocks), _BLOCK),
        np.zeros(joints, _REACH),
    )


@formula
def rise(joint: int) -> int:
    """The place of a joint's vertical displacement, or force, in a vector."""
    return 2 * joint


@formula
def turn(joint: int) -> int:
    """The place of a joint's rotation, or moment, in a vector."""
    return 2 * joint + 1


@formula
def sway(matrix: Matrix, storey: int) -> int:
    """The place of a storey's sway, or shear, in a vector."""
    return 2 * len(matrix.reach) + storey


@formula
def inverse(first: float, coupled: float, second: float) -> tuple[float, float, float]:
    """Of a symmetric 2 by 2 matrix."""
    scale = 1 / (first * second - coupled * coupled)
    return second * scale, (0.0 - coupled) * scale, first * scale


@formula
def _divided(block: Record, pivot: tuple[float, float, float]) -> tuple[float, float, float, float]:
    """The inverse of a pivot times a block, in the order of a block's fields."""
    return (
        pivot[0] * block.rise_rise + pivot[1] * block.turn_rise,
        pivot[1] * block.rise_rise + pivot[2] * block.turn_rise,
        pivot[0] * block.rise_turn + pivot[1] * block.turn_turn,
        pivot[1] * block.rise_turn + pivot[2] * block.turn_turn,
    )


@formula
def _set(block: Record, entries: tuple[float, float, float, float]) -> None:
    block.rise_rise, block.turn_rise, block.rise_turn, block.turn_turn = entries


@kernel
def clear(matrix: Matrix, unbalance: Array) -> None:
    """Leave nothing in the matrix but this right-hand side."""
    for blocks in (matrix.band, matrix.border_blocks, matrix.taken_from_storeys):
        for block in blocks.flat:
            _set(block, (0.0, 0.0, 0.0, 0.0))
    for joint in range(len(matrix.reach)):
        matrix.border[joint, LOAD].rise = unbalance[rise(joint)]
        matrix.border[joint, LOAD].turn = unbalance[turn(joint)]
    matrix.storeys.fill(0.0)
    for storey in range(len(matrix.storeys)):
        matrix.storeys[storey, LOAD] = unbalance[sway(matrix, storey)]


@formula
def _eliminate(matrix: Matrix, joint: int, reach: Record) -> None:
    """Take a joint out of all later equations, and divide its own by its pivot."""
    band = matrix.band
    border = matrix.border_blocks
    own = band[joint, 0]
    pivot = inverse(own.rise_rise, own.rise_turn, own.turn_turn)
    border_width = reach.storeys // 2 + 1
    for later in range(1, reach.joints + 1):
        divided = _divided(band[joint, later], pivot)
        for further in range(reach.joints + 1 - later):
            subtract_product(band[joint + later, further], divided, band[joint, later + further])
        for place in range(border_width):
            subtract_product(border[joint + later, place], divided, border[joint, place])
        _set(band[joint, later], divided)
    for place in range(border_width):
        divided = _divided(border[joint, place], pivot)
        for further in range(place, border_width):
            subtract_product(matrix.taken_from_storeys[place, further], divided, border[joint, further])
        _set(border[joint, place], divided)


@formula
def _taken(matrix: Matrix, one: int, other: int) -> float:
    """The entry of `taken_from_storeys` for two places."""
    row = min(one, other)
    column = max(one, other)
    block = matrix.taken_from_storeys[row // 2, column // 2]
    entries = (block.rise_rise, block.turn_rise, block.rise_turn, block.turn_turn)  # column after column
    return entries[row % 2 + 2 * (column % 2)]


@kernel
def _solve_dense(equations: Array) -> None:
    """Gauss and Jordan's elimination, with pivoting. The right-hand side at `LOAD` becomes the solution."""
    count = len(equations)
    for unknown in range(count):
        largest = unknown
        for row in range(unknown + 1, count):
            if abs(equations[row, 1 + unknown]) > abs(equations[largest, 1 + unknown]):
                largest = row
        scale = 1 / equations[largest, 1 + unknown]
        for place in range(count + 1):
            entry = equations[largest, place]
            equations[largest, place] = equations[unknown, place]
            equations[unknown, place] = entry * scale
        for row in range(count):
            if row != unknown:
                factor = equations[row, 1 + unknown]
                for place in range(count + 1):
                    equations[row, place] -= factor * equations[unknown, place]


@formula
def _solve_storeys(matrix: Matrix, storeys: Array, held: int, move: Array) -> float:
    """The base shear's change is the unknown in the place of the sway that is held, or else of the ground storey's."""
    equations = matrix.storeys
    replaced = 0 if held == ALL_STOREYS else held
    for row in range(len(storeys)):
        if held == ALL_STOREYS:  # the ground storey gives back what the others gain
            for storey in range(1, len(storeys)):
                equations[row, 1 + storey] -= storeys[storey].shear_share * equations[row, 1]
        if held != NO_STOREY:
            equations[row, 1 + replaced] = -storeys[row].shear_share
    _solve_dense(equations)

    gained = 0.0
    for storey in range(len(storeys)):
        move[sway(matrix, storey)] = 0.0 if storey == replaced else equations[storey, LOAD]
        gained += storeys[storey].shear_share * move[sway(matrix, storey)]
    if held == ALL_STOREYS:
        move[sway(matrix, 0)] = -gained
    return 0.0 if held == NO_STOREY else equations[replaced, LOAD]


@kernel
def condense(matrix: Matrix) -> None:
    """Eliminate the joints, so that `matrix.storeys` holds the equations of the storeys alone."""
    equations = matrix.storeys
    for joint, reach in enumerate(matrix.reach):
        if joint != GROUND:
            _eliminate(matrix, joint, reach)
    for storey in range(len(equations)):
        for place in range(len(equations) + 1):
            equations[storey, place] += _taken(matrix, 1 + storey, place)


@kernel
def solve(matrix: Matrix, storeys: Array, held: int, move: Array) -> float:
    """Write the move of the joints and storeys that removes the unbalance, and return the base shear's change.

    The storey `held` does not move. With `NO_STOREY` all do, and the load stays.
    """
    condense(matrix)
    more_base_shear = _solve_storeys(matrix, storeys, held, move)
    for joint in range(len(matrix.reach) - 1, GROUND, -1):
        rises = matrix.border[joint, LOAD].rise
        turns = matrix.border[joint, LOAD].turn
        for storey in range(matrix.reach[joint].storeys):
            rises -= matrix.border[joint, 1 + storey].rise * move[sway(matrix, storey)]
            turns -= matrix.border[joint, 1 + storey].turn * move[sway(matrix, storey)]
        for later in range(1, matrix.reach[joint].joints + 1):
            block = matrix.band[joint, later]
            rises -= block.rise_rise * move[rise(joint + later)] + block.rise_turn * move[turn(joint + later)]
            turns -= block.turn_rise * move[rise(joint + later)] + block.turn_turn * move[turn(joint + later)]
        move[rise(joint)] = rises
        move[turn(joint)] = turns
    return more_base_shear
