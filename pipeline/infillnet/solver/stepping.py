"""A push, step by step. Each step adds to the drift of one storey, which still grows where every floor springs back."""

import numpy as np

from infillnet.solver import assembly
from infillnet.solver.frames import (
    DRIFT_LIMIT,
    FALLING_STEP_SHARE,
    FIRST_DRIFT,
    LARGEST_STEP,
    LEAP,
    LEAST_STEP,
    MOST_STEPS,
    PEAK_PASSED_SHARE,
    RISING_STEP_SHARE,
    STEP_AT_WALL_PEAK,
    WALL_PEAK_WITHIN,
    Ending,
    History,
)
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import NO_STOREY, rise, sway
from infillnet.solver.members import struts
from infillnet.solver.model import BASE_SHEAR, LAST, LAST_STEP, TRIAL, Model
from infillnet.solver.newton import ANY_TANGENT, find_equilibrium

_GRAVITY_ITERATIONS = 50
_GRAVITY_REFERENCE = 1e-5  # of the weight: an unbalance that is left would show in the small first step
_ATTEMPTS = np.array(
    [
        (1.0, 1, 10, ANY_TANGENT),
        (0.3, 2, 15, ANY_TANGENT),
        (0.05, 3, 20, ANY_TANGENT),
        (0.3, 3, 300, 0.0),
    ],
    dtype=[("share", np.float64), ("storeys", np.int64), ("iterations", np.int64), ("least_tangent", np.float64)],
)
"""The ways to take a step: a share of it, on each of the most urgent storeys. Tangents of zero or more are slow but
sure, and find the state that a structure snaps to."""


@formula
def _allowed_step(storey: Record, base_shear: float, peak: float) -> float:
    """How much a storey's drift may grow in the next step."""
    share = RISING_STEP_SHARE if base_shear >= 0.99 * peak else FALLING_STEP_SHARE
    step = min(max(share * storey.drift, LEAST_STEP), LARGEST_STEP)
    if base_shear == peak and storey.drift < WALL_PEAK_WITHIN * storey.wall_peak_drift:
        step = min(step, max(storey.wall_peak_drift - storey.drift, STEP_AT_WALL_PEAK))
    return min(step, DRIFT_LIMIT - storey.drift)


@formula
def _take_most_urgent(model: Model, rank: int) -> int:
    """The storey that would use up its allowed step first, of those that are not yet taken."""
    chosen = 0
    for number, storey in enumerate(model.storeys):
        if storey.urgency > model.storeys[chosen].urgency:
            chosen = number
    if model.storeys[chosen].urgency <= 0 and rank > 0:  # pushing a storey that unloads would make another leap
        return NO_STOREY
    model.storeys[chosen].urgency = -np.inf
    return chosen


@formula
def _extrapolate(model: Model, storey: int, drift: float) -> None:
    """Start from the last state, with so much of the last step again that this storey gains this drift."""
    vectors = model.vectors
    place = sway(model.matrix, storey)
    distance = drift * model.storeys[storey].height
    times = distance / vectors[LAST_STEP, place] if vectors[LAST_STEP, place] > 0 else 0.0
    for entry in range(vectors.shape[1]):
        vectors[TRIAL, entry] = vectors[LAST, entry] + times * vectors[LAST_STEP, entry]
    vectors[TRIAL, place] = vectors[LAST, place] + distance


@formula
def _has_leapt(model: Model, peak: float) -> bool:
    """Whether the trial state is a far equilibrium, reached before any peak. The drop to it would fake one."""
    if max(model.vectors[LAST, BASE_SHEAR], model.vectors[TRIAL, BASE_SHEAR]) < peak:
        return False
    for number, storey in enumerate(model.storeys):
        place = sway(model.matrix, number)
        if abs(model.vectors[TRIAL, place] - model.vectors[LAST, place]) > LEAP * storey.height:
            return True
    return False


@kernel
def _step(model: Model, peak: float, is_first: bool) -> bool:
    """Find the next state. Returns whether any attempt did."""
    for attempt in _ATTEMPTS:
        for number, storey in enumerate(model.storeys):
            storey.allowed_step = FIRST_DRIFT if is_first else _allowed_step(storey, model.vectors[LAST, -1], peak)
            storey.urgency = model.vectors[LAST_STEP, sway(model.matrix, number)] / storey.height / storey.allowed_step
        for rank in range(attempt.storeys):
            held = _take_most_urgent(model, rank)
            if held == NO_STOREY:
                break
            _extrapolate(model, held, attempt.share * model.storeys[held].allowed_step)
            is_found = find_equilibrium(model, held, attempt.iterations, attempt.least_tangent, peak)
            if is_found and not _has_leapt(model, peak):
                return True
    return False


