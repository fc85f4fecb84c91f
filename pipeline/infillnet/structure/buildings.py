"""A building's frames as one row, which a pushover or its network takes like a frame's."""

import numpy as np

from infillnet.structure.columns import BAYS, COLUMNS, PHYSICAL
from infillnet.structure.grid_column import GridColumn
from infillnet.structure.grids import grid_key, grid_shape, largest_entries, member_values
from infillnet.structure.storeys import over_members
from infillnet.structure.structure import FLOOR_FORCES, MATERIALS, Structure
from infillnet.support.arrays import Array, Values, length_of, row_of
from infillnet.support.errors import InputError

_OF_LINES = (*MATERIALS, "column_load_kn", "seismic_detailing")
_NONE_IN_A_GAP = ("bay_length_mm", "infill_thickness_mm")


def is_building(rows: Values) -> Array:
    """Which rows hold more than one frame."""
    name, single = "bay_length_mm", np.zeros(length_of(rows), dtype=bool)
    return over_members(rows, (name,), single, lambda grids: (grids[name] == 0).any(axis=(0, 1)))


def _joined(name: str, frames: list[Values], structures: list[Structure]) -> Array:
    """The frames' grids of one column in a row. In a gap, a bay's other values repeat those of the bay before."""
    grids: list[Array] = []
    for frame, structure in zip(frames, structures, strict=True):
        shape = (1, structure.bays + 1) if name in _OF_LINES else grid_shape(name, structure.storeys, structure.bays)
        grid = np.broadcast_to(structure.walls.thickness if name == "infill_thickness_mm" else frame[name], shape)
        has_gap = shape[1] == structure.bays and frame is not frames[-1]
        grids += [grid, grid[:, -1:] * (name not in _NONE_IN_A_GAP)] if has_gap else [grid]
    return np.hstack(grids)


def as_building(frames: Values, floor_forces: Array) -> dict[str, Array]:
    """One row for these complete frames under common, rigid floors, with this lateral load on each floor."""
    rows = [row_of(frames, row) for row in range(length_of(frames))]
    structures, members = [Structure.of(row) for row in rows], [member_values(row) for row in rows]
    heights = structures[0].storey_heights_mm
    if len(floor_forces) != len(heights) or not all(np.array_equal(s.storey_heights_mm, heights) for s in structures):
        raise InputError("the frames of a building must have the same storeys, and each floor must have a force")
    names = [column.name for column in PHYSICAL if {BAYS, COLUMNS} & {*column.runs_over} or column.name in _OF_LINES]
    grids = {name: _joined(name, list(members), structures) for name in names} | {FLOOR_FORCES: floor_forces[:, None]}
    if rows[0].get(grid_key("storey_height_mm")) is not None:
        grids["storey_height_mm"] = heights[:, None]
    building = {column.name: frames[column.name][:1] for column in PHYSICAL}
    building |= {"bays": np.array([frames["bays"].sum() + len(rows) - 1]), "open_ground_storey": np.zeros(1)}
    for name, grid in grids.items():
        building[name], differs = largest_entries(grid[..., None].astype(float))
        building[grid_key(name)] = GridColumn.of([grid if differs[0] else None])
    return building
