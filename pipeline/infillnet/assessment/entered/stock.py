"""A table of buildings: each row names a building's file, and overrides any of its keys."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.inheritance import BASED_ON, NAMED_TABLES, Content
from infillnet.assessment.entered.measures import Style, unreadable, value_of
from infillnet.assessment.entered.stock_headers import Key, keys_of
from infillnet.structure.bars import noted_spacing_mm
from infillnet.structure.columns import BAYS, COLUMNS, STIRRUPS, STOREYS
from infillnet.support.errors import InputError
from infillnet.support.text import said_of
from infillnet.tables.cells import Unreadable, decimal_marks, is_blank
from infillnet.tables.column import Column
from infillnet.tables.lists import as_list, holds_list
from infillnet.tables.readers.files import whole
from infillnet.tables.table import Table
from infillnet.tables.units import is_plain

MAX_ROWS = 100_000
KNOWN_COLUMNS = (Column(BASED_ON, kind="choice", is_own=True),)
"""By which a reader finds the header."""
_CORNER_PERIODS = 3
_EMPTY_KEEPS = "An empty cell keeps the file's value"


@dataclass(frozen=True)
class Entry:
    """One building to assess: its content with all that it inherits, or why it has none."""

    source: str
    content: Content = field(default_factory=dict)
    error: str = ""
    carried: dict[str, Any] = field(default_factory=dict)
    """The cells of its row that are the user's own."""

    @property
    def name(self) -> str:
        return str(self.content.get("name", self.source))


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def _names(cell: Any, lengths: list[int]) -> Any:
    """A cell of masonry. The frames' reader knows the names, among which are the building's own."""
    return [_names(entry, []) for entry in as_list(cell, lengths)] if holds_list(cell) else _text(cell)


def _with_notation(cell: Any, area: Any, lengths: list[int]) -> Any:
    """Stirrups such as `d8/150` stay as they were typed, since their area would lose the spacing."""
    if holds_list(cell):
        return [_with_notation(*pair, []) for pair in zip(as_list(cell, lengths), area, strict=True)]
    return area if math.isnan(noted_spacing_mm(cell)) else _text(cell)


def _list_lengths(key: Key, base: Content) -> list[int]:
    """Those that a list has in the row's file. They settle whether the commas of `[400,300]` are separators."""
    if key.column.name == "corner_periods_s":
        return [_CORNER_PERIODS]
    try:
        storeys = len(base["building"]["floor_masses_t"])
        named = [frame for frame in base["frames"] if frame["name"] == key.path[1]]
        bays = int((named or base["frames"])[0]["bays"])
    except (LookupError, TypeError, ValueError):
        return []  # the row completes its file, or its assessment reports what is missing
    counts = {STOREYS: storeys, BAYS: bays, COLUMNS: bays + 1}
    return [counts[over] for over in key.column.runs_over]


class Stock:
    """The buildings of one table, which may come in parts. Their files are looked for from `folder`."""

    def __init__(self, parts: Iterable[Table], source: str, folder: Path, files: BuildingFiles) -> None:
        table = whole(parts, MAX_ROWS, f"{source} has more than {MAX_ROWS:,} buildings, which is the limit; split it")
        self._table = table
        self._folder = folder
        self._files = files
        self._keys = keys_of(table)
        (self._header_of_file,) = (header for header, key in self._keys.items() if key.path == (BASED_ON,))
        numeric = [table.columns[header] for header, key in self._keys.items() if key.column.is_numeric]
        marks = decimal_marks(cell for cells in numeric for cell in cells.tolist() if isinstance(cell, str))
        self._style = Style(marks, table.point_is_usual)
        self.notes = list(table.notes)
        if own := [header for header in table.columns if header not in self._keys]:
            self.notes.append(said_of("the column", own, "is carried along, and changes nothing"))

    def _value(self, cell: Any, key: Key, base: Content) -> Any:
        column = key.column
        if column.kind == "choice" and not column.choices:
            return _text(cell)
        lengths = _list_lengths(key, base) if holds_list(cell) else []
        if column.name == "masonry":
            return _names(cell, lengths)
        value = value_of(cell, column, key.factor, self._style, lengths)
        return _with_notation(cell, value, lengths) if column.name == STIRRUPS else value

    def _own_content(self, cells: dict[str, Any]) -> Content:
        """What one row says, in the form of a building's file."""
        given = {header: key for header, key in self._keys.items() if not is_blank(cells[header])}
        if self._header_of_file not in given:
            raise InputError(f"{BASED_ON} is empty; allowed: the path of a building's file")
        base = self._files.base_of(_text(cells[self._header_of_file]), self._folder)
        content: Content = {}
        for header, key in given.items():
            place = content
            for part in key.path[:-1]:
                place = place.setdefault(part, {})
                if not isinstance(place, dict):
                    raise InputError(f"{header} lies inside {part}, to which another column gives a value")
            try:
                place[key.path[-1]] = self._value(cells[header], key, base)
            except Unreadable as error:
                raise InputError(f"{unreadable(header, cells[header], error)}. {_EMPTY_KEEPS}") from None
        for table in content.keys() & NAMED_TABLES:
            content[table] = [own | {"name": name} for name, own in content[table].items()]
        return content

    def _carried_header(self, header: str) -> str:
        """The results have no row of units."""
        unit = self._table.units.get(header, "")
        return header if is_plain(unit) else f"{header} [{unit}]"

    def _entry(self, row_number: int, cells: dict[str, Any]) -> Entry:
        source = f"row {row_number}"
        name = source
        carried = {}
        for header, cell in cells.items():
            if header not in self._keys or self._keys[header].path != ("name",):
                carried[self._carried_header(header)] = cell
            elif not is_blank(cell):
                name = _text(cell)
        try:
            if row_number in self._table.faults:
                raise InputError(self._table.faults[row_number])
            own = self._own_content(cells) | {"name": name}
        except InputError as error:
            return Entry(source, {"name": name}, f"{source}: {error}", carried)
        try:
            return Entry(source, self._files.completed(own, self._folder, source, is_row=True), carried=carried)
        except InputError as error:
            return Entry(source, {"name": name}, str(error), carried)

    def entries(self) -> list[Entry]:
        """One for each row. A bad row keeps its reason."""
        columns = {header: cells.tolist() for header, cells in self._table.columns.items()}
        return [
            self._entry(number, {header: cells[row] for header, cells in columns.items()})
            for row, number in enumerate(self._table.row_numbers.tolist())
        ]
