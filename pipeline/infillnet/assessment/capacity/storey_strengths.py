"""The shear that each storey can carry by itself. Arrays are indexed [frame, storey] or [storey], in kN."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.sections import plastic_moment, undegraded_shear_resistance
from infillnet.mechanics.seismic import storey_shears
from infillnet.structure.structure import Structure, left_and_right, of_storey_above, of_storey_below
from infillnet.support.arrays import Array


def _column_shears_n(structure: Structure) -> tuple[Array, Array]:
    """Each column's shear once it has yielded, and its resistance to shear.

    Where the beams are the weaker, the shear lies between what they let through and what the column's own hinges
    take, depending on the neighbouring storeys. It is taken halfway.
    """
    columns = structure.columns
    loads_n = structure.column_loads_n
    clear_mm = structure.clear_heights_mm
    hinging_n = 2 * plastic_moment(columns, loads_n) / clear_mm
    column_moments = hinging_n * structure.storey_heights_mm[:, None] / 2  # like the beams', at the joint's centre
    beam_moments = structure.beam_moments_nmm * structure.bay_lengths_mm / structure.clear_lengths_mm
    left, right = left_and_right(np.where(structure.is_gap, 0.0, beam_moments))
    share_at_top = np.minimum((left + right) / (column_moments + of_storey_above(column_moments)), 1)
    share_at_foot = of_storey_below(share_at_top)
    share_at_foot[0] = 1  # the foundation holds any moment
    let_through_n = hinging_n * (share_at_top + share_at_foot) / 2
    stirrups = structure.stirrups_mm2_per_m
    resistance_n = undegraded_shear_resistance(columns, stirrups, loads_n, clear_mm / 2)
    return (hinging_n + let_through_n) / 2, np.where(stirrups > 0, resistance_n, np.inf)


def hand_strengths(direction: Direction) -> tuple[Array, Array]:
    """Each frame's strengths, and the walls' share of each storey's strength, which the stirrups do not change.

    The walls are at their peak, and the columns yield or fail in shear.
    """
    yielding_n, resistance_n = _column_shears_n(Structure.of(direction.as_one_row.frame(0)))
    first_lines = np.cumsum([0, *(case.structure.bays + 1 for case in direction.cases[:-1])])
    columns_kn = np.add.reduceat(np.minimum(yielding_n, resistance_n), first_lines, axis=1).T / 1000
    walls_kn = np.array([case.wall_strengths_kn for case in direction.cases])
    all_walls_kn = walls_kn.sum(axis=0)
    return walls_kn + columns_kn, all_walls_kn / (all_walls_kn + yielding_n.sum(axis=1) / 1000)


@dataclass(frozen=True)
class StoreyStrengths:
    """The hand strengths, brought in line with the pushover."""

    of_frames_kn: Array
    carried_kn: Array
    """Each storey's shear when the building reaches its peak, or a column fails in shear."""
    governing: int
    """The storey that sets that limit, counted from 0."""

    @classmethod
    def of(cls, of_frames_kn: Array, peak: Limit, masses_t: Array) -> "StoreyStrengths":
        """The governing storey holds what it carried, and no other holds less than it carried.

        Where the hand strength of the governing storey was too high, that of the others is lowered in proportion.
        """
        shears = storey_shears(masses_t * peak.push.shape)
        carried_kn = peak.strength_kn * shears / shears[0]
        governing = peak.storey - 1
        by_hand_kn = of_frames_kn.sum(axis=0)
        reduction = min(carried_kn[governing] / by_hand_kn[governing], 1)
        strengths_kn = np.maximum(reduction * by_hand_kn, carried_kn)
        strengths_kn[governing] = carried_kn[governing]
        return cls(of_frames_kn * strengths_kn / by_hand_kn, carried_kn, governing)
