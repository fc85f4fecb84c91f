"""A pushover by hand. Arrays are indexed [storey, structure], and strengths are base shears in N."""

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.members import Members
from infillnet.surrogate.features.storeys_v1.neighbours import (
    downwards_sum,
    left_and_right,
    of_storey_below,
    upwards_sum,
)

_LATE_DRIFT = 0.012  # by which the frame has yielded
_LATE_WALL_SHARE = 0.53  # of its peak, at that drift


def _soft_minimum(values: Array, sharpness: float) -> Array:
    """A rounded minimum over the first axis."""
    logs = np.log(values)
    least = logs.min(axis=0)
    return np.exp(least - np.log(np.exp(sharpness * (least - logs)).sum(axis=0)) / sharpness)


def _saturated(elastic: Array, strength: Array) -> Array:
    """A rounded minimum of an elastic force and a strength."""
    return elastic * strength / np.sqrt(elastic * elastic + strength * strength)


class Estimate:
    """The base shear at which each storey would fail, and the state of the structure at the least of these."""

    def __init__(self, members: Members, wall_peak_drift: float) -> None:
        self._members = members
        self._wall_drift = wall_peak_drift
        self.heights = members.layout.storey_heights
        self.shares = upwards_sum(members.layout.floor_forces)
        """Each storey's share of the base shear."""
        self.weight = members.loads.sum(axis=1)
        self.walls = members.walls.sum(axis=1)
        self.column_sway = members.column_sway.sum(axis=1)
        self.mixed_sway = members.mixed_sway.sum(axis=1)
        self.wall_stiffness = members.wall_stiffness.sum(axis=1)
        self.frame_stiffness = members.stiffness.sum(axis=1)
        self._add_strengths()
        self._add_forces_at_peak()
        self._add_drifts_at_peak()

    def _base_shear(self, resistance: Array, drift: float) -> Array:
        """A storey's resistance as a base shear, less what gravity takes at this drift."""
        return np.maximum(resistance - drift * self.weight, 0.15 * resistance) / self.shares

    def _add_strengths(self) -> None:
        """A storey peaks early, with its walls, or late, once its frame has yielded."""
        members = self._members
        early_sway = self._wall_drift * members.heights
        late_sway = _LATE_DRIFT * members.heights
        late_walls = _LATE_WALL_SHARE * self.walls
        self.frame_early = _saturated(members.stiffness * early_sway, members.mixed_sway).sum(axis=1)
        fixed_early = _saturated(members.fixed_stiffness * early_sway, members.column_sway).sum(axis=1)
        self.frame_late = _saturated(members.stiffness * late_sway, members.mixed_sway).sum(axis=1)
        self.early = self._base_shear(self.walls + self.frame_early, self._wall_drift)
        self.early_between_stiff_floors = self._base_shear(self.walls + fixed_early, self._wall_drift)
        self.late = self._base_shear(late_walls + self.frame_late, _LATE_DRIFT)
        self.alone = self._base_shear(late_walls + self.column_sway, _LATE_DRIFT)
        self.plastic = self._mechanisms(self._base_shear(late_walls + self.mixed_sway, _LATE_DRIFT))
        early = np.sqrt(self.early * np.minimum(self.early_between_stiff_floors, 1.5 * self.early))
        self.strengths = np.maximum(early, 0.95 * self.plastic)
        self.peak = _soft_minimum(self.strengths, sharpness=20)

    def _mechanisms(self, by_storey: Array) -> Array:
        """For each storey, the weakest sway mechanism over any run of storeys that holds it, by virtual work."""
        members = self._members
        panels = (by_storey * self.shares - self.mixed_sway) * self.heights
        joints = members.joint_moments.sum(axis=1)
        columns = members.at_centres.sum(axis=1)
        tops = (members.top_moments.sum(axis=1) + columns) / 2
        tops[-1] = joints[-1]
        feet = (members.foot_moments.sum(axis=1) + columns) / 2
        work = downwards_sum(panels + joints)
        to_top = work - joints + tops
        from_foot = feet - of_storey_below(work)
        lever = downwards_sum(self.shares * self.heights)
        lever_below = of_storey_below(lever)
        weakest = np.full_like(work, np.inf)
        for first in range(len(work)):
            runs = (to_top[first:] + from_foot[first]) / (lever[first:] - lever_below[first])  # by their last storey
            ending_here_or_above = np.minimum.accumulate(runs[::-1], axis=0)[::-1]
            np.minimum(weakest[first:], ending_here_or_above, out=weakest[first:])
        return np.maximum(weakest, 0.1 * by_storey)

    def _add_forces_at_peak(self) -> None:
        """A use is the share of a strength that the peak load takes."""
        members = self._members
        self.use = self.peak / self.strengths
        self.wall_part = self.walls / (self.walls + self.frame_late)
        wall_use = np.minimum(self.use * (2 - self.wall_part), 1)
        frame_share = 1 - self.wall_part * (1 - self.frame_early / self.frame_late)
        self.frame_use = self.use ** (1 + 2 * self.wall_part) * frame_share
        self.tension = members.tension(wall_use[:, None], self.frame_use[:, None])
        self.loads_at_peak = members.loads - self.tension
        self.strut_forces = np.maximum(*left_and_right(members.walls)) * wall_use[:, None]

    def _add_drifts_at_peak(self) -> None:
        members = self._members
        stretch = downwards_sum(self.tension * members.axial_flexibility)
        tilts = (stretch[:, :-1] - stretch[:, 1:]) / members.layout.bay_lengths
        frame_stiffness_per_bay = self.frame_stiffness / members.layout.has_beam.sum(axis=0)
        weights = members.wall_stiffness + members.layout.has_beam * frame_stiffness_per_bay[:, None]
        self.tilt = np.maximum((tilts * weights).sum(axis=1) / weights.sum(axis=1), 1e-6)
        stiffness = self.wall_stiffness + self.frame_stiffness
        self.stiffness = np.maximum(stiffness - self.weight / self.heights, 0.2 * stiffness)
        self.elastic_drift = self.peak * self.shares / (self.stiffness * self.heights) + self.tilt
        self.frame_yield_drift = self.mixed_sway / (self.frame_stiffness * self.heights)
        frame_peak_drift = np.minimum(1.5 * self.frame_yield_drift, 0.03)
        peak_drift = self.wall_part * self._wall_drift + (1 - self.wall_part) * frame_peak_drift
        plastic_drift = np.maximum(peak_drift - self.elastic_drift, 0.2 * peak_drift)
        self.drift_at_peak = self.elastic_drift + plastic_drift * self.use**4
