"""One structure as the solver works on it: its numbered joints, its members and materials, and its vectors."""

import math
from typing import NamedTuple

import numpy as np

from infillnet.solver.frames import Frames, numbers
from infillnet.solver.kernels import Record, builder, formula, kernel
from infillnet.solver.linear import GROUND, Matrix, new_matrix, rise, sway, turn
from infillnet.solver.materials.masonry import set_masonry
from infillnet.solver.materials.steel import STEEL, set_steel
from infillnet.solver.members import beams, columns
from infillnet.solver.members.beams import BEAM_STATE, set_beam
from infillnet.solver.members.columns import COLUMN_STATE, set_column
from infillnet.solver.members.hinges import HINGE, set_materials
from infillnet.solver.members.struts import STRUT_STATE
from infillnet.solver.simd import LANES
from infillnet.support.arrays import Array

STOREY_STATE = np.dtype(
    numbers("height", "shear_share")
    + numbers("wall_peak_drift")  # that of the first of its walls
    + numbers("sway_at_rest", "drift", "allowed_step", "urgency"),
    align=True,
)

TRIAL, LAST, LAST_STEP, MOVE, UNBALANCE, WEIGHTS = range(6)
"""The rows of `Model.vectors`. `WEIGHTS` turn each entry of the unbalance into a storey shear of like effect."""
_VECTORS = 6
BASE_SHEAR = -1
"""The last entry of a state."""


class Model(NamedTuple):
    """Records of the storeys and members, blocks of `LANES` hinges, and what an iteration works on."""

    storeys: Array
    columns: Array
    beams: Array
    struts: Array
    column_hinges: Array
    beam_hinges: Array
    vectors: Array
    matrix: Matrix
    inertia: Array
    """What `inertia.py` describes. It has no rows in a push."""


@kernel
def _number_joints(given_beams: Array, joint_at: Array, reach: Array, diagonals: int) -> None:
    """Number each frame's joints along its shorter side, which keeps the band narrow. `joint_at` is [floor, line]."""
    storeys, bays = given_beams.shape
    first_line = 0
    first_joint = GROUND + 1
    for last_line in range(bays + 1):
        if last_line < bays and given_beams[0, last_line].length > 0:
            continue
        lines = last_line + 1 - first_line
        by_floors = lines <= storeys
        for storey in range(storeys):
            for line in range(lines):
                number = storey * lines + line if by_floors else line * storeys + storey
                joint_at[storey + 1, first_line + line] = first_joint + number
                later_joints = lines * storeys - 1 - number
                reach[first_joint + number].joints = min(min(lines, storeys) + diagonals - 1, later_joints)
                reach[first_joint + number].storeys = min(storey + 2, storeys) if by_floors or line == 0 else storeys
        first_line = last_line + 1
        first_joint += lines * storeys


@formula
def _place(member: Record, matrix: Matrix, storey: int, position: int, one: int, other: int) -> None:
    member.storey = storey
    member.position = position
    member.sway = sway(matrix, storey)
    member.start = min(one, other)
    member.end = max(one, other)
    member.band = 0 if member.start == GROUND else member.end - member.start


@kernel
def _add_storeys(model: Model, given_storeys: Array) -> None:
    for number in range(len(given_storeys)):
        storey = model.storeys[number]
        storey.height = given_storeys[number].height
        storey.shear_share = given_storeys[number].shear_share
        storey.wall_peak_drift = np.inf


@kernel
def _add_columns(model: Model, given: Array, joint_at: Array) -> None:
    storeys, lines = given.shape
    for storey in range(storeys):
        for line in range(lines):
            number = storey * lines + line
            column = model.columns[number]
            _place(column, model.matrix, storey, line, joint_at[storey, line], joint_at[storey + 1, line])
            column.hinges = sway(model.matrix, storeys) + columns.UNKNOWNS * number
            column.block, column.lane = divmod(2 * number, LANES)
            set_column(column, given[storey, line], model.column_hinges)
            for above in range(storey, storeys):
                column.gravity_load += given[above, line].weight
    for hinge in model.column_hinges:
        set_materials(hinge)


