"""How a frame's columns describe its storeys. Storeys count from 0 at the ground."""

from collections.abc import Callable

import numpy as np

from infillnet.structure.grids import by_shape, grid_key, is_irregular, member_values
from infillnet.support.arrays import Array, Real, Values


def storey_height_mm(frames: Values, storey: int) -> Real:
    """The height of a storey of regular frames."""
    return frames["ground_storey_height_mm" if storey == 0 else "storey_height_mm"]


def storey_heights_mm(frame: Values) -> Array:
    """The height of each storey of one regular frame, from the ground up."""
    return np.array([storey_height_mm(frame, storey) for storey in range(int(frame["storeys"]))])


def has_other_ground_storey_height(frames: Values) -> Real:
    return abs(frames["ground_storey_height_mm"] - frames["storey_height_mm"]) > 0.5


def has_walls(frames: Values, storey: Real) -> Real:
    """Whether a storey of regular frames has infill."""
    is_open = (frames["open_ground_storey"] > 0) & (storey == 0)
    return (frames["infill_thickness_mm"] > 0) & np.logical_not(is_open)


def has_open_ground_storey(frames: Values) -> Real:
    """Whether a regular frame has walls, but none in its ground storey."""
    return (frames["open_ground_storey"] > 0) & (frames["infill_thickness_mm"] > 0)


def over_members(frames: Values, names: tuple[str, ...], regular: Array, irregular: Callable[[Values], Array]) -> Array:
    """One value for each frame: that of `regular`, unless it has a grid in one of these columns.

    `irregular` gets the columns of a group of such frames, each indexed [storey, position, frame].
    """
    keys = [key for key in map(grid_key, names) if key in frames]
    if not keys:
        return regular
    shared = ("bays", "storeys", "open_ground_storey", "ground_storey_height_mm")
    needed, values = {key: frames[key] for key in (*shared, *names, *keys)}, regular.copy()
    for rows, group in by_shape(needed, np.flatnonzero(is_irregular(needed))):
        members, each_storey = member_values(group), np.ones((int(group["storeys"][0]), 1, 1))
        values[rows] = irregular(members | {name: members[name] * each_storey for name in names})
    return values


def total_height_mm(frames: Values) -> Array:
    regular = frames["ground_storey_height_mm"] + (frames["storeys"] - 1) * frames["storey_height_mm"]
    return over_members(
        frames, ("storey_height_mm",), regular, lambda grids: grids["storey_height_mm"].sum(axis=(0, 1))
    )
