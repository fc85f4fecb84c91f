"""A push: gravity, and then step after step until a stop rule holds."""

from infillnet.solver.control import take_step
from infillnet.solver.frames import AT_DRIFT_LIMIT, FIRST_DRIFT, MOST_STEPS, PEAK_PASSED_SHARE, Ending, History
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import sway
from infillnet.solver.model import BASE_SHEAR, LAST, LAST_STEP, Model
from infillnet.solver.newton import Result
from infillnet.solver.states import accept, record, stand


@kernel
def _keep(model: Model, history: History, step: int) -> None:
    """Make the trial state the last one, and write it into the history."""
    accept(model)
    history.base_shear[step] = model.vectors[LAST, BASE_SHEAR]
    record(model, history, step)


@formula
def _is_spent(member: Record) -> bool:
    return max(abs(member.start_rotation), abs(member.end_rotation)) >= member.ultimate_rotation


@kernel
def _is_near_collapse(model: Model) -> bool:
    is_spent = False
    for column in model.columns:
        is_spent |= _is_spent(column)
    for beam in model.beams:
        is_spent |= _is_spent(beam)
    return is_spent


@kernel
def push(model: Model, history: History, first: int) -> tuple[Ending, int]:
    """Push until a stop rule holds, and write the steps into the history from `first` on. Returns their number too."""
    if not stand(model):
        history.base_shear[first] = 0.0
        record(model, history, first)
        return Ending.GRAVITY_FAILED, 1
    _keep(model, history, first)
    for entry in range(model.vectors.shape[1]):
        model.vectors[LAST_STEP, entry] = 0.0
    for number, storey in enumerate(model.storeys):
        model.vectors[LAST_STEP, sway(model.matrix, number)] = FIRST_DRIFT * storey.height

    peak = 0.0
    is_low = False
    has_stayed_low = False
    is_near_collapse = False
    steps = 1
    while steps < MOST_STEPS:
        result = take_step(model, peak)
        if result == Result.CRUSHED:
            ending = Ending.COLUMN_CRUSHED if steps > 1 else Ending.GRAVITY_FAILED
            return ending, steps
        if result != Result.FOUND:
            break
        _keep(model, history, first + steps)
        steps += 1
        base_shear = model.vectors[LAST, BASE_SHEAR]
        largest_drift = 0.0
        roof = 0.0
        for storey in model.storeys:
            roof += storey.drift * storey.height
            largest_drift = max(largest_drift, storey.drift)
        is_near_collapse |= _is_near_collapse(model)
        if steps == 2 and (base_shear <= 0 or roof <= 0):  # P-delta alone pushes it over
            return Ending.GRAVITY_FAILED, 1
        peak = max(peak, base_shear)
        was_low = is_low
        is_low = base_shear < PEAK_PASSED_SHARE * peak
        has_stayed_low |= was_low and is_low
        is_at_limit = largest_drift >= AT_DRIFT_LIMIT
        if (is_low or has_stayed_low) and (is_at_limit or is_near_collapse or base_shear <= 0):
            return Ending.PEAK_PASSED, steps
        if is_at_limit:
            return Ending.DRIFT_LIMIT, steps
    if is_near_collapse:
        return Ending.STUCK_AFTER_NEAR_COLLAPSE, steps
    if is_low or has_stayed_low:
        return Ending.STUCK_AFTER_PEAK, steps
    return Ending.NOT_CONVERGED, steps
