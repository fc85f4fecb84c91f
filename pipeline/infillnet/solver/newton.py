"""Newton's iteration on all unknowns at once, with a search along each move that overshoots."""

from enum import IntEnum

import numpy as np

from infillnet.solver.assembly import find_move, find_unbalance
from infillnet.solver.kernels import formula, kernel
from infillnet.solver.linear import sway
from infillnet.solver.model import BASE_SHEAR, LAST, MOVE, TRIAL, UNBALANCE, WEIGHTS, Model
from infillnet.support.arrays import Array

TOLERANCE = 3e-4
"""Of the unbalance, as a share of the largest base shear so far."""
ANY_TANGENT = -1e300
"""As `least_tangent`. With 0 in its place the iteration is slow, but always goes downhill in energy."""
_MOST_ITERATIONS = 1000
_LEAST_DECLINE = 0.5
_MOST_SEARCHES = 8
_SEARCHED_FROM = 0.25  # of the way from a move that is short to one that goes too far
_SEARCHED_TO = 0.9
_GAIN = 0.9  # an unbalance counts as a new least one below this share of the last
_CRUSHED_BEYOND = 3  # times the strain at which the concrete is crushed


class Result(IntEnum):
    """How an iteration ended."""

    FOUND = 0
    STALLED = 1
    CRUSHED = 2


@formula
def _size_of_unbalance(vectors: Array) -> float:
    squares = 0.0
    for place in range(vectors.shape[1]):
        squares += (vectors[WEIGHTS, place] * vectors[UNBALANCE, place]) ** 2
    return np.sqrt(squares)


@formula
def _work(vectors: Array) -> float:
    """Of the unbalance along the move. It is zero where the energy along that line is least."""
    work = 0.0
    for place in range(vectors.shape[1]):
        work += vectors[MOVE, place] * vectors[UNBALANCE, place]
    return work


@kernel
def _move(model: Model, least_tangent: float) -> None:
    """Take the whole move. If that goes well past the least energy, close in on it by false position."""
    vectors = model.vectors
    first_work = _work(vectors)
    short = 0.0
    work_if_short = first_work
    far = 1.0
    work_if_far = 0.0
    taken = 0.0
    share = 1.0
    for _ in range(_MOST_SEARCHES):
        for place in range(vectors.shape[1]):
            vectors[TRIAL, place] += (share - taken) * vectors[MOVE, place]
        taken = share
        find_unbalance(model, least_tangent)
        work = _work(vectors)
        is_short = work * first_work > 0
        if abs(work) < _LEAST_DECLINE * abs(first_work) or (is_short and share == 1):
            return
        if is_short:
            short = share
            work_if_short = work
        else:
            far = share
            work_if_far = work
        to_no_work = work_if_short / (work_if_short - work_if_far)
        share = short + (far - short) * min(max(to_no_work, _SEARCHED_FROM), _SEARCHED_TO)


@formula
def _is_crushed(model: Model) -> bool:
    """Whether a column's hinge has shortened so far that the model no longer describes it."""
    is_crushed = False
    for hinge in model.column_hinges:
        for lane in range(len(hinge.depth.at)):
            section = hinge.concrete
            is_crushed |= section.middle_strain.at[lane] > _CRUSHED_BEYOND * section.crushed_strain.at[lane]
    return is_crushed


@kernel
def find_equilibrium(model: Model, held: int, least_tangent: float, patience: int, reference_force: float) -> Result:
    """Iterate from the trial state, with the sway of the storey `held` as it is there.

    It gives up after `patience` iterations without a new least unbalance.
    With `NO_STOREY` all storeys move, and the load stays.
    """
    trial = model.vectors[TRIAL]
    find_unbalance(model, least_tangent)
    least = np.inf
    last_gain = 0
    for iteration in range(_MOST_ITERATIONS):
        size = _size_of_unbalance(model.vectors)
        if size <= TOLERANCE * max(reference_force, abs(trial[BASE_SHEAR])):
            return Result.CRUSHED if _is_crushed(model) else Result.FOUND
        if size < _GAIN * least:
            least = size
            last_gain = iteration
        elif _is_crushed(model):
            return Result.CRUSHED
        elif iteration - last_gain >= patience:
            break

        more_base_shear = find_move(model, held, least_tangent)
        trial[BASE_SHEAR] += more_base_shear
        for number, storey in enumerate(model.storeys):
            model.vectors[UNBALANCE, sway(model.matrix, number)] += more_base_shear * storey.shear_share
        _move(model, least_tangent)
    return Result.STALLED


@kernel
def _has_softened_column(model: Model) -> bool:
    """Whether the last state has the middle of a column's hinge beyond the concrete's peak."""
    for column in model.columns:
        shortening = -min(model.vectors[LAST, column.hinges], model.vectors[LAST, column.hinges + 2])
        if shortening * model.column_hinges[column.block].per_peak_shortening.at[column.lane] > 1:
            return True
    return False


@kernel
def go_downhill(model: Model, held: int, reference_force: float) -> Result:
    """Find the stable state that a structure snaps to, by iterating with no negative stiffness."""
    result = find_equilibrium(model, held, 0.0, _MOST_ITERATIONS, reference_force)
    return Result.STALLED if result == Result.CRUSHED and not _has_softened_column(model) else result
