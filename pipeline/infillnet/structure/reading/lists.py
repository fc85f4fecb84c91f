"""A frame's lists: their lengths against its storeys and bays, and their entries member by member."""

from dataclasses import dataclass
from typing import SupportsInt

import numpy as np

from infillnet.structure.columns import BAYS, BY_NAME, COLUMNS, MASONRY_PROPERTIES, STOREYS
from infillnet.support.arrays import Array, Values, mask_of
from infillnet.tables.cells import Unreadable
from infillnet.tables.lists import Flattened, as_list
from infillnet.tables.parse import ListCells, Parsed, read_entries
from infillnet.tables.table import Table

_MAY_HAVE_EMPTY_ENTRIES = (*MASONRY_PROPERTIES, "infill_thickness_mm")  # no wall, or the catalogue fills them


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

    def stacked(self, rows: Array, name: str, shape: tuple[int, int], otherwise: Array) -> Array:
        """The entries as [storey, position, row]. A row without a list has its value in `otherwise` throughout."""
        storey, position = np.arange(shape[0])[:, None, None], np.arange(shape[1])[:, None]
        outer, inner = (storey, position) if STOREYS in BY_NAME[name].runs_over else (position[None], 0)
        items = self.first_item[rows] + np.minimum(outer, self.lengths[rows] - 1)
        stack = self.entries[self.first_entry[items] + np.minimum(inner, self.item_lengths[items] - 1)]
        return np.where(self.has_list[rows], stack, otherwise)


def _counts(values: Values, over: str, rows: Array) -> Array:
    count = values.get(STOREYS if over == STOREYS else BAYS)
    return np.full(len(rows), np.nan) if count is None else count[rows] + (over == COLUMNS)


def _entries_text(count: int) -> str:
    return f"{count} {'entry' if count == 1 else 'entries'}"


class _Reader:
    """Reads the list cells under one header, and keeps the first reason for each that is bad."""

    def __init__(self, given: ListCells, values: Values) -> None:
        self._given, self._runs_over = given, given.column.runs_over
        self._wanted = [_counts(values, over, given.rows) for over in self._runs_over]
        self.reasons: dict[int, str] = {}
        self.flat = Flattened.of(
            [cell if type(cell) is list else self._split(at) for at, cell in enumerate(given.cells)]
        )
        self._owners = np.repeat(np.arange(len(given.rows)), self.flat.lengths)
        self.first_item = np.cumsum(self.flat.lengths) - self.flat.lengths
        self.first_entry = np.cumsum(self.flat.item_lengths) - self.flat.item_lengths
        self._check_lengths()
        self.entries = self._read_entries()

    def _refuse(self, at: SupportsInt, reason: str) -> None:
        self.reasons.setdefault(int(at), reason)

    def _split(self, at: int) -> list[object]:
        cell = self._given.cells[at]
        try:
            return as_list(cell, [int(np.nan_to_num(wanted[at])) for wanted in self._wanted])
        except Unreadable as error:
            self._refuse(at, f"{self._given.header} is {cell.strip()[:60]!r}, {error}")
            return []

    def _check_lengths(self) -> None:
        flat, header, (outer, *inner) = self.flat, self._given.header, self._wanted
        for at in np.flatnonzero(np.isnan(self._wanted).any(axis=0)):
            self._refuse(at, f"{header} holds a list, which needs the frame's bays and storeys")
        if not inner:
            for at in self._owners[flat.is_nested]:
                self._refuse(
                    at, f"{header} holds a list in a list; allowed: one entry for each of the {self._runs_over[0]}"
                )
        is_for_all_storeys = (flat.lengths == 1) & np.append(flat.is_nested, False)[self.first_item]
        for at in np.flatnonzero((flat.lengths != outer) & ~is_for_all_storeys):
            reason = f"{header} has {_entries_text(flat.lengths[at])}; wanted: {outer[at]:.0f}, one for each of the "
            if inner and flat.lengths[at] == inner[0][at]:
                self._refuse(at, f"{reason}storeys. For the {self._runs_over[1]} of every storey, write [[...]]")
            self._refuse(at, reason + self._runs_over[0])
        for item in np.flatnonzero(flat.is_nested & (flat.item_lengths != inner[0][self._owners])) if inner else ():
            at = self._owners[item]
            storey = f" for storey {item - self.first_item[at] + 1}" if flat.lengths[at] > 1 else ""
            found, wanted = _entries_text(flat.item_lengths[item]), f"{inner[0][at]:.0f}"
            self._refuse(
                at, f"{header} has {found}{storey}; wanted: {wanted}, one for each of the {self._runs_over[1]}"
            )

    def _place(self, entry: int) -> tuple[int, str]:
        """The list that holds an entry, and where in the frame the entry belongs."""
        item = int(np.searchsorted(self.first_entry, entry, side="right")) - 1
        at, (outer, *inner) = self._owners[item], (over.removesuffix("s") for over in self._runs_over)
        is_nested = self.flat.is_nested[item] and inner
        places = [] if is_nested and self.flat.lengths[at] == 1 else [f"{outer} {item - self.first_item[at] + 1}"]
        return at, ", ".join([*places, *([f"{inner[0]} {entry - self.first_entry[item] + 1}"] if is_nested else [])])

    def _read_entries(self) -> Array:
        entries, reasons = read_entries(self.flat.entries, self._given)
        if self._given.column.name not in _MAY_HAVE_EMPTY_ENTRIES:
            empty = f"{self._given.header} is empty; allowed: {self._given.column.allowed}"
            reasons = dict.fromkeys(np.flatnonzero(np.isnan(entries)).tolist(), empty) | reasons
        for entry, reason in sorted(reasons.items()):
            at, place = self._place(entry)
            self._refuse(at, f"in {place}, {reason}")
        return entries


