"""Pushes that go on to the drift limit, so that one analysis serves every level and any wrap."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.assessment.capacity.pushes import Push, rows_to_push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.rotations import ultimate_rotation
from infillnet.methods.pushover.analysis.curves import Curves, has_fallen
from infillnet.methods.pushover.analysis.outcome import failure_reasons
from infillnet.methods.pushover.analysis.solver_input import frames_of
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.checks import STOREY, STOREY_DRIFT, Kind, MemberChecks
from infillnet.methods.pushover.members.events import moments_reaching
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS, Level
from infillnet.methods.pushover.members.moments import at_moments, first_moments
from infillnet.methods.pushover.members.response import Response
from infillnet.solver.frames import AT_DRIFT_LIMIT, Ending
from infillnet.structure.curve import Curve
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

CRUSHING = Kind(STOREY, "crushing", is_brittle=True)
STRENGTH_LOST = Kind(STOREY, "strength_lost", is_brittle=False)
NO_CONVERGENCE = Kind(STOREY, "no_convergence", is_brittle=False)
"""How a push may end before the drift limit. Every limit state that it has not reached lies there."""


@dataclass(frozen=True)
class Pushed:
    """Some pushes of a group. Arrays end in the axis [push]."""

    case: PushoverCase
    """Of the whole group."""
    response: Response
    endings: Array
    step_counts: Array

    @cached_property
    def curves(self) -> Curves:
        heights_mm = self.case.structure.storey_heights_mm[:, self.response.pushes]
        return Curves(self.response.base_shear / 1000, self.response.drifts, heights_mm)

    def curve(self, push: int, up_to_mm: float) -> Curve:
        steps = slice(self.step_counts[push])
        whole = Curve(self.curves.roof[push, steps], self.curves.shear[push, steps])
        return whole.up_to_roof(up_to_mm).without_springback()

    @cached_property
    def _spent_moments(self) -> Array:
        """When a storey has the drift that its columns could take unconfined and between rigid beams.

        The demand rule reads the curve there. So it asks the same of a building whatever its stirrups, its wraps and
        its knowledge level are, and none of them can lower an agR.
        """
        structure = self.case.structure
        clear_mm = structure.clear_heights_mm
        rotations = ultimate_rotation(
            structure.columns,
            structure.column_loads_n,
            clear_mm / 2,
            0.0,
            structure.has_seismic_detailing,
            OF_RESULT_COLUMNS.rotation_factor,
        )
        drifts = (rotations * clear_mm).min(axis=1) / structure.storey_heights_mm
        return first_moments(drifts[:, self.response.pushes, None] - self.response.drifts).min(axis=0)

    @property
    def residual_shares(self) -> Array:
        """The load that is left when the columns are spent, over the peak."""
        curves = self.curves
        return at_moments(curves.shear, np.maximum(self._spent_moments, curves.peak)) / curves.peak_kn

    @property
    def failing_storeys(self) -> Array:
        """The one with the largest drift once the load has fallen and the columns are spent, counted from 0."""
        is_down = has_fallen(self.curves.shear)
        fall = np.where(is_down.any(axis=1), is_down.argmax(axis=1), np.inf)
        return at_moments(self.response.drifts, np.maximum(self._spent_moments, fall)).argmax(axis=0)

    @property
    def failures(self) -> Array:
        """Why each push has no result, or an empty text. One that is stuck beyond its columns' capacity has one."""
        got_far_enough = (self.endings == Ending.NOT_CONVERGED) & np.isfinite(self._spent_moments)
        return np.where(got_far_enough, "", failure_reasons(self.endings))

    @cached_property
    def _end_moments(self) -> dict[Kind, Array]:
        """Each push's last step, under the way in which it ended and at the storey that drifts most."""
        drifts = self.response.drifts[..., -1]
        is_largest = np.arange(len(drifts))[:, None] == drifts.argmax(axis=0)
        is_at_limit = drifts.max(axis=0) >= AT_DRIFT_LIMIT
        is_crushed = self.endings == Ending.COLUMN_CRUSHED
        has_no_strength = ~is_at_limit & (self.endings == Ending.PEAK_PASSED)
        ends = {STOREY_DRIFT: is_at_limit, CRUSHING: is_crushed, STRENGTH_LOST: has_no_strength}
        ends[NO_CONVERGENCE] = ~(is_at_limit | is_crushed | has_no_strength)
        return {kind: np.where(is_largest & own, self.step_counts - 1, np.inf)[:, None] for kind, own in ends.items()}

    def checked(self, level: Level) -> MemberChecks:
        return MemberChecks(Capacities(self.case, level), self.response)

    def moments(self, checks: MemberChecks, state: str) -> dict[Kind, Array]:
        """When each member reaches a limit state, and when each push ends."""
        moments = moments_reaching(checks, state)
        for kind, at_the_end in self._end_moments.items():
            moments[kind] = np.minimum(moments.get(kind, np.inf), at_the_end)
        return moments


def pushed_in_parts(direction: Direction, rows: FrameTable) -> Iterator[Pushed]:
    """Rows of the direction's shape, a few at a time and in their order."""
    from infillnet.solver.push import histories  # a bad file must be refused without loading Numba

    (group,) = rows.groups
    case = direction.method.case_of(group)
    for pushes, history in histories(frames_of(case, until=None)):
        yield Pushed(case, Response.of(case.structure, pushes, history), history.endings, history.step_counts)


def pushed_as_entered(direction: Direction, pushes: list[Push]) -> Pushed:
    """Raises `InputError` if a push has no result."""
    parts = list(pushed_in_parts(direction, rows_to_push(direction.as_one_row, direction.building.masses_t, pushes)))
    pushed = Pushed(
        parts[0].case,
        Response.joined([part.response for part in parts]),
        np.concatenate([part.endings for part in parts]),
        np.concatenate([part.step_counts for part in parts]),
    )
    for push, failure in zip(pushes, pushed.failures, strict=True):
        if failure:
            raise InputError(f"under {push}, {failure}")
    return pushed
