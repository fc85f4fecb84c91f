"""A time history: gravity, and then step after step by Newmark's average acceleration."""

import numpy as np

from infillnet.solver import assembly, inertia, linear
from infillnet.solver.extremes import goes_further
from infillnet.solver.frames import History
from infillnet.solver.kernels import formula, kernel
from infillnet.solver.linear import LOAD, NO_STOREY, sway
from infillnet.solver.model import LAST, LAST_STEP, MOVE, TRIAL, UNBALANCE, Model
from infillnet.solver.newton import ANY_TANGENT, Result, find_equilibrium, go_downhill
from infillnet.solver.shaking import Excitation, Motion, Outcome
from infillnet.solver.states import accept, record
from infillnet.support.arrays import Array

VELOCITY, ACCELERATION = range(2)
"""The rows of `rates`, which are those of the storeys' sways in the last state."""
_TICKS = 16  # in a step, which is halved down to one of them
_PATIENCE = 4


@kernel
def find_stiffness(model: Model, stiffness: Array) -> None:
    """That of the storeys in the standing structure, whose walls are whole. Only one diagonal bears at a time."""
    for strut in model.struts:
        strut.tangent = strut.masonry.elastic_slope / 2
    assembly.assemble(model, ANY_TANGENT)
    linear.condense(model.matrix)
    for storey in range(len(stiffness)):
        for other in range(len(stiffness)):
            stiffness[storey, other] = model.matrix.storeys[storey, 1 + other]


@formula
def _set_inertia(model: Model, excitation: Excitation, rates: Array, ground: float, duration: float) -> None:
    """The ground moves all floors, as a sway of the lowest storey would."""
    per_time = 2 / duration
    for storey in range(len(model.storeys)):
        load = -excitation.mass[storey, 0] * ground
        for other in range(len(model.storeys)):
            mass = excitation.mass[storey, other]
            damping = excitation.damping[storey, other]
            spring = (mass * per_time + damping) * per_time
            model.inertia[storey, 1 + other] = spring
            load += spring * model.vectors[LAST, sway(model.matrix, other)]
            load += (2 * per_time * mass + damping) * rates[VELOCITY, other] + mass * rates[ACCELERATION, other]
        model.inertia[storey, LOAD] = load


@formula
def _update_rates(model: Model, rates: Array, duration: float) -> None:
    for storey in range(len(model.storeys)):
        mean_velocity = model.vectors[LAST_STEP, sway(model.matrix, storey)] / duration
        gain = 2 * (mean_velocity - rates[VELOCITY, storey])
        rates[VELOCITY, storey] += gain
        rates[ACCELERATION, storey] = 2 * gain / duration - rates[ACCELERATION, storey]


@formula
def _go_back(model: Model) -> None:
    """Make the last state the trial one again."""
    for entry in range(model.vectors.shape[1]):
        model.vectors[TRIAL, entry] = model.vectors[LAST, entry]
    assembly.find_unbalance(model, ANY_TANGENT)


@formula
def _predict(model: Model, excitation: Excitation, rates: Array, ground: float, duration: float) -> None:
    """Make Newton's first move with the members as the last state left them, which spares asking them again."""
    vectors = model.vectors
    for storey in range(len(model.storeys)):
        of_last_step = inertia.shear_of(model.inertia, model.matrix, vectors[LAST], storey)
        vectors[UNBALANCE, sway(model.matrix, storey)] -= of_last_step
    _set_inertia(model, excitation, rates, ground, duration)
    inertia.resist(model.inertia, model.matrix, vectors[LAST], vectors[UNBALANCE])
    assembly.find_move(model, NO_STOREY, ANY_TANGENT)
    for entry in range(vectors.shape[1]):
        vectors[TRIAL, entry] += vectors[MOVE, entry]


@kernel
def _take_step(model: Model, excitation: Excitation, rates: Array, step: int) -> Result:
    """Go on to this step of the record, in halves where Newton's iteration fails."""
    before = excitation.ground[step - 1]
    change = excitation.ground[step] - before
    done = 0
    ticks = _TICKS
    while done < _TICKS:
        duration = excitation.time_step * ticks / _TICKS
        _predict(model, excitation, rates, before + change * (done + ticks) / _TICKS, duration)
        if find_equilibrium(model, NO_STOREY, ANY_TANGENT, _PATIENCE, excitation.reference_force) != Result.FOUND:
            _go_back(model)
            if ticks > 1:
                ticks //= 2
                continue
            result = go_downhill(model, NO_STOREY, excitation.reference_force)  # a joint has no mass, and may snap
            if result != Result.FOUND:
                return result
        accept(model)
        _update_rates(model, rates, duration)
        done += ticks
        if done % (2 * ticks) == 0:
            ticks *= 2
    return Result.FOUND


@formula
def _record_motion(model: Model, rates: Array, ground: float, motion: Motion, step: int) -> float:
    """Returns the largest drift."""
    largest = 0.0
    acceleration = ground
    for number, storey in enumerate(model.storeys):
        acceleration += rates[ACCELERATION, number]
        load = inertia.shear_of(model.inertia, model.matrix, model.vectors[LAST], number)
        motion.drifts[step, number] = storey.drift
        motion.shears[step, number] = load - model.vectors[UNBALANCE, sway(model.matrix, number)]
        motion.accelerations[step, number] = acceleration
        largest = max(largest, np.abs(storey.drift))
    return largest


@kernel
def shake(
    model: Model, excitation: Excitation, rates: Array, extremes: Array, motion: Motion, members: History
) -> tuple[Outcome, int]:
    """Shake a standing structure. Returns the number of steps too. If `members` has room, it gets the extremes."""
    room = len(members.drifts)
    for step in range(len(excitation.ground)):
        if step == 0:
            rates[ACCELERATION, 0] = -excitation.ground[0]
        else:
            result = _take_step(model, excitation, rates, step)
            if result != Result.FOUND:
                return (Outcome.COLUMN_CRUSHED if result == Result.CRUSHED else Outcome.NOT_CONVERGED), step
        largest_drift = _record_motion(model, rates, excitation.ground[step], motion, step)
        if room and goes_further(model, extremes):
            kept = members.step_counts[0]
            if kept == room:
                return Outcome.OUT_OF_ROOM, step
            members.base_shear[kept] = motion.shears[step, 0]
            record(model, members, kept)
            members.step_counts[0] += 1
        if largest_drift > excitation.last_drift:
            return Outcome.LAST_DRIFT, step + 1
    return Outcome.FINISHED, len(excitation.ground)
