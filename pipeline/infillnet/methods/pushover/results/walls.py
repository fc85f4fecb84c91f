"""Where frames have walls that carry load, and which kind of laboratory specimen that makes each of them like."""

from typing import NamedTuple

import numpy as np

from infillnet.mechanics.openings import OPENINGS
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import MEMBER_AXES, POSITION_AXIS, STOREY_AXIS
from infillnet.support.arrays import Array


class WallLayout(NamedTuple):
    """The walls of many frames. The last axis of each array is the frame."""

    storey_has_strut: Array
    """Indexed [storey, frame]; false above a frame's roof."""
    has_open_ground_storey: Array
    has_open_upper_storey: Array
    largest_opening: Array
    """Of any wall, as a share of its panel."""
    real_peak_factors: Array
    """The low and the high ratio of measured to calculated peak. No specimen had an open storey."""

    @classmethod
    def of(cls, frames: FrameTable, settings: Settings) -> "WallLayout":
        most_storeys = max((group.storeys for group in frames.groups), default=1)
        storey_has_strut = np.zeros((most_storeys, len(frames)), dtype=bool)
        largest_opening = np.zeros(len(frames))
        for group in frames.groups:
            is_wall = group.values["infill_thickness_mm"] > 0
            openings = group.values["opening_ratio"]
            has_strut = is_wall & (OPENINGS[settings.opening](openings) > 0)  # a large opening leaves no strut
            storey_has_strut[: group.storeys, group.rows] = has_strut.any(axis=POSITION_AXIS)
            largest_opening[group.rows] = np.where(is_wall, openings, 0).max(axis=MEMBER_AXES)
        is_bare = frames.largest["infill_thickness_mm"] == 0
        is_declared_open = frames.largest["open_ground_storey"] > 0
        storey_has_strut[0] &= ~is_declared_open
        has_any_strut = storey_has_strut.any(axis=STOREY_AXIS)
        upper_storeys_with_strut = storey_has_strut[1:].sum(axis=STOREY_AXIS)
        has_open_ground_storey = (is_declared_open & ~is_bare) | (has_any_strut & ~storey_has_strut[0])
        has_open_upper_storey = has_any_strut & (upper_storeys_with_strut < frames.largest["storeys"] - 1)
        is_like = {
            "untested": has_open_ground_storey | has_open_upper_storey,
            "bare": is_bare,
            "opening": largest_opening > 0,
            "solid": largest_opening == 0,
        }
        ranges = np.array([sorted(settings.test_ranges.get(kind, [np.nan, np.nan])) for kind in is_like])
        first_that_fits = np.argmax(list(is_like.values()), axis=0)
        factors = ranges[first_that_fits].T
        return cls(storey_has_strut, has_open_ground_storey, has_open_upper_storey, largest_opening, factors)

    def has_strut_in(self, storey: Array) -> Array:
        """Whether each frame has a strut in its given storey, counted from 1."""
        from_zero = np.nan_to_num(storey - 1).astype(int)
        return self.storey_has_strut[from_zero, np.arange(len(storey))]
