"""What a drawing shows of a pushover's result."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from infillnet.methods.pushover.results.shear_results import OWN_SHEAR
from infillnet.solver.frames import DRIFT_LIMIT
from infillnet.structure.limit_states import ultimate_drifts
from infillnet.structure.structure import Structure

Places = Sequence[tuple[int, int]]
"""The storey and the line of some columns, counted from 0."""


class Marks(NamedTuple):
    """What is picked out in the drawing of a frame."""

    is_pushed_left: bool = False
    failing_storey: int | None = None
    """Counted from 0."""
    flagged_columns: Places = ()
    """The column that is the first to fail in shear."""
    limiting_columns: Places = ()
    """Those of the failing storey that are the first to reach their ultimate rotation."""


NO_MARKS = Marks()


def _limiting_columns(structure: Structure, result: Mapping[str, Any]) -> Places:
    """None where a column's own shear comes first, or the end of the push does."""
    if not result.get("failing_storey") or result["shear_cause"] == OWN_SHEAR:
        return ()
    storey = int(result["failing_storey"]) - 1
    drifts = ultimate_drifts(structure)[storey]
    is_first = np.isclose(drifts, drifts.min()) & (drifts < DRIFT_LIMIT)
    return [(storey, line) for line in np.flatnonzero(is_first).tolist()]


def marks_of(structure: Structure, result: Mapping[str, Any]) -> Marks:
    """`result` is an analysed row as the user gets it, which may be empty."""
    failing = int(result["failing_storey"]) - 1 if result.get("failing_storey") else None
    is_pushed_left = result.get("push_direction") == "left"
    place = re.fullmatch(r"storey (\d+), column (\d+)", str(result.get("shear_place")))
    flagged = [(int(place[1]) - 1, int(place[2]) - 1)] if place else []
    return Marks(is_pushed_left, failing, flagged, _limiting_columns(structure, result))
