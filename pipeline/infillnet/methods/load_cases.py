"""Frames of which some are also calculated as their mirror image, which stands for a load from the other side."""

from dataclasses import dataclass

import numpy as np

from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values

PUSHED_LEFT = "is_pushed_left"
"""Among a frame's computed quantities: whether they are those of its mirror image."""


@dataclass(frozen=True)
class LoadCases:
    """Each frame as it is, and the `mirrored` ones once more."""

    frames: FrameTable
    mirrored: Array
    """Their rows."""

    def to_calculate(self) -> FrameTable:
        """First the frames, and then the mirror images."""
        if not len(self.mirrored):
            return self.frames
        return FrameTable.joined([self.frames, self.frames[self.mirrored].mirrored()])

    def governing(self, results: Values) -> tuple[Array | slice, dict[str, Array]]:
        """For each frame, the case with the lower capacity, and `PUSHED_LEFT` if any may be a mirror image.

        A case without a result governs, since it may be lower.
        """
        if not len(self.mirrored):
            return slice(None), {}
        count = len(self.frames)
        capacity = np.nan_to_num(results["capacity_kn"], nan=-np.inf)
        is_lower = capacity[count:] < capacity[self.mirrored]
        chosen = np.arange(count)
        chosen[self.mirrored[is_lower]] = count + np.flatnonzero(is_lower)
        return chosen, {PUSHED_LEFT: chosen >= count}
