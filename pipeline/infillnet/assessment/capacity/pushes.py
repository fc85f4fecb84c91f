"""The pushes of one direction: under both load patterns, and both ways."""

from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.resolved_building import Direction
from infillnet.structure.buildings import with_each_frame_mirrored, with_floor_forces
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array

FIRST_MODE = "first-mode"
UNIFORM = "uniform"


class Push(NamedTuple):
    """One load pattern, one way."""

    pattern: str
    way: str
    shape: Array
    """The floor forces are masses*shape."""

    @property
    def is_mirrored(self) -> bool:
        """A push to the left is one to the right on each frame's mirror image."""
        return self.way == "left"

    def __str__(self) -> str:
        return f"the {self.pattern} load to the {self.way}"


def pushes_of(direction: Direction) -> list[Push]:
    """Those that can differ from each other."""
    levels_m = direction.building.levels_m
    shapes = {FIRST_MODE: levels_m / levels_m[-1]}
    if len(levels_m) > 1:
        shapes[UNIFORM] = np.ones(len(levels_m))
    ways = ("right", "left") if direction.frames.is_asymmetric.any() else ("right",)
    return [Push(pattern, way, shape) for pattern, shape in shapes.items() for way in ways]


def rows_to_push(variants: FrameTable, masses_t: Array, pushes: list[Push]) -> FrameTable:
    """Every variant of a building's row under the first push, then under the next."""
    mirrored = with_each_frame_mirrored(variants) if any(push.is_mirrored for push in pushes) else variants
    return FrameTable.joined(
        [with_floor_forces(mirrored if push.is_mirrored else variants, masses_t * push.shape) for push in pushes]
    )
