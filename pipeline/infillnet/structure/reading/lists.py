"""A frame's lists: their lengths against its storeys and bays, and their entries member by member."""

from dataclasses import dataclass

import numpy as np

from infillnet.structure.columns import BAYS, BY_NAME, COLUMNS, MASONRY_PROPERTIES, STOREYS
from infillnet.support.arrays import Array, Values, mask_of
from infillnet.tables.cells import Unreadable
from infillnet.tables.lists import Flattened, as_list
from infillnet.tables.parse import ListCells, Parsed, read_entries
from infillnet.tables.table import Table

_MAY_HAVE_EMPTY_ENTRIES = (*MASONRY_PROPERTIES, "infill_thickness_mm")  # where a panel has no wall


@dataclass(frozen=True)
class Lists:
    """The sound lists of one column. An item is what stands directly in a list: an entry, or a list of entries."""

    has_list: Array
    """For each row of the table, like `first_item` and `lengths`."""
    first_item: Array
    lengths: Array
    first_entry: Array
    """For each item, like `item_lengths`."""
    item_lengths: Array
    entries: Array
    typed_entries: Array
    """The same as they were typed, without the last."""

    def stacked(self, rows: Array, name: str, shape: tuple[int, int], otherwise: Array) -> Array:
        """The entries as [storey, position, row]. A row without a list has its value in `otherwise` throughout."""
        storeys, positions = shape
        if STOREYS in BY_NAME[name].runs_over:
            item = np.arange(storeys).reshape(-1, 1, 1)
            entry = np.arange(positions).reshape(-1, 1)
        else:
            item = np.arange(positions).reshape(1, -1, 1)
            entry = np.array(0)
        # A single item stands for every storey, and a single entry for every position.
        items = self.first_item[rows] + np.minimum(item, self.lengths[rows] - 1)
        stack = self.entries[self.first_entry[items] + np.minimum(entry, self.item_lengths[items] - 1)]
        return np.where(self.has_list[rows], stack, otherwise)


def _wanted_lengths(values: Values, over: str, rows: Array) -> Array:
    """How many storeys, bays or columns each of these frames has; NaN where that is not known."""
    counts = values.get(STOREYS if over == STOREYS else BAYS)
    if counts is None:
        return np.full(len(rows), np.nan)
    return counts[rows] + 1 if over == COLUMNS else counts[rows]


def _entries_text(count: int) -> str:
    return f"{count} {'entry' if count == 1 else 'entries'}"