@kernel
def _add_beams(model: Model, given: Array, joint_at: Array) -> None:
    storeys, bays = given.shape
    first_hinge = sway(model.matrix, storeys) + columns.UNKNOWNS * len(model.columns)
    number = 0
    for storey in range(storeys):
        for bay in range(bays):
            if given[storey, bay].length > 0:
                beam = model.beams[number]
                _place(beam, model.matrix, storey, bay, joint_at[storey + 1, bay], joint_at[storey + 1, bay + 1])
                beam.hinges = first_hinge + beams.UNKNOWNS * number
                beam.block, beam.lane = divmod(2 * number, LANES)
                set_beam(beam, given[storey, bay])
                number += 1
    for steel in model.beam_hinges:
        set_steel(steel)


@kernel
def _add_struts(model: Model, given: Array, joint_at: Array, diagonals: int) -> None:
    number = 0
    for storey in range(given.shape[0]):
        for bay in range(given.shape[1]):
            own = given[storey, bay]
            for diagonal in range(diagonals if own.peak_force > 0 else 0):
                strut = model.struts[number]
                head = joint_at[storey + 1, bay + diagonal]
                _place(strut, model.matrix, storey, bay, head, joint_at[storey, bay + 1 - diagonal])
                strut.heading = -1.0 if diagonal else 1.0
                strut.shortening_when_built = np.inf
                strut.slope = -own.slope if strut.start == head else own.slope
                set_masonry(strut.masonry, own)
                around = model.storeys[storey]
                around.wall_peak_drift = min(around.wall_peak_drift, own.peak_sway / around.height)
                number += 1


@kernel
def _set_weights(model: Model) -> None:
    """A moment counts over its storey's height, and a hinge's force as its moment about a face."""
    weights = model.vectors[WEIGHTS]
    for column in model.columns:
        per_height = 1 / model.storeys[column.storey].height
        weights[column.sway] = 1.0
        weights[rise(column.end)] = 1.0
        weights[turn(column.end)] = per_height
        for end in range(2):
            weights[column.hinges + 2 * end] = model.column_hinges[column.block].depth.at[column.lane] / 2 * per_height
            weights[column.hinges + 2 * end + 1] = per_height
    for beam in model.beams:
        for end in range(2):
            weights[beam.hinges + end] = 1 / model.storeys[beam.storey].height


@builder
def new_model(frames: Frames, number: int, is_shaken: bool) -> Model:
    """The unloaded model of one structure. If it is shaken, it has inertia, and a strut on both diagonals."""
    given_columns = frames.columns[number]
    given_beams = frames.beams[number]
    given_struts = frames.struts[number]
    diagonals = 2 if is_shaken else 1
    storeys, lines = given_columns.shape
    column_count = storeys * lines
    beam_count = 0
    strut_count = 0
    for storey in range(storeys):
        for bay in range(lines - 1):
            if given_beams[storey, bay].length > 0:
                beam_count += 1
            if given_struts[storey, bay].peak_force > 0:
                strut_count += diagonals
    matrix = new_matrix(1 + column_count, storeys, storeys + diagonals - 1)
    unknowns = sway(matrix, storeys) + columns.UNKNOWNS * column_count + beams.UNKNOWNS * beam_count
    model = Model(
        np.zeros(storeys, STOREY_STATE),
        np.zeros(column_count, COLUMN_STATE),
        np.zeros(beam_count, BEAM_STATE),
        np.zeros(strut_count, STRUT_STATE),
        np.zeros(math.ceil(2 * column_count / LANES), HINGE),
        np.zeros(math.ceil(2 * beam_count / LANES), STEEL),
        np.zeros((_VECTORS, unknowns + 1)),
        matrix,
        np.zeros((storeys if is_shaken else 0, storeys + 1)),
    )
    joint_at = np.zeros((storeys + 1, lines), np.int64)
    _number_joints(given_beams, joint_at, matrix.reach, diagonals)
    _add_storeys(model, frames.storeys[number])
    _add_columns(model, given_columns, joint_at)
    _add_beams(model, given_beams, joint_at)
    _add_struts(model, given_struts, joint_at, diagonals)
    _set_weights(model)
    return model
