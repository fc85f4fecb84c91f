"""What a push and a time history share: the state under gravity, and accepting and recording a later one."""

from infillnet.solver import assembly
from infillnet.solver.frames import History
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import NO_STOREY, rise, sway
from infillnet.solver.members import struts
from infillnet.solver.model import LAST, LAST_STEP, TRIAL, Model
from infillnet.solver.newton import ANY_TANGENT, Result, find_equilibrium

_GRAVITY_PATIENCE = 20
_GRAVITY_REFERENCE = 1e-4  # of the weight: an unbalance that is left would show in the small first step


@kernel
def stand(model: Model) -> bool:
    """Let the frame carry its weight, and then build its walls."""
    reference = 0.0
    for column in model.columns:
        reference += _GRAVITY_REFERENCE * column.weight
    if find_equilibrium(model, NO_STOREY, ANY_TANGENT, _GRAVITY_PATIENCE, reference) != Result.FOUND:
        return False
    trial = model.vectors[TRIAL]
    for number, storey in enumerate(model.storeys):
        storey.sway_at_rest = trial[sway(model.matrix, number)]
    struts.build_in(model.struts, trial)
    return True


@kernel
def accept(model: Model) -> None:
    """Make the trial state the last one."""
    assembly.remember(model)
    vectors = model.vectors
    for entry in range(vectors.shape[1]):
        vectors[LAST_STEP, entry] = vectors[TRIAL, entry] - vectors[LAST, entry]
        vectors[LAST, entry] = vectors[TRIAL, entry]
    for number, storey in enumerate(model.storeys):
        storey.drift = (vectors[LAST, sway(model.matrix, number)] - storey.sway_at_rest) / storey.height


@formula
def _record_ends(recorded: Record, member: Record) -> None:
    recorded.start_moment = member.start_moment
    recorded.end_moment = member.end_moment
    recorded.start_rotation = member.start_rotation
    recorded.end_rotation = member.end_rotation


@kernel
def record(model: Model, history: History, step: int) -> None:
    """Write the last state's drifts and members into the history. Of two struts in a panel, the larger force counts."""
    for number, storey in enumerate(model.storeys):
        history.drifts[step, number] = storey.drift
    for column in model.columns:
        recorded = history.columns[step, column.storey, column.position]
        _record_ends(recorded, column)
        recorded.compression = -column.tension
        recorded.uplift = model.vectors[LAST, rise(column.end)]
    for bay in history.bays[step].flat:
        bay.start_moment = 0.0
        bay.end_moment = 0.0
        bay.start_rotation = 0.0
        bay.end_rotation = 0.0
        bay.thrust = 0.0
    for beam in model.beams:
        _record_ends(history.bays[step, beam.storey, beam.position], beam)
    for strut in model.struts:
        bay = history.bays[step, strut.storey, strut.position]
        bay.thrust = max(bay.thrust, strut.thrust)
