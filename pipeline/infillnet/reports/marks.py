"""What a drawing shows of a pushover's result."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from infillnet.methods.pushover.shear_results import STRUT_THRUST
from infillnet.structure.structure import Structure


class Marks(NamedTuple):
    """Storeys and column lines count from 0."""

    is_pushed_left: bool = False
    critical_storey: int | None = None
    flagged_columns: tuple[tuple[int, int], ...] = ()
    """The storey and the line of each column that may be the first to fail in shear."""


NO_MARKS = Marks()


def _flagged_columns(structure: Structure, result: Mapping[str, Any]) -> tuple[tuple[int, int], ...]:
    """An analysis names the column. A network names only the storey, so all that could be meant are flagged."""
    if not result.get("shear_place"):
        return ()
    storey, *lines = (int(number) - 1 for number in re.findall(r"\d+", result["shear_place"]))
    walls = np.flatnonzero(structure.walls.thickness[storey] > 0)
    if not lines and result["shear_cause"] == STRUT_THRUST:
        lines = np.union1d(walls, walls + 1).tolist()
    return tuple((storey, line) for line in lines or range(structure.bays + 1))


def marks_of(structure: Structure, result: Mapping[str, Any]) -> Marks:
    """`result` is a row as the user gets it, which may be empty."""
    critical = int(result["critical_storey"]) - 1 if result.get("critical_storey") else None
    return Marks(result.get("push_direction") == "left", critical, _flagged_columns(structure, result))
