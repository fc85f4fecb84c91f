"""From a frame's lists to its grids, with what the masonry catalogue and the defaults add panel by panel."""

from collections.abc import Collection, Sequence

import numpy as np

from infillnet.structure.catalogues import NO_WALL
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.structure.grid_column import GridColumn
from infillnet.structure.grids import equal_shapes, grid_key, grid_shape, largest_entries
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.reading.geometry import Fault, member_faults
from infillnet.structure.reading.lists import Lists
from infillnet.support.arrays import Array, Values, mask_of
from infillnet.tables.column import Formula
from infillnet.tables.problems import Problems

THICKNESS, HEIGHT, GROUND_HEIGHT = "infill_thickness_mm", "storey_height_mm", "ground_storey_height_mm"
OF_WALLS = ("masonry", THICKNESS, *MASONRY_PROPERTIES)
TYPED_NAMES = (*OF_WALLS, GROUND_HEIGHT)
"""The columns whose cells are needed as they were typed, before any shorthand or default."""


class _Group:
    """Frames with lists, and with equal numbers of storeys and bays. Grids are indexed [storey, position, frame]."""

    def __init__(self, rows: Array, values: Values, typed: Values, lists: Sequence[tuple[str, Lists]]) -> None:
        self.values = {name: cells[rows] for name, cells in values.items()}
        self.storeys, self.bays = int(self.values["storeys"][0]), int(self.values["bays"][0])
        self._typed = {name: cells[rows] for name, cells in typed.items()}
        self.grids: dict[str, Array] = {}
        self.faults: dict[int, Fault] = {}
        self._has_list: dict[str, Array] = {}
        for name, given in lists:
            if given.has_list[rows].any():
                otherwise = self.grids.get(name, self._typed[name] if name in OF_WALLS else self.values[name])
                self.grids[name] = given.stacked(rows, name, grid_shape(name, self.storeys, self.bays), otherwise)
                self._has_list[name] = given.has_list[rows] | self._has_list.get(name, False)

    def _refuse(self, frames: Array, fault: Fault) -> None:
        self.faults = dict.fromkeys(np.flatnonzero(frames).tolist(), fault) | self.faults

    def fill_walls(self, needed: Collection[str], masonry: MasonryCatalogue) -> None:
        """As for a whole frame: a typed value wins over the catalogue's, and that over the default."""
        if not self.grids.keys() & OF_WALLS:
            return
        shape = (self.storeys, self.bays, len(self.values["bays"]))
        walls = {name: np.broadcast_to(self.grids.pop(name, self._typed[name]), shape) for name in OF_WALLS}
        kinds = walls.pop("masonry")
        if not np.isnan(kinds).all():
            entry = np.where(np.isnan(kinds), -1, kinds).astype(int)
            walls = {name: np.where(np.isnan(own), masonry.brought[name][entry], own) for name, own in walls.items()}
            walls[THICKNESS][kinds == BY_NAME["masonry"].choices.index(NO_WALL)] = 0
        has_wall = walls[THICKNESS] != 0
        for name in walls:
            if isinstance(default := BY_NAME[name].default, Formula):
                walls[name] = np.where(np.isnan(walls[name]), default.compute(walls), walls[name])
            if name in needed and default is None:
                for storey, bay, frame in np.argwhere(np.isnan(walls[name]) & has_wall).tolist():
                    reason = f"in storey {storey + 1}, bay {bay + 1}, {name} is empty; allowed: {BY_NAME[name].allowed}"
                    self.faults.setdefault(frame, Fault(name, reason))
        self.grids |= {
            name: grid if name == THICKNESS else np.where(has_wall, grid, np.nan) for name, grid in walls.items()
        }

    def settle_heights(self) -> None:
        """A list of storey heights starts with the ground storey's, which must not be contradicted."""
        if "aspect" in self.values:
            has_lengths = self._has_list.get(HEIGHT, False) | self._has_list.get("bay_length_mm", False)
            reason = "aspect is one ratio, so it cannot go with a list of bay lengths or storey heights"
            self._refuse(has_lengths & ~np.isnan(self.values["aspect"]), Fault("aspect", reason))
        if HEIGHT in self.grids:
            first, typed, has_list = self.grids[HEIGHT][0, 0], self._typed[GROUND_HEIGHT], self._has_list[HEIGHT]
            reason = f"{GROUND_HEIGHT} contradicts the first entry of {HEIGHT}; leave it empty"
            self._refuse(has_list & (abs(typed - first) > 0.5), Fault(GROUND_HEIGHT, reason))
            self.values[GROUND_HEIGHT] = np.where(has_list, first, self.values[GROUND_HEIGHT])


def add_grids(
    values: dict[str, Array],
    typed: Values,
    lists: Sequence[tuple[str, Lists]],
    needed: Collection[str],
    problems: Problems,
    masonry: MasonryCatalogue,
) -> None:
    """Give the sound frames with lists their grids, in place. A list of equal values leaves a frame its one value."""
    count, has_list = len(problems.bad), np.logical_or.reduce([given.has_list for _, given in lists])
    stacks: dict[str, list[tuple[Array, Array]]] = {}
    faults: dict[int, Fault] = {}
    numbers = {name: cells.copy() for name, cells in values.items()}
    for rows in equal_shapes(values, np.flatnonzero(has_list & ~problems.bad)):
        group = _Group(rows, values, typed, lists)
        group.fill_walls(needed, masonry)
        group.settle_heights()
        numbers[GROUND_HEIGHT][rows] = group.values[GROUND_HEIGHT]
        for name, grid in group.grids.items():
            numbers[name][rows], differs = largest_entries(grid)
            stacks.setdefault(name, []).append((rows[differs], grid[..., differs]))
        found = member_faults(group.values | {grid_key(name): grid for name, grid in group.grids.items()})
        faults |= {int(rows[frame]): fault for frame, fault in (found | group.faults).items()}
    for column in {fault.column for fault in faults.values()}:
        reasons = {row: fault.reason for row, fault in faults.items() if fault.column == column}
        problems.add(mask_of(list(reasons), count), reasons.__getitem__, column)
    values |= numbers
    for name, parts in stacks.items():
        if any(len(rows) for rows, _ in parts):
            values[grid_key(name)] = GridColumn.of_stacks(count, parts)
