"""The next step of a push: which storey to move, how far, and what to try if that fails.

Each step adds to the drift of one storey. That still grows where the others unload and every floor springs back.
"""

import numpy as np

from infillnet.solver.frames import DRIFT_LIMIT, FIRST_DRIFT
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import ALL_STOREYS, NO_STOREY, sway
from infillnet.solver.model import BASE_SHEAR, LAST, LAST_STEP, TRIAL, Model
from infillnet.solver.newton import ANY_TANGENT, Result, find_equilibrium, go_downhill

RISING_STEP_SHARE = 0.1
"""A step adds this share to a storey's drift, so that early and late peaks are met as finely."""
FALLING_STEP_SHARE = 0.15
LEAST_STEP = 2e-4
LARGEST_STEP = 1.5e-3
STEP_AT_WALL_PEAK = 1.2e-4
"""The load turns sharply where walls peak, so a larger step would cut the peak off."""
WALL_PEAK_WITHIN = 1.3
"""Columns that stretch delay a wall's peak, by up to this factor on the drift."""
LEAP = 0.005
"""A step that adds more to a storey's drift while the load rises has skipped a part of the curve."""
_PATIENCE = 4
_NEWTON_ATTEMPTS = ((1.0, 1), (0.3, 2))
"""A share of the allowed step, and on how many of the most urgent storeys it is tried."""
_RISING_FROM = 0.99  # of the peak: a load as high counts as still rising
_DOWNHILL_SHARE = 0.3


@formula
def _allowed_step(storey: Record, base_shear: float, peak: float) -> float:
    """How much a storey's drift may grow in the next step."""
    share = RISING_STEP_SHARE if base_shear >= _RISING_FROM * peak else FALLING_STEP_SHARE
    step = min(max(share * storey.drift, LEAST_STEP), LARGEST_STEP)
    if base_shear == peak and storey.drift < WALL_PEAK_WITHIN * storey.wall_peak_drift:
        step = min(step, max(storey.wall_peak_drift - storey.drift, STEP_AT_WALL_PEAK))
    return min(step, DRIFT_LIMIT - storey.drift)


@kernel
def _most_urgent(model: Model, rank: int) -> int:
    """The storey that would use up its allowed step first, or second. Pushing one that unloads would make a leap."""
    first = NO_STOREY
    second = NO_STOREY
    for number, storey in enumerate(model.storeys):
        if first == NO_STOREY or storey.urgency > model.storeys[first].urgency:
            second = first
            first = number
        elif second == NO_STOREY or storey.urgency > model.storeys[second].urgency:
            second = number
    if rank == 0:
        return first
    return second if second != NO_STOREY and model.storeys[second].urgency > 0 else NO_STOREY


@kernel
def _extrapolate(model: Model, storey: int, share: float, most_times: float) -> None:
    """Start from the last state, with so much of the last step again that a storey gains a share of its step."""
    vectors = model.vectors
    place = sway(model.matrix, storey)
    distance = share * model.storeys[storey].allowed_step * model.storeys[storey].height
    last_distance = vectors[LAST_STEP, place]
    times = min(distance / last_distance, most_times) if last_distance > 0 else 0.0
    for entry in range(vectors.shape[1]):
        vectors[TRIAL, entry] = vectors[LAST, entry] + times * vectors[LAST_STEP, entry]
    vectors[TRIAL, place] = vectors[LAST, place] + distance


@kernel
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
def _go_downhill(model: Model, peak: float) -> Result:
    """Find the state that an unstable structure snaps to, as it would in a rig that controls its displacement.

    With the sway held that the load works on, each equilibrium is a resting point of the energy. So there is always
    a way down to a stable one, unless the structure collapses.
    """
    _extrapolate(model, _most_urgent(model, 0), _DOWNHILL_SHARE, 0.0)
    return go_downhill(model, ALL_STOREYS, peak)


@kernel
def take_step(model: Model, peak: float) -> Result:
    """Make the trial state the next one on the curve, if there is one. `peak` is the largest base shear so far."""
    base_shear = model.vectors[LAST, BASE_SHEAR]
    for number, storey in enumerate(model.storeys):
        storey.allowed_step = _allowed_step(storey, base_shear, peak) if peak > 0 else FIRST_DRIFT
        storey.urgency = model.vectors[LAST_STEP, sway(model.matrix, number)] / storey.height / storey.allowed_step
    for share, storeys in _NEWTON_ATTEMPTS:
        for rank in range(storeys):
            held = _most_urgent(model, rank)
            if held != NO_STOREY:
                _extrapolate(model, held, share, np.inf if share == 1 else 1.0)
                result = find_equilibrium(model, held, ANY_TANGENT, _PATIENCE, peak)
                if result == Result.FOUND and not _has_leapt(model, peak):
                    return Result.FOUND
    return _go_downhill(model, peak)
