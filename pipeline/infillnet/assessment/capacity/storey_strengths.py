"""The shear that each storey can carry by itself. Arrays are indexed [storey], in kN and at mean strengths."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.mechanics.column_shear import sezen_moehle_shear
from infillnet.mechanics.sections import plastic_moment
from infillnet.mechanics.seismic import storey_shears
from infillnet.mechanics.wraps import wrap_ties
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.checks import COLUMN_SHEAR, MemberChecks
from infillnet.methods.pushover.members.events import first_event
from infillnet.methods.pushover.members.levels import EXPECTED
from infillnet.methods.pushover.members.moments import at_moments
from infillnet.structure.structure import left_and_right, of_storey_above, of_storey_below
from infillnet.support.arrays import Array


def _column_shears_n(capacities: Capacities) -> tuple[Array, Array]:
    """Each column's shear once it has yielded, and its resistance to shear.

    Where the beams are the weaker, the shear lies between what they let through and what the column's own hinges
    take, depending on the neighbouring storeys. It is taken halfway.
    """
    structure = capacities.structure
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
    ties = capacities.stirrup_ties + wrap_ties(structure.wraps)
    resistance_n = capacities.shear_factors * sezen_moehle_shear(columns, ties, loads_n, clear_mm / 2)
    return (hinging_n + let_through_n) / 2, resistance_n


def hand_strengths(case: PushoverCase) -> tuple[Array, Array]:
    """Each storey's strength, and the walls' share of it, which the stirrups do not change.

    The walls are at their peak, and the columns yield or fail in shear.
    """
    yielding_n, resistance_n = _column_shears_n(Capacities(case, EXPECTED))
    walls_kn = case.wall_strengths_kn
    columns_kn = np.minimum(yielding_n, resistance_n).sum(axis=1) / 1000
    return walls_kn + columns_kn, walls_kn / (walls_kn + yielding_n.sum(axis=1) / 1000)


@dataclass(frozen=True)
class StoreyStrengths:
    """The hand strengths, brought in line with the pushover."""

    strengths_kn: Array
    carried_kn: Array
    """Each storey's shear when the building reaches its peak, or a column fails in shear."""
    governing: int
    """The storey that sets that limit, counted from 0."""

    @classmethod
    def of(cls, by_hand_kn: Array, capacity: Capacity, expected: MemberChecks, push: int) -> "StoreyStrengths":
        """The governing storey holds what it carried in this push, and no other holds less than it carried.

        Where the hand strength of the governing storey was too high, that of the others is lowered in proportion.
        """
        curves = capacity.pushed.curves
        base_shear_kn = curves.peak_kn[push]
        governing = int(capacity.pushed.failing_storeys[push])
        sheared = first_event({COLUMN_SHEAR: expected.shear.first_moments}, push)
        if sheared and sheared.moment <= curves.peak[push]:
            (base_shear_kn,) = at_moments(curves.shear[[push]], np.array([sheared.moment]))
            governing = sheared.storey
        shears = storey_shears(capacity.direction.building.masses_t * capacity.pushes[push].shape)
        carried_kn = base_shear_kn * shears / shears[0]
        reduction = min(carried_kn[governing] / by_hand_kn[governing], 1)
        strengths_kn = np.maximum(reduction * by_hand_kn, carried_kn)
        strengths_kn[governing] = carried_kn[governing]
        return cls(strengths_kn, carried_kn, governing)
