"""Frames whose members differ: a column's value for each member, as a grid.

A column `name` holds one float for each frame. Where some frame's members differ in it, the `GridColumn`
`grid_key(name)` stands beside it. Its cell is None for a frame with one value. Otherwise it is an array indexed
[storey, position from the left], and the float under `name` is only the largest entry. A grid of storey heights
includes the ground storey.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from infillnet.structure.columns import BAYS, BY_NAME, COLUMNS, STOREYS
from infillnet.structure.grid_column import GridColumn
from infillnet.support.arrays import Array, Real, Values, length_of, take

_SUFFIX = "[]"


def grid_key(name: str) -> str:
    return name + _SUFFIX


def names_with_grids(keys: Iterable[str]) -> list[str]:
    return [key.removesuffix(_SUFFIX) for key in keys if key.endswith(_SUFFIX)]


def grid_shape(name: str, storeys: int, bays: int) -> tuple[int, int]:
    """The shape of a column's grid. An axis that the column does not run over has the length 1."""
    runs_over = BY_NAME[name].runs_over
    positions = bays if BAYS in runs_over else bays + 1 if COLUMNS in runs_over else 1
    return storeys if STOREYS in runs_over else 1, positions


def as_entered(name: str, grid: list[list[float]]) -> list[Any]:
    """A grid as the shortest list that stands for it, with None for NaN."""
    storeys = [[None if math.isnan(entry) else entry for entry in storey] for storey in grid]
    if name in BY_NAME and STOREYS not in BY_NAME[name].runs_over:
        return storeys[0]
    if all(storey == storeys[0] for storey in storeys):
        return storeys[:1]
    return [storey[0] if len(set(storey)) == 1 else storey for storey in storeys]


def largest_entries(grids: Array) -> tuple[Array, Array]:
    """For one grid, or for a stack of them: the largest entry, and whether the entries differ. NaN does not count."""
    largest = np.fmax.reduce(grids, axis=(0, 1))
    return largest, np.fmin.reduce(grids, axis=(0, 1)) < largest


def grid_column(frames: Values, name: str) -> GridColumn:
    column: Any = frames.get(grid_key(name))
    return GridColumn.of_stacks(len(frames["bays"]), ()) if column is None else column


def is_irregular(frames: Values) -> Array:
    """Which frames have members that differ in any column."""
    irregular = np.zeros(length_of(frames), dtype=bool)
    for name in names_with_grids(frames):
        irregular |= grid_column(frames, name).is_given
    return irregular


def is_asymmetric(frames: Values) -> Array:
    """Which frames differ from their mirror image."""
    asymmetric = np.zeros(length_of(frames), dtype=bool)
    for name in names_with_grids(frames):
        column = grid_column(frames, name)
        undecided = np.flatnonzero(~asymmetric & (column.widths > 1))
        for rows in equal_shapes(frames, undecided):
            stack = np.nan_to_num(column[rows].stacked(frames[name][rows]))
            asymmetric[rows] = (stack != stack[:, ::-1]).any(axis=(0, 1))
    return asymmetric


def member_values(frame: Values) -> dict[str, Real]:
    """Each column of one frame, or of a group from `by_shape`, with its grid in place of its float where it has one."""
    values: dict[str, Real] = {name: cell for name, cell in frame.items() if not name.endswith(_SUFFIX)}
    for name in names_with_grids(frame):
        if frame[grid_key(name)] is not None:
            values[name] = frame[grid_key(name)]
    return values


def equal_shapes(frames: Values, rows: Array) -> list[Array]:
    """These rows in groups with equal numbers of storeys and bays, by rising storeys. Bad rows may lack both."""
    shapes = frames["storeys"][rows] * 1000 + frames["bays"][rows]
    rows, shapes = rows[~np.isnan(shapes)], shapes[~np.isnan(shapes)].astype(np.uint16)  # which sort in linear time
    order = np.argsort(shapes, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(shapes[order])) + 1) if len(order) else []


def by_shape(frames: Values, rows: Array | None = None, dtype: type = float) -> Iterator[tuple[Array, dict[str, Real]]]:
    """The frames, or those in `rows`, in groups with equal numbers of storeys and bays. Each comes with its rows.

    A group's grids are indexed [storey, position, frame]. With the frame last, a formula serves one frame and many.
    """
    groups = equal_shapes(frames, np.arange(length_of(frames)) if rows is None else rows)
    order, end = np.concatenate([np.empty(0, dtype=np.intp), *groups]), 0
    # One pass over each column is much faster than one for each group.
    numbers = {
        name: cells[order].astype(dtype, copy=False) for name, cells in frames.items() if cells.dtype.kind in "fiub"
    }
    grids = {name: grid_column(frames, name)[order] for name in names_with_grids(frames)}
    for chosen in groups:
        own, end = slice(end, end + len(chosen)), end + len(chosen)
        group: dict[str, Real] = take(numbers, own)
        for name, column in grids.items():
            stack = column[own].stacked(group[name])
            if name == "storey_height_mm" and stack is not None:
                stack[0, 0] = group["ground_storey_height_mm"]  # for the frames of the group that have no grid
            group[grid_key(name)] = stack
        yield chosen, group
