"""Frames as datasets and models store them.

A column `name` holds one number for each frame: its value, or the largest. Where members differ, a column `name[]`
holds a list for each storey, and is empty for the other frames. A list of storey heights includes the ground storey.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from infillnet.structure.columns import PHYSICAL
from infillnet.structure.frame_table import FrameTable, as_column, frames_in, with_largest
from infillnet.structure.group import FLOOR_FORCES, FrameGroup, shortest_list
from infillnet.support.arrays import Array, Values, repeated
from infillnet.tables.table import objects

LIST_SUFFIX = "[]"
_OF_FRAMES = {*(column.name for column in PHYSICAL), FLOOR_FORCES}


def nested_lists(frames: FrameTable, name: str) -> Array:
    """A column `name[]` of Python's own lists, with None for an empty cell."""
    cells = repeated(None, len(frames))
    for rows, values in frames.lists(name):
        cells[rows] = objects(values.transpose(2, 0, 1).tolist())
    return cells


def groups_of_nested_lists(frames: FrameTable, name: str, cells: Iterable[Any]) -> Iterator[FrameGroup]:
    """The reverse of `nested_lists`."""
    for row, cell in enumerate(cells):
        if cell is not None:
            storeys = int(frames.largest["storeys"][row])
            bays = int(frames.largest["bays"][row])
            yield FrameGroup(np.array([row]), storeys, bays, {name: np.array(cell, dtype=float)[..., None]})


def stored_columns(
    rows: Values, write_lists: Callable[[FrameTable, str], Any], always_listed: Collection[str] = ()
) -> dict[str, Any]:
    """The rows as they are stored. The columns `always_listed` get a `name[]` even if it is empty throughout."""
    frames = frames_in(rows)
    names = [name for name in frames.largest if name in always_listed or name in frames.listed_names]
    return with_largest(rows) | {name + LIST_SUFFIX: write_lists(frames, name) for name in names}


def rows_with_frames(
    stored: Mapping[str, Any], read_lists: Callable[[FrameTable, str, Any], Iterable[FrameGroup]]
) -> dict[str, Any]:
    """The reverse of `stored_columns`."""
    frames = FrameTable({name: cells for name, cells in stored.items() if name in _OF_FRAMES})
    keys = {name + LIST_SUFFIX: name for name in frames.largest if name + LIST_SUFFIX in stored}
    groups = [group for key, name in keys.items() for group in read_lists(frames, name, stored[key])]
    others = {name: cells for name, cells in stored.items() if name not in _OF_FRAMES and name not in keys}
    return as_column(frames.with_members(groups)) | others


def as_entered(stored: Values) -> dict[str, Array]:
    """Stored rows with Python's lists as a user would enter them: a list stands in its own column's cell."""
    columns = dict(stored)
    for name in _OF_FRAMES:
        if name + LIST_SUFFIX in columns:
            cells = columns[name].tolist()
            for row, lists in enumerate(columns.pop(name + LIST_SUFFIX).tolist()):
                if isinstance(lists, list) and lists:  # a shard without this column gives NaN
                    cells[row] = shortest_list(name, lists)
            columns[name] = objects(cells)
    return columns
