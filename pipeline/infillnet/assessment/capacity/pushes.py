"""The pushes of one direction: under both load patterns, and both ways."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.resolved_building import Direction
from infillnet.methods.method import FAILURE
from infillnet.methods.pushover.results.columns import reached_part
from infillnet.structure.buildings import with_floor_forces
from infillnet.structure.curve import Curve
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError

FIRST_MODE = "first-mode"
UNIFORM = "uniform"


class Push(NamedTuple):
    """One load pattern, one way."""

    pattern: str
    way: str
    shape: Array
    """The floor forces are masses*shape."""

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
    mirrored = variants.mirrored()
    return FrameTable.joined(
        [with_floor_forces(mirrored if push.way == "left" else variants, masses_t * push.shape) for push in pushes]
    )


@dataclass(frozen=True)
class Pushed:
    """What each push of a direction gave."""

    pushes: list[Push]
    rows: FrameTable
    computed: Values
    curves: list[Curve]
    """Up to near collapse."""
    cautions: set[str]
    """The codes of the method's warnings."""

    @classmethod
    def of(cls, direction: Direction) -> "Pushed":
        """Raises `InputError` if a push has no result."""
        method = direction.method.with_curves()
        pushes = pushes_of(direction)
        rows = rows_to_push(direction.as_one_row, direction.building.masses_t, pushes)
        computed = method.analyze(rows)
        for push, failure in zip(pushes, computed[FAILURE], strict=True):
            if failure:
                raise InputError(f"under {push}, {failure}")
        results, warnings = method.present(rows, computed)
        curves = [reached_part(results, push).without_springback() for push in range(len(pushes))]
        return cls(pushes, rows, computed, curves, {warning.code for warning in warnings if warning.rows.any()})
