"""`FrameGroup`, the one form of a frame: frames of one shape, with a value for each of their members."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from infillnet.structure.columns import BAYS, BY_NAME, STOREYS
from infillnet.support.arrays import Array, Real

STOREY_AXIS = 0
POSITION_AXIS = 1
MEMBER_AXES = (STOREY_AXIS, POSITION_AXIS)
FLOOR_FORCES = "floor_forces"
"""The lateral load on each floor, in any unit. No user's table has it; without it, or as NaN, it is a triangle."""
JACKET = "<jacket>"
WRAP = "<wrap>"
"""How the names of a retrofit's values start, unlike any that a user would give to a column of their own."""
OF_THE_WHOLE_FRAME = ("bays", "storeys", "ground_storey_height_mm", "open_ground_storey")


def member_shape(name: str, storeys: int, bays: int) -> tuple[int, int]:
    """How many values a column has upwards and across.

    One that takes no list, such as the concrete's strength, has a value for each column line, because the frames of a
    building may differ in it.
    """
    if name == FLOOR_FORCES:
        return storeys, 1
    if name.startswith((JACKET, WRAP)):
        return storeys, bays + 1
    if name in OF_THE_WHOLE_FRAME or name not in BY_NAME:
        return 1, 1
    runs_over = BY_NAME[name].runs_over
    if runs_over == (STOREYS,):
        return storeys, 1
    upwards = storeys if STOREYS in runs_over else 1
    across = bays if BAYS in runs_over else bays + 1
    return upwards, across


@dataclass(frozen=True, eq=False)
class FrameGroup:
    """Frames with the same numbers of storeys and bays. `group[name]` is indexed [storey, position, frame].

    Storeys count from the ground, and bays and column lines from the left. The group of a single frame may lack the
    last axis, so that one formula serves one frame and many.

    The values are those entered: `ground_storey_height_mm` and `open_ground_storey` still overrule the ground storey's.
    """

    rows: Array
    """Where its frames stand in their table."""
    storeys: int
    bays: int
    values: Mapping[str, Array]
    """The same arrays, but an axis along which nothing differs may have the length 1. That saves work."""

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __getitem__(self, name: str) -> Array:
        values = self.values[name]
        shape = (*member_shape(name, self.storeys, self.bays), *self.rows.shape)
        return values if values.shape == shape else np.broadcast_to(values, shape)

    @property
    def storey_heights_mm(self) -> Array:
        """Indexed [storey, frame], with the ground storey's own height."""
        heights = self["storey_height_mm"][:, 0].copy()
        heights[0] = self.values["ground_storey_height_mm"][0, 0]
        return heights

    @property
    def wall_thicknesses_mm(self) -> Array:
        """Of each panel, with 0 in an open ground storey."""
        thicknesses = self["infill_thickness_mm"].copy()
        thicknesses[0] = np.where(self.values["open_ground_storey"][0] == 0, thicknesses[0], 0)
        return thicknesses

    def largest(self, name: str) -> Real:
        """Each frame's largest value in a column. NaN, as for the masonry of an empty panel, does not count."""
        return np.fmax.reduce(self.values[name], axis=MEMBER_AXES)

    def differs(self, name: str) -> Real:
        """For each frame, whether its members differ in a column."""
        return np.fmin.reduce(self.values[name], axis=MEMBER_AXES) < self.largest(name)

    def as_entered(self, name: str) -> float | list[Any]:
        """A single frame's column as a user would enter it: a number, or a list where its members differ."""
        return shortest_list(name, self[name].tolist()) if self.differs(name) else float(self.largest(name))

    def with_values(self, changes: Mapping[str, Array]) -> "FrameGroup":
        return replace(self, values={**self.values, **changes})

    def astype(self, dtype: type) -> "FrameGroup":
        return self.with_values({name: values.astype(dtype) for name, values in self.values.items()})

    def part(self, frames: Array | int) -> "FrameGroup":
        """The frames at these positions in the group. One position gives a single frame, without the last axis."""
        values = {name: values.take(frames, axis=-1) for name, values in self.values.items()}
        return replace(self, rows=self.rows[frames], values=values)


def shortest_list(name: str, members: list[list[float]]) -> list[Any]:
    """The shortest list that stands for a column's values by storey and position, with None for NaN."""
    storeys = [[None if math.isnan(entry) else entry for entry in storey] for storey in members]
    if name in BY_NAME and STOREYS not in BY_NAME[name].runs_over:
        return storeys[0]
    if all(storey == storeys[0] for storey in storeys):
        return storeys[:1]
    return [storey[0] if len(set(storey)) == 1 else storey for storey in storeys]
