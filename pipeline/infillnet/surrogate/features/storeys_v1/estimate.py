"""A pushover by hand. Arrays are indexed [storey, structure], and strengths are base shears in N."""

from typing import Any

import numpy as np

from infillnet.structure.structure import left_and_right, of_storey_below
from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.members import Members, downwards_sum, upwards_sum

LATE_DRIFT = 0.012
_LATE_WALL_SHARE = 0.53  # of its peak, at that drift


def soft_minimum(values: Array, sharpness: float) -> Array:
    """A rounded minimum over the first axis."""
    logs = np.log(values)
    least = logs.min(axis=0)
    return np.exp(least - np.log(np.exp(sharpness * (least - logs)).sum(axis=0)) / sharpness)


def _saturated(elastic: Array, strength: Array) -> Array:
    return elastic * strength / np.sqrt(elastic * elastic + strength * strength)


class Estimate:
    """The base shear at which each storey would fail, and the state of the structure at the least of these."""

    def __init__(self, members: Members, k: dict[str, Any]) -> None:
        self.members, structure, self.wall_drift = members, members.structure, k["wall_peak_drift"]
        self.heights, self.shares = structure.storey_heights_mm, upwards_sum(structure.floor_forces)
        self.weight, self.walls = members.loads.sum(axis=1), members.walls.sum(axis=1)
        self.column_sway, self.mixed_sway = members.column_sway.sum(axis=1), members.mixed_sway.sum(axis=1)
        self.wall_stiffness, self.frame_stiffness = members.wall_stiffness.sum(axis=1), members.stiffness.sum(axis=1)
        self._add_strengths()
        self._add_state_at_peak()

    def _base_shear(self, resistance: Array, drift: float) -> Array:
        """A storey's resistance as a base shear, less what gravity takes at this drift."""
        return np.maximum(resistance - drift * self.weight, 0.15 * resistance) / self.shares

    def _add_strengths(self) -> None:
        members, early_sway = self.members, self.wall_drift * self.members.heights
        self.frame_early = _saturated(members.stiffness * early_sway, members.mixed_sway).sum(axis=1)
        fixed_early = _saturated(members.fixed_stiffness * early_sway, members.column_sway).sum(axis=1)
        self.frame_late = _saturated(members.stiffness * (LATE_DRIFT * members.heights), members.mixed_sway).sum(axis=1)
        self.early = self._base_shear(self.walls + self.frame_early, self.wall_drift)
        self.early_between_stiff_floors = self._base_shear(self.walls + fixed_early, self.wall_drift)
        self.late = self._base_shear(_LATE_WALL_SHARE * self.walls + self.frame_late, LATE_DRIFT)
        self.alone = self._base_shear(_LATE_WALL_SHARE * self.walls + self.column_sway, LATE_DRIFT)
        self.plastic = self._mechanisms(self._base_shear(self.mixed_sway + _LATE_WALL_SHARE * self.walls, LATE_DRIFT))
        early = np.sqrt(self.early * np.minimum(self.early_between_stiff_floors, 1.5 * self.early))
        self.strengths = np.maximum(early, 0.95 * self.plastic)
        self.peak = soft_minimum(self.strengths, 20)

    def _mechanisms(self, by_storey: Array) -> Array:
        """For each storey, the weakest sway mechanism over any run of storeys that holds it."""
        members, heights = self.members, self.heights
        panels = (by_storey * self.shares - self.mixed_sway) * heights
        joints, tops, feet = (m.sum(axis=1) for m in (members.joint_moments, members.top_moments, members.foot_moments))
        tops, feet = (tops + members.at_centres.sum(axis=1)) / 2, (feet + members.at_centres.sum(axis=1)) / 2
        tops[-1] = joints[-1]
        work, lever = downwards_sum(panels + joints), downwards_sum(self.shares * heights)
        to_top, from_foot, lever_below = work - joints + tops, feet - of_storey_below(work), of_storey_below(lever)
        weakest = np.full_like(work, np.inf)
        for first in range(len(heights)):
            runs = (to_top[first:] + from_foot[first]) / (lever[first:] - lever_below[first])
            np.minimum(weakest[first:], np.minimum.accumulate(runs[::-1], axis=0)[::-1], out=weakest[first:])
        return np.maximum(weakest, 0.1 * by_storey)

    def _add_state_at_peak(self) -> None:
        members, structure = self.members, self.members.structure
        self.use = self.peak / self.strengths
        self.wall_part = self.walls / (self.walls + self.frame_late)
        wall_use = np.minimum(self.use * (2 - self.wall_part), 1)
        self.frame_use = self.use ** (1 + 2 * self.wall_part) * (
            1 - self.wall_part * (1 - self.frame_early / self.frame_late)
        )
        self.tension = members.tension(wall_use[:, None], self.frame_use[:, None])
        self.loads_at_peak = members.loads - self.tension
        self.strut_forces = np.maximum(*left_and_right(members.walls)) * wall_use[:, None]
        stretch = downwards_sum(self.tension * members.axial_flexibility)
        tilts = (stretch[:, :-1] - stretch[:, 1:]) / structure.bay_lengths_mm
        weights = (
            members.wall_stiffness + members.has_beam * (self.frame_stiffness / members.has_beam.sum(axis=0))[:, None]
        )
        self.tilt = np.maximum((tilts * weights).sum(axis=1) / weights.sum(axis=1), 1e-6)
        stiffness = self.wall_stiffness + self.frame_stiffness
        self.stiffness = np.maximum(stiffness - self.weight / self.heights, 0.2 * stiffness)
        self.elastic_drift = self.peak * self.shares / (self.stiffness * self.heights) + self.tilt
        self.frame_yield_drift = self.mixed_sway / (self.frame_stiffness * self.heights)
        peak_drift = self.wall_part * self.wall_drift + (1 - self.wall_part) * np.minimum(
            1.5 * self.frame_yield_drift, 0.03
        )
        self.drift_at_peak = (
            self.elastic_drift + np.maximum(peak_drift - self.elastic_drift, 0.2 * peak_drift) * self.use**4
        )
