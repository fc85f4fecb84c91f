"""Frames whose members differ: a column's value for each member, as a grid.

A column `name` holds one float for each frame. Where some frame's members differ in it, the column `grid_key(name)`
stands beside it. Its cell is None for a frame with one value. Otherwise it is an array indexed [storey, position from
the left], and the float under `name` is only the largest entry. A grid of storey heights includes the ground storey.
"""

from collections.abc import Iterator

import numpy as np

from infillnet.frames.columns import BAYS, BY_NAME, COLUMNS, MAX_STOREYS, STOREYS
from infillnet.support.arrays import Array, Real, Values, length_of

_SUFFIX = "[]"


def grid_key(name: str) -> str:
    return name + _SUFFIX


def names_with_grids(frames: Values) -> list[str]:
    return [key.removesuffix(_SUFFIX) for key in frames if key.endswith(_SUFFIX)]


def grid_shape(name: str, storeys: int, bays: int) -> tuple[int, int]:
    """The shape of a column's grid. An axis that the column does not run over has the length 1."""
    runs_over = BY_NAME[name].runs_over
    positions = bays if BAYS in runs_over else bays + 1 if COLUMNS in runs_over else 1
    return storeys if STOREYS in runs_over else 1, positions


def has_grid(frames: Values, name: str) -> Array:
    """Which frames have members that differ in this column."""
    if grid_key(name) not in frames:
        return np.zeros(length_of(frames), dtype=bool)
    return np.array([cell is not None for cell in frames[grid_key(name)].tolist()], dtype=bool)


def is_irregular(frames: Values) -> Array:
    """Which frames have members that differ in any column."""
    irregular = np.zeros(length_of(frames), dtype=bool)
    for name in names_with_grids(frames):
        irregular |= has_grid(frames, name)
    return irregular


def member_values(frame: Values) -> dict[str, Real]:
    """Each column of one frame, or of a group from `by_shape`, with its grid in place of its float where it has one."""
    values: dict[str, Real] = {name: cell for name, cell in frame.items() if not name.endswith(_SUFFIX)}
    for name in names_with_grids(frame):
        if frame[grid_key(name)] is not None:
            values[name] = frame[grid_key(name)]
    return values


def _stacked(grids: list[Array | None], numbers: Array) -> Array | None:
    """The grids of equal frames as one array [storey, position, frame], or None if no frame has one."""
    given = [row for row, grid in enumerate(grids) if grid is not None]
    if not given:
        return None
    present = np.array([grids[row] for row in given], dtype=numbers.dtype)
    stack = np.empty((*present.shape[1:], len(grids)), dtype=numbers.dtype)
    stack[:] = numbers
    stack[..., given] = np.moveaxis(present, 0, -1)
    return stack


def by_shape(frames: Values, dtype: type = float) -> Iterator[tuple[Array, dict[str, Real]]]:
    """The frames in groups with equal numbers of storeys and bays, each with its rows. Rows without these are left out.

    A group's grids are indexed [storey, position, frame]. With the frame last, a formula serves one frame and many.
    """
    numeric = [name for name, cells in frames.items() if cells.dtype.kind in "fiub"]
    shapes = frames["bays"] * (MAX_STOREYS + 1) + frames["storeys"]
    order = np.argsort(shapes, kind="stable")[: np.count_nonzero(~np.isnan(shapes))]
    if not len(order):
        return
    for rows in np.split(order, np.flatnonzero(np.diff(shapes[order])) + 1):
        group: dict[str, Real] = {name: frames[name][rows].astype(dtype, copy=False) for name in numeric}
        for name in names_with_grids(frames):
            stack = _stacked(frames[grid_key(name)][rows].tolist(), group[name])
            if name == "storey_height_mm" and stack is not None:
                stack[0, 0] = group["ground_storey_height_mm"]  # for the frames of the group that have no grid
            group[grid_key(name)] = stack
        yield rows, group
