"""From frames' lists to their groups, with what the masonry catalogue and the defaults add panel by panel."""

from collections.abc import Collection, Sequence

import numpy as np

from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES, SPACING
from infillnet.structure.frame_table import Shape, rows_by_shape
from infillnet.structure.group import MEMBER_AXES, FrameGroup, member_shape
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.reading.geometry import Fault, member_faults
from infillnet.structure.reading.lists import Lists
from infillnet.structure.reading.masonry import (
    STRENGTH,
    THICKNESS,
    brought_to_walls,
    is_no_wall,
    thickness_without_wall,
)
from infillnet.structure.reading.spacing import NOTED_SPACING, contradiction, settled
from infillnet.structure.regular import SAME_HEIGHT_WITHIN_MM
from infillnet.support.arrays import Array, Values, mask_of, take
from infillnet.tables.column import Formula
from infillnet.tables.problems import Problems

HEIGHT = "storey_height_mm"
GROUND_HEIGHT = "ground_storey_height_mm"
OF_WALLS = ("masonry", THICKNESS, *MASONRY_PROPERTIES)
TYPED_NAMES = (*OF_WALLS, GROUND_HEIGHT)
"""The columns whose cells are needed as they were typed, before any shorthand or default."""


class _Draft:
    """Frames of one shape that have lists, on their way to a group."""

    def __init__(
        self, shape: Shape, rows: Array, values: Values, typed: Values, lists: Sequence[tuple[str, Lists]]
    ) -> None:
        self._shape = shape
        self._rows = rows
        self._values = take(values, rows)
        self._typed = take(typed, rows)
        self._members: dict[str, Array] = {}
        """The columns that a list bears on, indexed [storey, position, frame]."""
        self._has_list = {name: np.zeros(len(rows), dtype=bool) for name in (HEIGHT, "bay_length_mm")}
        self._faults: dict[int, Fault] = {}
        for name, given in lists:
            if given.has_list[rows].any():
                without_list = self._typed[name] if name in (*OF_WALLS, NOTED_SPACING) else self._values[name]
                otherwise = self._members.get(name, without_list)  # a second header for the same column
                column = SPACING if name == NOTED_SPACING else name
                self._members[name] = given.stacked(rows, column, member_shape(column, *shape), otherwise)
                self._has_list[name] = given.has_list[rows] | self._has_list.get(name, False)

    def _refuse(self, frames: Array, fault: Fault) -> None:
        for row in self._rows[frames].tolist():
            self._faults.setdefault(row, fault)

    def _refuse_empty_panels(self, name: str, is_empty: Array) -> None:
        for storey, bay, frame in np.argwhere(is_empty).tolist():
            reason = f"in storey {storey + 1}, bay {bay + 1}, {name} is empty; allowed: {BY_NAME[name].allowed}"
            self._faults.setdefault(int(self._rows[frame]), Fault(name, reason))

    def _refuse_overruled_thicknesses(self, typed_mm: Array, has_no_wall: Array) -> None:
        """A thickness may pass over panels with `no-wall` on its way to others, but must reach at least one wall."""
        for frame in np.flatnonzero((has_no_wall & (typed_mm > 0)).any(axis=MEMBER_AXES)).tolist():
            own_mm = typed_mm[..., frame]
            overruled = np.setdiff1d(own_mm[own_mm > 0], own_mm[~has_no_wall[..., frame]])
            if len(overruled):
                self._faults.setdefault(int(self._rows[frame]), Fault(THICKNESS, thickness_without_wall(overruled[0])))

    def fill_walls(self, needed: Collection[str], masonry: MasonryCatalogue) -> None:
        """As for a whole frame: a typed value wins over the catalogue's, and that over the default."""
        if not self._members.keys() & OF_WALLS:
            return
        panels = (*self._shape, len(self._rows))
        walls = {name: np.broadcast_to(self._members.pop(name, self._typed[name]), panels) for name in OF_WALLS}
        kinds = walls.pop("masonry")
        is_gap = {name: np.isnan(own) & self._has_list.get(name, False) for name, own in walls.items()}
        if not np.isnan(kinds).all():
            self._refuse_overruled_thicknesses(walls[THICKNESS], is_no_wall(kinds))
            brought = brought_to_walls(kinds, walls[STRENGTH], masonry)
            walls = {name: np.where(np.isnan(own), brought[name], own) for name, own in walls.items()}
            walls[THICKNESS][is_no_wall(kinds)] = 0
        has_wall = walls[THICKNESS] != 0
        for name in walls:
            default = BY_NAME[name].default
            if isinstance(default, Formula):
                walls[name] = np.where(np.isnan(walls[name]), default.compute(walls), walls[name])
            is_empty = np.isnan(walls[name])
            is_filled_gap = is_gap[name] & ~is_empty  # it may as well have meant that there is no wall
            is_missing = is_empty & (name in needed and default is None)
            self._refuse_empty_panels(name, (is_filled_gap | is_missing) & has_wall)
        self._members[THICKNESS] = walls[THICKNESS]
        for name in MASONRY_PROPERTIES:
            self._members[name] = np.where(has_wall, walls[name], np.nan)

    def settle_heights(self) -> None:
        """A list of storey heights starts with the ground storey's, which must not be contradicted."""
        has_heights = self._has_list[HEIGHT]
        if "aspect" in self._values:
            has_lengths = has_heights | self._has_list["bay_length_mm"]
            reason = "aspect is one ratio, so it cannot go with a list of bay lengths or storey heights"
            self._refuse(has_lengths & ~np.isnan(self._values["aspect"]), Fault("aspect", reason))
        if HEIGHT in self._members:
            first = self._members[HEIGHT][0, 0]
            is_contradicted = abs(self._typed[GROUND_HEIGHT] - first) > SAME_HEIGHT_WITHIN_MM
            reason = f"{GROUND_HEIGHT} contradicts the first entry of {HEIGHT}; leave it empty"
            self._refuse(has_heights & is_contradicted, Fault(GROUND_HEIGHT, reason))
            self._members[GROUND_HEIGHT] = np.where(has_heights, first, self._values[GROUND_HEIGHT])[None, None]

    def settle_spacing(self) -> None:
        """Stirrups such as `d8/150` give their own, which must not be contradicted."""
        noted_mm = self._members.pop(NOTED_SPACING, self._typed[NOTED_SPACING])
        if np.isnan(noted_mm).all():
            return
        columns = (*member_shape(SPACING, *self._shape), len(self._rows))
        noted_mm = np.broadcast_to(noted_mm, columns)
        entered_mm = np.broadcast_to(self._members.get(SPACING, self._values[SPACING]), columns)
        self._members[SPACING], contradicts = settled(entered_mm, noted_mm)
        for storey, line, frame in np.argwhere(contradicts).tolist():
            reason = contradiction(entered_mm[storey, line, frame], noted_mm[storey, line, frame])
            fault = Fault(SPACING, f"in storey {storey + 1}, column {line + 1}, {reason}")
            self._faults.setdefault(int(self._rows[frame]), fault)

    @property
    def group(self) -> FrameGroup:
        """With only the columns that a list bears on."""
        return FrameGroup(self._rows, *self._shape, self._members)

    @property
    def faults(self) -> dict[int, Fault]:
        """The first fault of each frame that has one, by its row."""
        numbers = {name: cells[None, None] for name, cells in self._values.items()}
        return member_faults(FrameGroup(self._rows, *self._shape, numbers | self._members)) | self._faults


def groups_with_lists(
    values: Values,
    typed: Values,
    lists: Sequence[tuple[str, Lists]],
    needed: Collection[str],
    problems: Problems,
    masonry: MasonryCatalogue,
) -> list[FrameGroup]:
    """The members of the sound frames that have lists. What is wrong with these goes to `problems`."""
    has_list = np.logical_or.reduce([given.has_list for _, given in lists])
    groups = []
    faults: dict[int, Fault] = {}
    for shape, rows in rows_by_shape(values, has_list & ~problems.bad).items():
        draft = _Draft(shape, rows, values, typed, lists)
        draft.fill_walls(needed, masonry)
        draft.settle_heights()
        draft.settle_spacing()
        groups.append(draft.group)
        faults |= draft.faults
    for column in {fault.column for fault in faults.values()}:
        reasons = {row: fault.reason for row, fault in faults.items() if fault.column == column}
        problems.add(mask_of(list(reasons), len(has_list)), reasons.__getitem__, column)
    return groups
