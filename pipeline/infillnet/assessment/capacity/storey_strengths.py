"""The shear that each storey can carry by itself. Arrays are indexed [frame, storey] or [storey], in kN."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.sections import plastic_moment, undegraded_shear_resistance
from infillnet.structure.structure import Structure, left_and_right, of_storey_above, of_storey_below
from infillnet.support.arrays import Array, row_of


def _column_shears_n(structure: Structure) -> tuple[Array, Array]:
    """Each column's shear once it has yielded, and its resistance to shear.

    Where the beams are the weaker, the shear lies between what they let through and what the column's own hinges
    take, depending on the neighbouring storeys. It is taken halfway.
    """
    columns, loads, clear = structure.columns, structure.column_loads_n, structure.clear_heights_mm
    hinging = 2 * plastic_moment(columns, loads) / clear
    at_joint = hinging * structure.storey_heights_mm[:, None] / 2
    beams = structure.beam_moments_nmm * structure.bay_lengths_mm / structure.clear_lengths_mm * ~structure.is_gap
    at_top = np.minimum(np.add(*left_and_right(beams)) / (at_joint + of_storey_above(at_joint)), 1)
    at_foot = np.vstack([np.ones_like(at_top[:1]), of_storey_below(at_top)[1:]])
    stirrups = structure.stirrups_mm2_per_m
    resistance = np.where(stirrups > 0, undegraded_shear_resistance(columns, stirrups, loads, clear / 2), np.inf)
    return hinging * (2 + at_top + at_foot) / 4, resistance


@dataclass(frozen=True)
class HandStrengths:
    """The walls at their peak, and the columns when they yield or fail in shear."""

    walls_kn: Array
    columns_kn: Array
    wall_shares: Array
    """The walls' share of each storey's strength. The stirrups do not change it."""

    @classmethod
    def of(cls, direction: Direction) -> "HandStrengths":
        yielding, resistance = _column_shears_n(Structure.of(row_of(direction.as_one_row, 0)))
        first_lines = np.cumsum([0, *(case.structure.bays + 1 for case in direction.cases[:-1])])
        columns = np.add.reduceat(np.minimum(yielding, resistance), first_lines, axis=1).T / 1000
        walls = np.array([case.wall_strengths_kn for case in direction.cases])
        return cls(walls, columns, walls.sum(axis=0) / (walls.sum(axis=0) + yielding.sum(axis=1) / 1000))


@dataclass(frozen=True)
class StoreyStrengths:
    """The hand strengths, brought in line with the pushover."""

    of_frames_kn: Array
    carried_kn: Array
    """Each storey's shear when the building reaches its peak, or a column fails in shear."""
    governing: int
    """The storey that sets that limit, counted from 0."""

    @classmethod
    def of(cls, hand: HandStrengths, carried_kn: Array, governing: int) -> "StoreyStrengths":
        """The governing storey holds what it carried, and no other holds less than it carried.

        Where the hand strength of the governing storey was too high, that of the others is lowered in proportion.
        """
        of_frames = hand.walls_kn + hand.columns_kn
        by_hand = of_frames.sum(axis=0)
        strengths = np.maximum(by_hand * min(carried_kn[governing] / by_hand[governing], 1), carried_kn)
        strengths[governing] = carried_kn[governing]
        return cls(of_frames * strengths / by_hand, carried_kn, governing)
