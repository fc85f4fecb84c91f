"""Beams, whose hinges only bend. One of fibres grows longer as it cracks, so a rigid floor would prestress it."""

import numpy as np

from infillnet.solver.frames import numbers
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import LOAD, Matrix, inverse, rise, turn
from infillnet.solver.members.bending import BENDING, bend, chord_rotations, joint_forces, joint_stiffness, set_bending
from infillnet.support.arrays import Array

UNKNOWNS = 2
BEAM_STATE = np.dtype(
    BENDING
    + numbers("plastic_moment", "per_yield_rotation")
    + numbers("start_flexibility", "end_flexibility")  # of the hinges
    + numbers("start_stiffness", "coupled_stiffness", "end_stiffness", "start_relief", "end_relief"),
    align=True,
)


@formula
def set_beam(beam: Record, given: Record) -> None:
    """Give an unloaded beam the values of a `BEAM`."""
    set_bending(beam, given)
    beam.plastic_moment = given.plastic_moment
    beam.per_yield_rotation = given.hinge_stiffness / (given.plastic_moment * given.hinge_length)


@formula
def _rotations(beam: Record, vector: Array) -> tuple[float, float]:
    sway = vector[rise(beam.start)] - vector[rise(beam.end)]
    return chord_rotations(beam, vector[turn(beam.start)], vector[turn(beam.end)], sway)


@kernel
def deform(beams: Array, trial: Array, steel: Array) -> None:
    """Set the strains of the hinges' steel from the trial state."""
    for beam in beams:
        steel[beam.block].strain.at[beam.lane] = trial[beam.hinges] * beam.per_yield_rotation
        steel[beam.block].strain.at[beam.lane + 1] = trial[beam.hinges + 1] * beam.per_yield_rotation


@kernel
def resist(beams: Array, trial: Array, steel: Array, unbalance: Array) -> None:
    """Take the beams' forces off the joints' unbalance, and set that of their hinges."""
    for beam in beams:
        start_moment, end_moment = bend(beam, _rotations(beam, trial), trial[beam.hinges], trial[beam.hinges + 1])
        at_start, at_end, shear = joint_forces(beam, start_moment, end_moment)
        unbalance[beam.hinges] = start_moment - beam.plastic_moment * steel[beam.block].stress.at[beam.lane]
        unbalance[beam.hinges + 1] = end_moment - beam.plastic_moment * steel[beam.block].stress.at[beam.lane + 1]
        unbalance[rise(beam.start)] -= shear
        unbalance[turn(beam.start)] -= at_start
        unbalance[rise(beam.end)] += shear
        unbalance[turn(beam.end)] -= at_end


@formula
def _moments(beam: Record, start_rotation: float, end_rotation: float) -> tuple[float, float]:
    """By the tangent of the spring and the hinges together."""
    return (
        beam.start_stiffness * start_rotation + beam.coupled_stiffness * end_rotation,
        beam.coupled_stiffness * start_rotation + beam.end_stiffness * end_rotation,
    )


@formula
def _condense(beam: Record, steel: Array, unbalance: Array) -> None:
    """Flexibilities in series add up. The relief is what the moments lose as the hinges yield to their unbalance."""
    elastic = beam.plastic_moment * beam.per_yield_rotation
    beam.start_flexibility = 1 / (elastic * steel[beam.block].tangent.at[beam.lane])
    beam.end_flexibility = 1 / (elastic * steel[beam.block].tangent.at[beam.lane + 1])
    beam.start_stiffness, beam.coupled_stiffness, beam.end_stiffness = inverse(
        beam.near_flexibility + beam.start_flexibility,
        beam.far_flexibility,
        beam.near_flexibility + beam.end_flexibility,
    )
    beam.start_relief, beam.end_relief = _moments(
        beam, beam.start_flexibility * unbalance[beam.hinges], beam.end_flexibility * unbalance[beam.hinges + 1]
    )


@kernel
def stiffen(beams: Array, steel: Array, unbalance: Array, matrix: Matrix) -> None:
    """Add the beams' tangents to the matrix, with their hinges condensed."""
    for beam in beams:
        _condense(beam, steel, unbalance)
        start_start, start_end, end_end, start_sway, end_sway, sway_sway = joint_stiffness(
            beam, beam.start_stiffness, beam.coupled_stiffness, beam.end_stiffness
        )
        at_start, at_end, shear = joint_forces(beam, beam.start_relief, beam.end_relief)

        start = matrix.band[beam.start, 0]
        start.rise_rise += sway_sway
        start.rise_turn += start_sway
        start.turn_turn += start_start
        between = matrix.band[beam.start, beam.band]
        between.rise_rise -= sway_sway
        between.rise_turn += end_sway
        between.turn_rise -= start_sway
        between.turn_turn += start_end
        end = matrix.band[beam.end, 0]
        end.rise_rise += sway_sway
        end.rise_turn -= end_sway
        end.turn_turn += end_end

        matrix.border[beam.start, LOAD].rise += shear
        matrix.border[beam.start, LOAD].turn += at_start
        matrix.border[beam.end, LOAD].rise -= shear
        matrix.border[beam.end, LOAD].turn += at_end


@kernel
def follow(beams: Array, unbalance: Array, move: Array) -> None:
    """Write the hinges' moves, once those of the joints are known."""
    for beam in beams:
        at_start, at_end = _moments(beam, *_rotations(beam, move))
        move[beam.hinges] = beam.start_flexibility * (unbalance[beam.hinges] + at_start - beam.start_relief)
        move[beam.hinges + 1] = beam.end_flexibility * (unbalance[beam.hinges + 1] + at_end - beam.end_relief)
