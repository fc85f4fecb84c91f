"""The panels of frames whose members differ, each as a row of its own."""

from dataclasses import replace

import numpy as np

from infillnet.structure.grids import grid_key, is_irregular, member_values, names_with_grids
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, row_of
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import Table

PLACE = ("panel_storey", "panel_bay")
"""The columns that say which panel of its frame a row stands for, counted from 1."""


def one_row_for_each_wall(table: Table, frames: ResolvedRows) -> Table:
    """The table with each irregular frame repeated for each of its walls, storey by storey."""
    irregular = np.flatnonzero(is_irregular(frames.values) & ~frames.problems.bad).tolist()
    if not irregular:
        return table
    places = [np.full((1, 2), np.nan)] * len(table)
    for row in irregular:
        walls = np.argwhere(Structure.of(row_of(frames.values, row)).walls.thickness > 0) + 1.0
        places[row] = walls if len(walls) else np.ones((1, 2))  # refused later, as any panel without a wall is
    repeated = table.part(np.repeat(np.arange(len(table)), [len(own) for own in places]))
    return replace(repeated, columns=repeated.columns | dict(zip(PLACE, np.vstack(places).T, strict=True)))


def _panel(frame: dict[str, Array], storey: int, bay: int) -> dict[str, float]:
    """One panel's values. Its column is the mean of its two, in depth, area and second moment of area."""
    structure, members = Structure.of(frame), member_values(frame)
    shape, height = structure.walls.thickness.shape, structure.storey_heights_mm[storey]
    of_bays = [name for name in names_with_grids(frame) if np.shape(members[name])[1:] == (structure.bays,)]
    panel = {name: np.broadcast_to(members[name], shape)[storey, bay] for name in of_bays}
    panel |= {"storey_height_mm": height, "ground_storey_height_mm": height}
    panel |= {"infill_thickness_mm": structure.walls.thickness[storey, bay]}
    panel |= {"column_depth_mm": structure.columns.depth[storey, bay : bay + 2].mean()}
    if np.isnan(frame.get("frame_e_mpa", np.nan)):
        means = {"column_inertia_mm4": structure.panels.column_inertia, "column_area_mm2": structure.panels.column_area}
        panel |= {name: mean[storey, bay] for name, mean in means.items() if np.isnan(frame.get(name, np.nan))}
    return panel


def values_of_panels(frames: ResolvedRows) -> dict[str, Array]:
    """One value for each column: for a row that names a panel of an irregular frame, that panel's."""
    values, nothing = frames.values, np.full(len(frames.problems.bad), np.nan)
    grids = set(map(grid_key, names_with_grids(values)))
    panels = dict.fromkeys((*PLACE, "column_inertia_mm4", "column_area_mm2"), nothing) | values
    panels = {name: cells.copy() for name, cells in panels.items() if name not in grids}
    storeys, bays = (panels[name] for name in PLACE)
    is_in_frame = (storeys <= values["storeys"]) & (bays <= values["bays"])
    reason = f"its members differ, so {' and '.join(PLACE)} must name one of its panels, or be left out altogether"
    frames.problems.add_text(is_irregular(values) & ~is_in_frame & ~frames.problems.bad, reason)
    for row in np.flatnonzero(is_irregular(values) & ~frames.problems.bad).tolist():
        for name, value in _panel(row_of(values, row), int(storeys[row]) - 1, int(bays[row]) - 1).items():
            panels[name][row] = value
    return panels
