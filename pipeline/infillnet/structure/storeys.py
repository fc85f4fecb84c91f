"""How a frame's columns describe its storeys. Storeys count from 0 at the ground."""

import numpy as np

from infillnet.support.arrays import Array, Real, Values


def storey_height_mm(frames: Values, storey: int) -> Real:
    return frames["ground_storey_height_mm" if storey == 0 else "storey_height_mm"]


def storey_heights_mm(frame: Values) -> Array:
    """The height of each storey of one frame, from the ground up."""
    return np.array([storey_height_mm(frame, storey) for storey in range(int(frame["storeys"]))])


def total_height_mm(frames: Values) -> Real:
    return frames["ground_storey_height_mm"] + (frames["storeys"] - 1) * frames["storey_height_mm"]


def has_other_ground_storey_height(frames: Values) -> Real:
    return abs(frames["ground_storey_height_mm"] - frames["storey_height_mm"]) > 0.5


def has_walls(frames: Values, storey: Real) -> Real:
    is_open = (frames["open_ground_storey"] > 0) & (storey == 0)
    return (frames["infill_thickness_mm"] > 0) & np.logical_not(is_open)


def has_open_ground_storey(frames: Values) -> Real:
    """Whether a frame has walls, but none in its ground storey."""
    return (frames["open_ground_storey"] > 0) & (frames["infill_thickness_mm"] > 0)
