"""What is shaken, and the results for it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.methods.drift.settings import damping_ratio_of
from infillnet.methods.drift.structures import Structures
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array


class Subjects(NamedTuple):
    """The frames of a table, or one direction of a building."""

    frames: FrameTable
    settings: Settings
    damping_percent: float
    masses_t: Array | None = None
    """Of the floors, where they are not those of the gravity load."""

    @property
    def damping_ratio(self) -> float:
        return damping_ratio_of(self.damping_percent)

    def part(self, rows: Array) -> "Subjects":
        return self._replace(frames=self.frames[rows])

    def by_shape(self) -> list[Structures]:
        return Structures.of(self.frames, self.settings, self.masses_t)


def first_rows(subjects: Sequence[Subjects], records: int) -> Array:
    """Where the results of each begin, and last their number. Each frame's records follow each other."""
    return records * np.cumsum([0, *(len(own.frames) for own in subjects)])
