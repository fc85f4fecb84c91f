"""Where frames have walls that carry load, and which kind of laboratory specimen that makes each of them like."""

from dataclasses import dataclass

import numpy as np

from infillnet.mechanics.openings import OPENINGS
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.storeys import has_open_ground_storey, over_members
from infillnet.support.arrays import Array, Values

_NAMES = ("infill_thickness_mm", "opening_ratio")


@dataclass(frozen=True)
class WallLayout:
    """The walls of many frames."""

    frames: Values
    settings: Settings

    def _carries(self, values: Values) -> Array:
        return (values["infill_thickness_mm"] > 0) & (OPENINGS[self.settings.opening](values["opening_ratio"]) > 0)

    @property
    def _storey_bits(self) -> Array:
        """For each frame, a number whose bits, from the lowest, say which storeys have a strut."""

        def of_grids(grids: Values) -> Array:
            walled = np.asarray(self._carries(grids).any(axis=1))
            return 2 ** np.arange(len(walled)) @ walled

        regular = (2 ** self.frames["storeys"].astype(np.int64) - 1) * self._carries(self.frames)
        bits = over_members(self.frames, _NAMES, regular, of_grids)
        return bits & ~(self.frames["open_ground_storey"] > 0).astype(np.int64)

    def has_strut_in(self, storey: Array) -> Array:
        """Whether each frame has a strut in its given storey, counted from 1."""
        return (self._storey_bits >> np.nan_to_num(storey - 1).astype(np.int64)) & 1 == 1

    @property
    def has_open_ground_storey(self) -> Array:
        bits = self._storey_bits
        return has_open_ground_storey(self.frames) | ((bits > 0) & (bits & 1 == 0))

    @property
    def has_open_upper_storey(self) -> Array:
        bits = self._storey_bits
        return (bits > 0) & (bits | 1 != 2 ** self.frames["storeys"].astype(np.int64) - 1)

    @property
    def largest_opening(self) -> Array:
        """The largest opening of any wall, as a share of its panel."""

        def in_walls(values: Values) -> Array:
            return values["opening_ratio"] * (values["infill_thickness_mm"] > 0)

        return over_members(self.frames, _NAMES, in_walls(self.frames), lambda grids: in_walls(grids).max(axis=(0, 1)))

    @property
    def real_peak_factors(self) -> tuple[Array, Array]:
        """The low and the high ratio of measured to calculated peak. No specimen had an open storey."""
        opening = self.largest_opening
        is_like = {
            "untested": self.has_open_ground_storey | self.has_open_upper_storey,
            "bare": self.frames["infill_thickness_mm"] == 0,
            "opening": opening > 0,
            "solid": opening == 0,
        }
        ranges = np.array([sorted(self.settings.test_ranges.get(kind, [np.nan, np.nan])) for kind in is_like])
        low, high = ranges[np.argmax(list(is_like.values()), axis=0)].T
        return low, high
