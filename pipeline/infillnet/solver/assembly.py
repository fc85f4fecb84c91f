"""The members together: the unbalance of a trial state, and the move that the tangent says would remove it."""

from infillnet.solver import inertia, linear
from infillnet.solver.kernels import kernel
from infillnet.solver.linear import sway
from infillnet.solver.materials import steel
from infillnet.solver.members import beams, columns, hinges, struts
from infillnet.solver.model import BASE_SHEAR, MOVE, TRIAL, UNBALANCE, Model


@kernel
def find_unbalance(model: Model, least_tangent: float) -> None:
    """The load less the resistance, for each unknown of the trial state."""
    trial = model.vectors[TRIAL]
    unbalance = model.vectors[UNBALANCE]
    columns.deform(model.columns, trial, model.column_hinges)
    beams.deform(model.beams, trial, model.beam_hinges)
    for block in model.column_hinges:
        hinges.respond(block, least_tangent)
    for block in model.beam_hinges:
        steel.respond(block)

    for place in range(sway(model.matrix, 0)):
        unbalance[place] = 0.0
    for number, storey in enumerate(model.storeys):
        unbalance[sway(model.matrix, number)] = trial[BASE_SHEAR] * storey.shear_share
    columns.resist(model.columns, trial, model.column_hinges, unbalance)
    beams.resist(model.beams, trial, model.beam_hinges, unbalance)
    struts.resist(model.struts, trial, unbalance)
    inertia.resist(model.inertia, model.matrix, trial, unbalance)


@kernel
def assemble(model: Model, least_tangent: float) -> None:
    """The tangent at the last unbalance, with that as its right-hand side."""
    unbalance = model.vectors[UNBALANCE]
    matrix = model.matrix
    linear.clear(matrix, unbalance)
    columns.stiffen(model.columns, model.column_hinges, unbalance, least_tangent, matrix)
    beams.stiffen(model.beams, model.beam_hinges, unbalance, matrix)
    struts.stiffen(model.struts, least_tangent, matrix)
    inertia.stiffen(model.inertia, matrix)


@kernel
def find_move(model: Model, held: int, least_tangent: float) -> float:
    """Newton's move for the last unbalance, with the storey `held` where it is. Returns the base shear's change."""
    unbalance = model.vectors[UNBALANCE]
    move = model.vectors[MOVE]
    assemble(model, least_tangent)
    more_base_shear = linear.solve(model.matrix, model.storeys, held, move)
    columns.follow(model.columns, model.column_hinges, unbalance, move)
    beams.follow(model.beams, unbalance, move)
    return more_base_shear


@kernel
def remember(model: Model) -> None:
    """Let the materials take the trial state as their past."""
    for block in model.column_hinges:
        hinges.remember(block)
    for block in model.beam_hinges:
        steel.remember(block)
    struts.remember(model.struts)