def _read(given: ListCells, parsed: Parsed) -> Lists:
    reader, count, name = _Reader(given, parsed.values), len(parsed.problems.bad), given.column.name
    for at in np.flatnonzero(~np.isnan(parsed.values[name][given.rows])):
        reader.reasons.setdefault(int(at), f"{name} is given twice, once as a list under {given.header!r}")
    reasons = {int(given.rows[at]): reason for at, reason in reader.reasons.items()}
    is_bad, has_list = mask_of(list(reasons), count), mask_of(given.rows, count)
    has_list &= ~is_bad
    first_item, lengths = np.zeros(count, dtype=np.intp), np.ones(count, dtype=np.intp)
    sound = has_list[given.rows]
    first_item[has_list], lengths[has_list] = reader.first_item[sound], reader.flat.lengths[sound]
    # The last entry of each of these arrays serves the rows without a list.
    first_entry, entries = np.append(reader.first_entry, len(reader.entries)), np.append(reader.entries, np.nan)
    first_item[~has_list] = len(first_entry) - 1
    largest = np.fmax.reduceat(entries, first_entry[np.append(reader.first_item, len(first_entry) - 1)])[:-1]
    parsed.values[name] = parsed.values[name].copy()
    parsed.values[name][has_list] = largest[sound]
    parsed.problems.add(is_bad, reasons.__getitem__, name)
    if reasons:
        parsed.reject(name, is_bad)
    return Lists(has_list, first_item, lengths, first_entry, np.append(reader.flat.item_lengths, 1), entries)


def read_lists(parsed: Parsed) -> list[tuple[str, Lists]]:
    """The lists under each header, with their column's name. A list's largest entry becomes its row's value."""
    return [(given.column.name, _read(given, parsed)) for given in parsed.lists]


def notes_on_mapping(table: Table) -> list[str]:
    """A note if a mapping of lists, which is a table of several frames, looks like one frame with lists."""
    if not {BAYS, STOREYS} <= table.single_values or len(table.single_values) == len(table.columns) or not len(table):
        return []
    counts = {name: table.columns[name][0] for name in (BAYS, STOREYS)}

    def fits_one_frame(name: str) -> bool:
        runs_over, first = BY_NAME[name].runs_over if name in BY_NAME else (), table.columns[name][0]
        is_list_in_list = len(table) == 1 and isinstance(first, list)
        return bool(runs_over) and (is_list_in_list or (len(table) > 1 and counts[runs_over[0]] == len(table)))

    listed = [name for name in table.columns if name not in table.single_values]
    if not all(map(fits_one_frame, listed)):
        return []
    return [
        f"each entry of {', '.join(listed)} was taken as a frame of its own; for one frame whose members differ, "
        "put the mapping in a list: [{...}]"
    ]
