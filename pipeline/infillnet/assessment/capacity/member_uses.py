"""What the site's earthquake for a limit state asks of each member, and what the member can take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.places import View, views
from infillnet.methods.pushover.members.checks import (
    AXIAL_FAILURE,
    BEAM,
    BEAM_ROTATION,
    COLUMN,
    COLUMN_ROTATION,
    MemberChecks,
    Use,
)
from infillnet.methods.pushover.members.moments import at_moments
from infillnet.support.arrays import Array


class Worst(NamedTuple):
    """One check at its largest ratio, indexed [storey, position in the row]. NaN where it does not apply."""

    demand: Array
    capacity: Array
    end: Array
    """For a rotation: 0 at the member's lower or left end, and 1 at the other."""

    @property
    def ratio(self) -> Array:
        return self.demand / self.capacity


def _worst_until(use: Use, moments: Array) -> Use:
    """The use at its largest ratio up to each push's moment, without the axis of the steps."""
    demand, capacity = np.broadcast_arrays(use.demand, np.where(np.isinf(use.capacity), np.nan, use.capacity))
    has_come = np.arange(demand.shape[-1]) <= moments[:, None]
    step = np.where(has_come, demand / capacity, -1).argmax(axis=-1, keepdims=True)
    earlier = Use(*(np.take_along_axis(by_step, step, axis=-1)[..., 0] for by_step in (demand, capacity)))
    last = Use(at_moments(demand, moments), at_moments(capacity, moments))
    return Use(*np.where(last.ratio > earlier.ratio, last, earlier))


def _worst_of_views(use: Use, seen: Sequence[View], swaps_ends: bool = False) -> Worst:
    """From [end, storey, position, push], where the first axis may be absent, to the worst end and way."""
    both = np.array(use).reshape(2, -1, *use.demand.shape[-3:])
    of_views = []
    for view in seen:
        own = both[..., view.positions, view.push]
        of_views.append(own[:, ::-1] if swaps_ends and view.is_mirrored else own)
    demands, capacities = np.concatenate(of_views, axis=1)
    worst = np.nan_to_num(demands / capacities, nan=-1).argmax(axis=0, keepdims=True)
    demand, capacity = (np.take_along_axis(values, worst, axis=0)[0] for values in (demands, capacities))
    return Worst(demand, capacity, end=worst[0] % both.shape[1])


@dataclass(frozen=True)
class MemberUses:
    """The worst of all pushes, on the way to one limit state's demand. N, radians and drift ratios."""

    column_rotation: Worst
    beam_rotation: Worst
    shear: Worst
    thrust: Worst
    """The test that marks a column beside a strut."""
    axial_failure: Worst
    """The drift of a marked column."""
    is_beyond_the_push: bool
    """Whether a push ends before the demand, so that its demands are only lower bounds."""

    @classmethod
    def of(cls, capacity: Capacity, checks: MemberChecks, state: str) -> "MemberUses":
        moments = capacity.moments_at(capacity.direction.building.site.agr_by_limit_state[state])
        of_columns = list(views(capacity.direction, capacity.pushes, COLUMN))
        of_beams = list(views(capacity.direction, capacity.pushes, BEAM))
        uses = checks.uses(state)
        column_ends = Use(checks.response.column_rotations, uses[COLUMN_ROTATION].capacity)
        beam_ends = Use(checks.response.beam_rotations, uses[BEAM_ROTATION].capacity)
        return cls(
            column_rotation=_worst_of_views(_worst_until(column_ends, moments), of_columns),
            beam_rotation=_worst_of_views(_worst_until(beam_ends, moments), of_beams, swaps_ends=True),
            shear=_worst_of_views(_worst_until(checks.shear, moments), of_columns),
            thrust=_worst_of_views(_worst_until(checks.thrust, moments), of_columns),
            axial_failure=_worst_of_views(_worst_until(uses[AXIAL_FAILURE], moments), of_columns),
            is_beyond_the_push=bool(np.isinf(moments).any()),
        )

    @property
    def column_ratios(self) -> Array:
        """The largest of each column's checks."""
        return np.fmax.reduce([self.shear.ratio, self.axial_failure.ratio, self.column_rotation.ratio])
