"""Checks that a frame's members fit together."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from infillnet.structure.columns import BY_NAME
from infillnet.structure.group import MEMBER_AXES, FrameGroup
from infillnet.support.arrays import Array, Values
from infillnet.tables.problems import Problems

MAX_STEEL_RATIO = 0.12


class Fault(NamedTuple):
    """Why a frame with lists is refused, and the column to correct."""

    column: str
    reason: str


class _Limit(NamedTuple):
    """What a column must stay below."""

    column: str
    values: Array
    meaning: str

    def reason(self, value: float, limit: float) -> str:
        return f"{self.column} is {value:g}; allowed: less than {self.meaning} ({limit:g})"


def _limits(values: Values, bay_beside_column: Array, storey_beside_beam: Array, thinnest: Array) -> Iterator[_Limit]:
    yield _Limit("column_depth_mm", bay_beside_column, "bay_length_mm")
    yield _Limit("beam_depth_mm", storey_beside_beam, "the storey height")
    yield _Limit("cover_mm", thinnest / 2, "half the smaller member depth")
    for member in ("column", "beam"):
        most = MAX_STEEL_RATIO * values[f"{member}_depth_mm"] * values[f"{member}_width_mm"]
        yield _Limit(f"{member}_steel_mm2", most, f"{MAX_STEEL_RATIO:.0%} of the section")


def check_regular(frames: Values, rows: Array, problems: Problems) -> None:
    """Check the frames in the mask `rows`, which have one number in each column."""

    def describe(limit: _Limit, row: int) -> str:
        return limit.reason(frames[limit.column][row], limit.values[row])

    lowest = np.minimum(frames["storey_height_mm"], frames["ground_storey_height_mm"])
    thinnest = np.minimum(frames["column_depth_mm"], frames["beam_depth_mm"])
    for limit in _limits(frames, frames["bay_length_mm"], lowest, thinnest):
        problems.add(rows & (frames[limit.column] >= limit.values), partial(describe, limit), limit.column)


def member_faults(group: FrameGroup) -> dict[int, Fault]:
    """The first fault of each frame that has one, by the frame's row."""
    lengths = group["bay_length_mm"]
    with_end_bays_twice = np.concatenate([lengths[:, :1], lengths, lengths[:, -1:]], axis=1)
    bay_beside_column = np.minimum(with_end_bays_twice[:, :-1], with_end_bays_twice[:, 1:])
    below_beam = group.storey_heights_mm[:, None]
    above_beam = np.concatenate([below_beam[1:], below_beam[-1:]])
    column_depth = group.values["column_depth_mm"].min(axis=MEMBER_AXES)
    beam_depth = group.values["beam_depth_mm"].min(axis=MEMBER_AXES)
    limits = _limits(
        group.values, bay_beside_column, np.minimum(below_beam, above_beam), np.minimum(column_depth, beam_depth)
    )
    faults: dict[int, Fault] = {}
    for limit in limits:
        if not (group.values[limit.column] >= limit.values).any():
            continue
        values, most = np.broadcast_arrays(group[limit.column], limit.values)
        runs_over = BY_NAME[limit.column].runs_over
        for storey, position, frame in np.argwhere(values >= most).tolist():
            place = f"in storey {storey + 1}, {runs_over[1].removesuffix('s')} {position + 1}, " if runs_over else ""
            reason = limit.reason(values[storey, position, frame], most[storey, position, frame])
            faults.setdefault(int(group.rows[frame]), Fault(limit.column, place + reason))
    return faults