@kernel
def _keep(model: Model, history: History, step: int) -> None:
    """Make the trial state the last one, and write it into the history."""
    assembly.remember(model)
    vectors = model.vectors
    for entry in range(vectors.shape[1]):
        vectors[LAST_STEP, entry] = vectors[TRIAL, entry] - vectors[LAST, entry]
        vectors[LAST, entry] = vectors[TRIAL, entry]
    history.base_shear[step] = vectors[LAST, BASE_SHEAR]
    for number, storey in enumerate(model.storeys):
        storey.drift = (vectors[LAST, sway(model.matrix, number)] - storey.sway_at_rest) / storey.height
        history.drifts[number, step] = storey.drift
    for column in model.columns:
        history.uplift[column.storey, column.position, step] = vectors[LAST, rise(column.end)]
        history.column_compression[column.storey, column.position, step] = -column.tension
        history.column_moments[0, column.storey, column.position, step] = column.start_moment
        history.column_moments[1, column.storey, column.position, step] = column.end_moment
        history.column_rotations[0, column.storey, column.position, step] = column.start_rotation
        history.column_rotations[1, column.storey, column.position, step] = column.end_rotation
    for beam in model.beams:
        history.beam_moments[0, beam.storey, beam.position, step] = beam.start_moment
        history.beam_moments[1, beam.storey, beam.position, step] = beam.end_moment
        history.beam_rotations[0, beam.storey, beam.position, step] = beam.start_rotation
        history.beam_rotations[1, beam.storey, beam.position, step] = beam.end_rotation
    for strut in model.struts:
        history.strut_thrust[strut.storey, strut.position, step] = strut.thrust


@kernel
def _stand(model: Model) -> bool:
    """Let the frame carry its weight, and then build its walls."""
    reference = _GRAVITY_REFERENCE * model.storeys[0].weight_above
    if not find_equilibrium(model, NO_STOREY, _GRAVITY_ITERATIONS, ANY_TANGENT, reference):
        return False
    trial = model.vectors[TRIAL]
    for number, storey in enumerate(model.storeys):
        storey.sway_at_rest = trial[sway(model.matrix, number)]
    struts.build_in(model.struts, trial)
    return True


@kernel
def push(model: Model, history: History, first: int) -> tuple[Ending, int]:
    """Push until a stop rule holds, and write the steps into the history from `first` on. Returns their number too."""
    if not _stand(model):
        return Ending.GRAVITY_FAILED, 0
    _keep(model, history, first)
    for entry in range(model.vectors.shape[1]):
        model.vectors[LAST_STEP, entry] = 0.0
    for number, storey in enumerate(model.storeys):
        model.vectors[LAST_STEP, sway(model.matrix, number)] = FIRST_DRIFT * storey.height

    peak = 0.0
    is_low = has_stayed_low = is_near_collapse = False
    steps = 1
    while steps < MOST_STEPS and _step(model, peak, steps == 1):
        _keep(model, history, first + steps)
        steps += 1
        base_shear = model.vectors[LAST, BASE_SHEAR]
        largest_drift = roof = 0.0
        for storey in model.storeys:
            roof += storey.drift * storey.height
            largest_drift = max(largest_drift, storey.drift)
            is_near_collapse |= storey.drift >= storey.near_collapse_drift
        if steps == 2 and (base_shear <= 0 or roof <= 0):  # P-delta alone pushes it over
            return Ending.GRAVITY_FAILED, 0
        peak = max(peak, base_shear)
        has_stayed_low |= is_low and base_shear < PEAK_PASSED_SHARE * peak
        is_low = base_shear < PEAK_PASSED_SHARE * peak
        is_at_limit = largest_drift >= (1 - 1e-3) * DRIFT_LIMIT
        if (is_low or has_stayed_low) and (is_at_limit or is_near_collapse or base_shear <= 0):
            return Ending.PEAK_PASSED, steps
        if is_at_limit:
            return Ending.DRIFT_LIMIT, steps
    if is_near_collapse:
        return Ending.STUCK_AFTER_NEAR_COLLAPSE, steps
    return Ending.STUCK_AFTER_PEAK if is_low or has_stayed_low else Ending.NOT_CONVERGED, steps