class _Reader:
    """Reads the list cells under one header. `at` is the position of a cell among them, not its row."""

    def __init__(self, given: ListCells, parsed: Parsed) -> None:
        self._given = given
        self._runs_over = given.column.runs_over
        self._wanted = [_wanted_lengths(parsed.values, over, given.rows) for over in self._runs_over]
        self.reasons: dict[int, str] = {}
        """For each bad row, the first reason that was found."""
        cells = given.cells
        if set(map(type, cells)) != {list}:
            cells = [cell if type(cell) is list else self._split(at) for at, cell in enumerate(cells)]
        self._flat = Flattened.of(cells)
        self._cell_of_item = np.repeat(np.arange(len(cells)), self._flat.lengths)
        # Each of these three ends in one more element: an item with one empty entry, for the rows without a list.
        self._first_item = np.append(0, np.cumsum(self._flat.lengths))
        self._first_entry = np.append(0, np.cumsum(self._flat.item_lengths))
        self._check_lengths()
        self._entries = np.append(self._read_entries(), np.nan)
        has_value_too = ~np.isnan(parsed.values[given.column.name][given.rows])
        for at in np.flatnonzero(has_value_too):
            self._refuse(at, f"{given.column.name} is given twice, once as a list under {given.header!r}")

    def _refuse(self, at: int | np.integer, reason: str) -> None:
        self.reasons.setdefault(int(self._given.rows[at]), reason)

    def _split(self, at: int) -> list[object]:
        cell = self._given.cells[at]
        try:
            return as_list(cell, [int(np.nan_to_num(wanted[at])) for wanted in self._wanted])
        except Unreadable as error:
            self._refuse(at, f"{self._given.header} is {cell.strip()[:60]!r}, {error}")
            return []

    def _check_lengths(self) -> None:
        flat = self._flat
        header = self._given.header
        over = self._runs_over[0]
        may_nest = len(self._runs_over) > 1
        for at in np.flatnonzero(np.isnan(self._wanted).any(axis=0)):
            self._refuse(at, f"{header} holds a list, which needs the frame's bays and storeys")
        if not may_nest:
            for at in self._cell_of_item[flat.is_nested]:
                self._refuse(at, f"{header} holds a list in a list; allowed: one entry for each of the {over}")
        starts_nested = np.append(flat.is_nested, False)[self._first_item[:-1]]
        is_for_all_storeys = starts_nested & (flat.lengths == 1)
        for at in np.flatnonzero((flat.lengths != self._wanted[0]) & ~is_for_all_storeys):
            found = _entries_text(flat.lengths[at])
            reason = f"{header} has {found}; wanted: {self._wanted[0][at]:.0f}, one for each of the {over}"
            if may_nest and flat.lengths[at] == self._wanted[1][at]:
                reason += f". For the {self._runs_over[1]} of every storey, write [[...]]"
            self._refuse(at, reason)
        if may_nest:
            self._check_inner_lengths()

    def _check_inner_lengths(self) -> None:
        flat = self._flat
        wanted = self._wanted[1][self._cell_of_item]
        for item in np.flatnonzero(flat.is_nested & (flat.item_lengths != wanted)):
            at = self._cell_of_item[item]
            found = _entries_text(flat.item_lengths[item])
            if flat.lengths[at] > 1:
                found += f" for storey {item - self._first_item[at] + 1}"
            allowed = f"{wanted[item]:.0f}, one for each of the {self._runs_over[1]}"
            self._refuse(at, f"{self._given.header} has {found}; wanted: {allowed}")

    def _refuse_entry(self, entry: int, reason: str) -> None:
        """Refuse the list that holds an entry, and say where in the frame the entry belongs."""
        item = np.searchsorted(self._first_entry, entry, side="right") - 1
        at = self._cell_of_item[item]
        place = f"{self._runs_over[0].removesuffix('s')} {item - self._first_item[at] + 1}"
        if self._flat.is_nested[item] and len(self._runs_over) > 1:
            position = f"{self._runs_over[1].removesuffix('s')} {entry - self._first_entry[item] + 1}"
            place = position if self._flat.lengths[at] == 1 else f"{place}, {position}"
        self._refuse(at, f"in {place}, {reason}")

    def _read_entries(self) -> Array:
        entries, reasons = read_entries(self._flat.entries, self._given)
        if self._given.column.name not in _MAY_HAVE_EMPTY_ENTRIES:
            empty = f"{self._given.header} is empty; allowed: {self._given.column.allowed}"
            reasons = dict.fromkeys(np.flatnonzero(np.isnan(entries)).tolist(), empty) | reasons
        for entry, reason in sorted(reasons.items()):
            self._refuse_entry(entry, reason)
        return entries

    def largest_entries(self) -> Array:
        """For each cell. That of a bad one means nothing."""
        return np.fmax.reduceat(self._entries, self._first_entry[self._first_item])[:-1]

    def sound_lists(self, is_bad: Array) -> Lists:
        """The lists of the rows that are not bad."""
        is_sound = ~is_bad[self._given.rows]
        rows = self._given.rows[is_sound]
        first_item = np.full(len(is_bad), self._first_item[-1])
        first_item[rows] = self._first_item[:-1][is_sound]
        lengths = np.ones(len(is_bad), dtype=np.intp)
        lengths[rows] = self._flat.lengths[is_sound]
        item_lengths = np.append(self._flat.item_lengths, 1)
        has_list = mask_of(rows, len(is_bad))
        return Lists(has_list, first_item, lengths, self._first_entry, item_lengths, self._entries, self._flat.entries)


def read_lists(parsed: Parsed) -> list[tuple[str, Lists]]:
    """The lists under each header, with their column's name. A list's largest entry becomes its row's value."""
    found = []
    for given in parsed.lists:
        name = given.column.name
        reader = _Reader(given, parsed)
        is_bad = mask_of(list(reader.reasons), len(parsed.problems.bad))
        lists = reader.sound_lists(is_bad)
        parsed.values[name] = parsed.values[name].copy()
        parsed.values[name][lists.has_list] = reader.largest_entries()[lists.has_list[given.rows]]
        parsed.problems.add(is_bad, reader.reasons.__getitem__, name)
        if reader.reasons:
            parsed.reject(name, is_bad)
        found.append((name, lists))
    return found


def _fits_one_frame(table: Table, name: str) -> bool:
    """Whether a column of a mapping could be meant as one frame's list."""
    if name not in BY_NAME or not BY_NAME[name].runs_over:
        return False
    if len(table) == 1:
        return isinstance(table.columns[name][0], list)
    return table.columns[BY_NAME[name].runs_over[0]][0] == len(table)


def notes_on_mapping(table: Table) -> list[str]:
    """A note if a mapping of lists, which is a table of several frames, looks like one frame with lists."""
    listed = [name for name in table.columns if name not in table.single_values]
    if not listed or not len(table) or not {BAYS, STOREYS} <= table.single_values:
        return []
    if not all(_fits_one_frame(table, name) for name in listed):
        return []
    return [
        f"each entry of {', '.join(listed)} was taken as a frame of its own; for one frame whose members differ, "
        "put the mapping in a list: [{...}]"
    ]
