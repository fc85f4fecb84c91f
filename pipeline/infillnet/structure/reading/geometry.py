"""Checks that a frame's members fit together."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from infillnet.structure.columns import BY_NAME
from infillnet.structure.grids import member_values
from infillnet.support.arrays import Array, Real, Values
from infillnet.tables.problems import Problems

MAX_STEEL_RATIO = 0.12


class Fault(NamedTuple):
    """Why a frame with lists is refused, and the column to correct."""

    column: str
    reason: str


def _limits(values: Values, bay_beside_column: Real, storey_beside_beam: Real) -> Iterator[tuple[str, Real, str]]:
    """Each column that must stay below a limit, that limit, and its name."""
    yield "column_depth_mm", bay_beside_column, "bay_length_mm"
    yield "beam_depth_mm", storey_beside_beam, "the storey height"
    depths = [values[f"{member}_depth_mm"] for member in ("column", "beam")]
    thinnest = np.minimum(*(depth.min(axis=(0, 1)) if depth.ndim > 1 else depth for depth in depths))
    yield "cover_mm", thinnest / 2, "half the smaller member depth"
    for member in ("column", "beam"):
        most = MAX_STEEL_RATIO * values[f"{member}_depth_mm"] * values[f"{member}_width_mm"]
        yield f"{member}_steel_mm2", most, f"{MAX_STEEL_RATIO:.0%} of the section"


def _too_large(name: str, value: float, limit: float, what: str) -> str:
    return f"{name} is {value:g}; allowed: less than {what} ({limit:g})"


def check_regular(frames: Values, rows: Array, problems: Problems) -> None:
    """Check the frames in the mask `rows`, going by their one value in each column."""
    lowest = np.minimum(frames["storey_height_mm"], frames["ground_storey_height_mm"])
    for name, limit, what in _limits(frames, frames["bay_length_mm"], lowest):

        def describe(row: int, name: str = name, limit: Array = limit, what: str = what) -> str:
            return _too_large(name, frames[name][row], limit[row], what)

        problems.add((frames[name] >= limit) & rows, describe, name)


def member_faults(group: Values) -> dict[int, Fault]:
    """For a group from `by_shape`: the first fault of each frame that has one, by the frame's position."""
    values, count = member_values(group), len(group["bays"])
    storeys, bays = int(group["storeys"][0]), int(group["bays"][0])
    lengths = np.broadcast_to(values["bay_length_mm"], (1, bays, count))
    heights = np.array(np.broadcast_to(values["storey_height_mm"], (storeys, 1, count)))
    heights[0] = values["ground_storey_height_mm"]
    beside_columns = np.minimum(lengths[:, [0, *range(bays)]], lengths[:, [*range(bays), -1]])
    faults: dict[int, Fault] = {}
    for name, limit, what in _limits(values, beside_columns, np.minimum(heights, heights[[*range(1, storeys), -1]])):
        is_too_large = values[name] >= limit
        if not is_too_large.any():
            continue
        shape = (storeys, bays + name.startswith("column"), count)
        for storey, position, frame in np.argwhere(np.broadcast_to(is_too_large, shape)).tolist():
            value, most = (np.broadcast_to(grid, shape)[storey, position, frame] for grid in (values[name], limit))
            kinds = BY_NAME[name].runs_over
            place = f"in storey {storey + 1}, {kinds[1].removesuffix('s')} {position + 1}, " if kinds else ""
            faults.setdefault(frame, Fault(name, place + _too_large(name, value, most, what)))
    return faults
