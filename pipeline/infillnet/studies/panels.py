"""The panels of frames whose members differ, each as a row of its own."""

from dataclasses import replace

import numpy as np

from infillnet.structure.columns import BAYS, MAX_BAYS, MAX_STOREYS, PHYSICAL
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.group import FrameGroup
from infillnet.structure.regular import has_other_ground_storey_height
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, row_of
from infillnet.tables.column import Column
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import Table

PLACE = ("panel_storey", "panel_bay")
"""The columns that say which panel of its frame a row stands for, counted from 1."""
OWN_COLUMNS = (
    Column("frame_e_mpa", "Modulus of a steel frame", "MPa", 100_000, 250_000),
    Column(
        "column_inertia_mm4",
        "Column's second moment of area",
        "mm4",
        1e5,
        1e13,
        other_words=("ic|icol", "column|col i"),
    ),
    Column("beam_inertia_mm4", "Beam's second moment of area", "mm4", 1e5, 1e13, other_words=("ib|ibeam", "beam i")),
    Column("column_area_mm2", "Column's area", "mm2", 100, 1e7),
    Column("beam_area_mm2", "Beam's area", "mm2", 100, 1e7),
    Column(PLACE[0], "Storey of the panel, in a frame with lists", "", 1, MAX_STOREYS, kind="count"),
    Column(PLACE[1], "Bay of the panel, in a frame with lists", "", 1, MAX_BAYS, kind="count"),
)
"""What a panel may have besides the columns of a frame."""
_OF_BAYS = [column.name for column in PHYSICAL if BAYS in column.runs_over]


def _has_unequal_walls(frames: FrameTable) -> Array:
    """Which frames no single panel stands for: their members differ, or their ground storey has walls of its own."""
    has_ground_walls = frames.largest["open_ground_storey"] == 0
    return frames.is_irregular | (has_other_ground_storey_height(frames.largest) & has_ground_walls)


def _has_shape(frames: FrameTable) -> Array:
    return ~np.isnan(frames.largest["storeys"] + frames.largest["bays"])


def one_row_for_each_wall(table: Table, rows: ResolvedRows) -> Table:
    """The table with each frame whose walls differ repeated for each of them, storey by storey."""
    frames = frames_in(rows.values)
    irregular = np.flatnonzero(_has_unequal_walls(frames) & _has_shape(frames) & ~rows.problems.bad).tolist()
    if not irregular:
        return table
    places = [np.full((1, 2), np.nan)] * len(table)
    for row in irregular:
        walls = np.argwhere(frames.frame(row).wall_thicknesses_mm > 0) + 1.0
        places[row] = walls if len(walls) else np.ones((1, 2))  # refused later, as any panel without a wall is
    repeated = table.part(np.repeat(np.arange(len(table)), [len(own) for own in places]))
    return replace(repeated, columns=repeated.columns | dict(zip(PLACE, np.vstack(places).T, strict=True)))


def _panel(frame: FrameGroup, storey: int, bay: int, given: dict[str, float]) -> dict[str, float]:
    """One panel's values. Its column is the mean of its two, in depth, area and second moment of area."""
    structure = Structure.of(frame)
    shape = (frame.storeys, frame.bays)
    panel = {name: np.broadcast_to(frame[name], shape)[storey, bay] for name in _OF_BAYS}
    panel["storey_height_mm"] = structure.storey_heights_mm[storey]
    panel["ground_storey_height_mm"] = structure.storey_heights_mm[storey]
    panel["infill_thickness_mm"] = structure.walls.thickness[storey, bay]
    panel["column_depth_mm"] = structure.columns.depth[storey, bay : bay + 2].mean()
    if np.isnan(given["frame_e_mpa"]):
        means = {"column_inertia_mm4": structure.panels.column_inertia, "column_area_mm2": structure.panels.column_area}
        panel |= {name: mean[storey, bay] for name, mean in means.items() if np.isnan(given[name])}
    return panel


def values_of_panels(rows: ResolvedRows) -> dict[str, Array]:
    """One value for each column: for a row that names a panel of an irregular frame, that panel's."""
    frames = frames_in(rows.values)
    panels = {column.name: np.full(len(frames), np.nan) for column in OWN_COLUMNS}
    panels |= {name: cells.copy() for name, cells in frames.largest.items()}
    storeys = panels["panel_storey"]
    bays = panels["panel_bay"]
    is_in_frame = (storeys <= panels["storeys"]) & (bays <= panels["bays"])
    is_unequal = _has_unequal_walls(frames)
    needs = {
        "ground_storey_height_mm makes its walls differ; give bays and storeys, or each storey a row of its own": (
            is_unequal & ~_has_shape(frames)
        ),
        f"its members differ, so {' and '.join(PLACE)} must name one of its panels, or be left out altogether": (
            is_unequal & ~is_in_frame
        ),
        "open_ground_storey is true in a frame of one storey; a strut needs a wall": (
            (panels["open_ground_storey"] == 1) & (panels["storeys"] == 1)
        ),
    }
    for reason, is_lacking in needs.items():
        rows.problems.add_text(is_lacking & ~rows.problems.bad, reason)
    for row in np.flatnonzero(is_unequal & ~rows.problems.bad).tolist():
        own = _panel(frames.frame(row), int(storeys[row]) - 1, int(bays[row]) - 1, row_of(panels, row))
        for name, value in own.items():
            panels[name][row] = value
    return panels
