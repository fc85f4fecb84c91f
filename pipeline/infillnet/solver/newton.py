"""Newton's iteration on all unknowns at once, with a search along each move that overshoots."""

from infillnet.solver.assembly import find_move, find_unbalance
from infillnet.solver.kernels import formula, kernel
from infillnet.solver.linear import NO_STOREY, sway
from infillnet.solver.model import BASE_SHEAR, MOVE, TRIAL, UNBALANCE, WEIGHTS, Model
from infillnet.support.arrays import Array

TOLERANCE = 1e-4
"""Of the unbalance, as a share of the largest base shear so far."""
ANY_TANGENT = -1e300
_LEAST_DECLINE = 0.5
_MOST_SEARCHES = 8


@formula
def _size_of_unbalance(vectors: Array) -> float:
    squares = 0.0
    for place in range(vectors.shape[1]):
        squares += (vectors[WEIGHTS, place] * vectors[UNBALANCE, place]) ** 2
    return squares**0.5


@formula
def _work(vectors: Array) -> float:
    """Of the unbalance along the move. It is zero where the energy along that line is least."""
    work = 0.0
    for place in range(vectors.shape[1]):
        work += vectors[MOVE, place] * vectors[UNBALANCE, place]
    return work


@kernel
def _move(model: Model, has_walls: bool, least_tangent: float) -> None:
    """Take the whole move. If that goes well past the least energy, close in on it by false position."""
    vectors = model.vectors
    first_work = _work(vectors)
    short, work_if_short = 0.0, first_work
    far, work_if_far = 1.0, 0.0
    taken = 0.0
    share = 1.0
    for _ in range(_MOST_SEARCHES):
        for place in range(vectors.shape[1]):
            vectors[TRIAL, place] += (share - taken) * vectors[MOVE, place]
        taken = share
        find_unbalance(model, has_walls, least_tangent)
        work = _work(vectors)
        if first_work <= 0 or abs(work) < _LEAST_DECLINE * first_work or (share == 1 and work > 0):
            return
        if work > 0:
            short, work_if_short = share, work
            work_if_far /= 2
        else:
            far, work_if_far = share, work
        share = short + (far - short) * work_if_short / (work_if_short - work_if_far)


@kernel
def find_equilibrium(model: Model, held: int, iterations: int, least_tangent: float, reference_force: float) -> bool:
    """Iterate from the trial state, with the sway of the storey `held` as it is there. Returns whether it converged.

    With `NO_STOREY` the frame carries its weight alone, before its walls are built.
    """
    trial = model.vectors[TRIAL]
    has_walls = held != NO_STOREY
    find_unbalance(model, has_walls, least_tangent)
    for iteration in range(iterations + 1):
        if _size_of_unbalance(model.vectors) <= TOLERANCE * max(reference_force, abs(trial[BASE_SHEAR])):
            return True
        if iteration < iterations:
            more_base_shear = find_move(model, held, least_tangent)
            trial[BASE_SHEAR] += more_base_shear
            for number, storey in enumerate(model.storeys):
                model.vectors[UNBALANCE, sway(model.matrix, number)] += more_base_shear * storey.shear_share
            _move(model, has_walls, least_tangent)
    return False
