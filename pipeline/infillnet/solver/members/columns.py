"""Columns. Each of their hinges has two unknowns: its elongation and its rotation.

P-delta acts over the whole storey's height, in three straight parts: the axial force on the chord between the faces
of the joints, and the column's gravity load on the tilt of each rigid joint.
"""

import numpy as np

from infillnet.solver.frames import numbers
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import LOAD, Matrix, inverse, rise, turn
from infillnet.solver.members.bending import BENDING, bend, chord_rotations, joint_forces, joint_stiffness, set_bending
from infillnet.solver.members.hinges import deformation, set_lane
from infillnet.support.arrays import Array

UNKNOWNS = 4
COLUMN_STATE = np.dtype(
    BENDING
    + numbers("weight", "gravity_load", "axial_flexibility", "axial_stiffness", "tension")
    + numbers("axial", "axial_foot", "axial_top", "foot_foot", "foot_top", "top_top")  # its tangent, with the hinges
    + numbers("tension_relief", "foot_relief", "top_relief"),
    align=True,
)


@formula
def set_column(column: Record, given: Record, hinges: Array) -> None:
    """Give an unloaded column and its two hinges the values of a `COLUMN`."""
    set_bending(column, given)
    column.weight = given.weight
    between_hinges = given.length - 2 * given.hinge_length
    column.axial_stiffness = given.concrete_modulus * given.depth * given.width / between_hinges
    column.axial_flexibility = 1 / column.axial_stiffness
    for end in range(2):
        set_lane(hinges[column.block], column.lane + end, given)


@formula
def _rotations(column: Record, vector: Array) -> tuple[float, float]:
    return chord_rotations(column, vector[turn(column.start)], vector[turn(column.end)], vector[column.sway])


@kernel
def deform(columns: Array, trial: Array, hinges: Array) -> None:
    """Set the hinges' elongations and rotations from the trial state."""
    for column in columns:
        for end in range(2):
            hinges[column.block].elongation.at[column.lane + end] = trial[column.hinges + 2 * end]
            hinges[column.block].rotation.at[column.lane + end] = trial[column.hinges + 2 * end + 1]


@kernel
def resist(columns: Array, trial: Array, hinges: Array, unbalance: Array) -> None:
    """Take the columns' forces and weights off the joints' unbalance, and set that of their hinges."""
    for column in columns:
        foot = column.hinges
        top = foot + 2
        hinge = hinges[column.block]
        elongation = trial[rise(column.end)] - trial[rise(column.start)]
        tension = column.axial_stiffness * (elongation - trial[foot] - trial[top])
        column.tension = tension
        foot_moment, top_moment = bend(column, _rotations(column, trial), trial[foot + 1], trial[top + 1])
        unbalance[foot] = tension - hinge.force.at[column.lane]
        unbalance[foot + 1] = foot_moment - hinge.moment.at[column.lane]
        unbalance[top] = tension - hinge.force.at[column.lane + 1]
        unbalance[top + 1] = top_moment - hinge.moment.at[column.lane + 1]

        foot_turn = trial[turn(column.start)]
        top_turn = trial[turn(column.end)]
        at_foot, at_top, shear = joint_forces(column, foot_moment, top_moment)
        of_leaning = tension * (column.start_rotation - foot_turn)
        at_foot += column.start_offset * (of_leaning - column.gravity_load * foot_turn)
        at_top += column.end_offset * (of_leaning - column.gravity_load * top_turn)
        shear += of_leaning
        unbalance[rise(column.start)] += tension
        unbalance[turn(column.start)] -= at_foot
        unbalance[rise(column.end)] -= tension + column.weight
        unbalance[turn(column.end)] -= at_top
        unbalance[column.sway] -= shear


@formula
def _forces(column: Record, elongation: float, foot: float, top: float) -> tuple[float, float, float]:
    """The tension and the moments for an elongation and two chord rotations, by the tangent."""
    return (
        column.axial * elongation + column.axial_foot * foot + column.axial_top * top,
        column.axial_foot * elongation + column.foot_foot * foot + column.foot_top * top,
        column.axial_top * elongation + column.foot_top * foot + column.top_top * top,
    )


@formula
def _condense(column: Record, hinge: Record) -> None:
    """Flexibilities in series add up. Their sum is inverted by eliminating the tension first."""
    foot = column.lane
    top = foot + 1
    without_moments = 1 / (
        column.axial_flexibility + hinge.axial_flexibility.at[foot] + hinge.axial_flexibility.at[top]
    )
    foot_lever = hinge.coupled_flexibility.at[foot] * without_moments
    top_lever = hinge.coupled_flexibility.at[top] * without_moments
    column.foot_foot, column.foot_top, column.top_top = inverse(
        column.near_flexibility + hinge.bending_flexibility.at[foot] - foot_lever * hinge.coupled_flexibility.at[foot],
        column.far_flexibility - foot_lever * hinge.coupled_flexibility.at[top],
        column.near_flexibility + hinge.bending_flexibility.at[top] - top_lever * hinge.coupled_flexibility.at[top],
    )
    column.axial_foot = -(column.foot_foot * foot_lever + column.foot_top * top_lever)
    column.axial_top = -(column.foot_top * foot_lever + column.top_top * top_lever)
    column.axial = without_moments - column.axial_foot * foot_lever - column.axial_top * top_lever


@formula
def _relieve(column: Record, hinge: Record, unbalance: Array) -> None:
    """The relief is what the forces lose once the hinges give way to their unbalance."""
    foot = column.hinges
    top = foot + 2
    foot_elongation, foot_rotation = deformation(hinge, column.lane, unbalance[foot], unbalance[foot + 1])
    top_elongation, top_rotation = deformation(hinge, column.lane + 1, unbalance[top], unbalance[top + 1])
    column.tension_relief, column.foot_relief, column.top_relief = _forces(
        column, foot_elongation + top_elongation, foot_rotation, top_rotation
    )


@formula
def _add_to_matrix(column: Record, least_tangent: float, matrix: Matrix) -> None:
    axial = column.axial
    axial_foot, axial_top, axial_sway = joint_forces(column, column.axial_foot, column.axial_top)
    foot_foot, foot_top, top_top, foot_sway, top_sway, sway_sway = joint_stiffness(
        column, column.foot_foot, column.foot_top, column.top_top
    )
    of_leaning = max(column.tension * column.per_length, least_tangent)
    of_tilting = max(-column.gravity_load, least_tangent)
    foot_foot += column.start_offset * (column.start_offset * of_leaning + of_tilting)
    foot_top += column.start_offset * column.end_offset * of_leaning
    top_top += column.end_offset * (column.end_offset * of_leaning + of_tilting)
    foot_sway += column.start_offset * of_leaning
    top_sway += column.end_offset * of_leaning
    sway_sway += of_leaning
    at_foot, at_top, shear = joint_forces(column, column.foot_relief, column.top_relief)

    foot = matrix.band[column.start, 0]
    foot.rise_rise += axial
    foot.rise_turn -= axial_foot
    foot.turn_turn += foot_foot
    between = matrix.band[column.start, column.band]
    between.rise_rise -= axial
    between.rise_turn -= axial_top
    between.turn_rise += axial_foot
    between.turn_turn += foot_top
    top = matrix.band[column.end, 0]
    top.rise_rise += axial
    top.rise_turn += axial_top
    top.turn_turn += top_top

    storey = 1 + column.storey
    matrix.border[column.start, storey].rise -= axial_sway
    matrix.border[column.start, storey].turn += foot_sway
    matrix.border[column.end, storey].rise += axial_sway
    matrix.border[column.end, storey].turn += top_sway
    matrix.storeys[column.storey, storey] += sway_sway

    matrix.border[column.start, LOAD].rise -= column.tension_relief
    matrix.border[column.start, LOAD].turn += at_foot
    matrix.border[column.end, LOAD].rise += column.tension_relief
    matrix.border[column.end, LOAD].turn += at_top
    matrix.storeys[column.storey, LOAD] += shear


@kernel
def stiffen(columns: Array, hinges: Array, unbalance: Array, least_tangent: float, matrix: Matrix) -> None:
    """Add the columns' tangents to the matrix, with their hinges condensed."""
    for column in columns:
        _condense(column, hinges[column.block])
    for column in columns:
        _relieve(column, hinges[column.block], unbalance)
        _add_to_matrix(column, least_tangent, matrix)


@kernel
def follow(columns: Array, hinges: Array, unbalance: Array, move: Array) -> None:
    """Write the hinges' moves, once those of the joints are known."""
    for column in columns:
        foot = column.hinges
        top = foot + 2
        hinge = hinges[column.block]
        elongation = move[rise(column.end)] - move[rise(column.start)]
        tension, foot_moment, top_moment = _forces(column, elongation, *_rotations(column, move))
        tension -= column.tension_relief
        foot_moment += unbalance[foot + 1] - column.foot_relief
        top_moment += unbalance[top + 1] - column.top_relief
        move[foot], move[foot + 1] = deformation(hinge, column.lane, unbalance[foot] + tension, foot_moment)
        move[top], move[top + 1] = deformation(hinge, column.lane + 1, unbalance[top] + tension, top_moment)
