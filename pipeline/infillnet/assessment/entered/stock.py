"""A table of buildings: each row names a building's file, and overrides any of its keys."""

import math
import typing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from infillnet.assessment.entered.building import DIRECTIONS, Frame, StructuralSystem
from infillnet.assessment.entered.inheritance import BASED_ON, EVERY, NAMED_TABLES, REMOVE, BuildingFiles, Content
from infillnet.assessment.entered.panel import Overlay, Panel
from infillnet.assessment.entered.site import Site
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS
from infillnet.support.errors import InputError, not_one_of, suggestion
from infillnet.support.text import said_of
from infillnet.tables.cells import Unreadable, decimal_marks, read_cell
from infillnet.tables.column import Column
from infillnet.tables.headers import resembles
from infillnet.tables.lists import as_list, holds_list
from infillnet.tables.table import Table

KNOWN_COLUMNS = (Column(BASED_ON, kind="choice", is_own=True),)
"""By which a reader finds the header."""
_TABLES = ("site", "building", *NAMED_TABLES, "settings", "masonry", "uncertain")
_MODELS: dict[str, tuple[type[BaseModel], ...]] = {
    "site": (Site,),
    "building": (StructuralSystem,),
    "frames": (Frame,),
    "panels": (Panel, Overlay),
}
_TEXT_KEYS = (BASED_ON, "name", "ground", "distribution", "strengths", "width", "backbone", "opening")
"""Besides those that a model declares as text."""
KeyPath = tuple[str, ...]
"""Where a column's cells go in a building, such as ("frames", "A", "bays")."""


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


def _as_key(words: str) -> str:
    return "_".join(words.casefold().replace("-", " ").split())


def _path_of_lone_key(key: str) -> KeyPath | None:
    if key in Site.model_fields:
        return ("site", key)
    if key in StructuralSystem.model_fields and key not in DIRECTIONS:  # x and y may be the user's coordinates
        return ("building", key)
    if key in BY_NAME:
        return ("frames", EVERY, key)
    return (key,) if key in (BASED_ON, "name") else None


def _key_path(header: str) -> KeyPath | None:
    """None for a column of the user's own."""
    first, _, rest = header.partition(".")
    table = _as_key(first)
    if not rest:
        return _path_of_lone_key(table)
    if table not in _TABLES:
        if suggestion(table, _TABLES):
            raise InputError(not_one_of(f"the start of the header {header!r}", table, _TABLES))
        return None
    if table not in (*NAMED_TABLES, "masonry"):
        return (table, *map(_as_key, rest.split(".")))
    name, _, key = rest.rpartition(".")  # a name keeps its spelling, and may hold a point
    if table == "panels" and (name == "overlay" or name.endswith(".overlay")):
        return (table, name.removesuffix("overlay")[:-1] or EVERY, "overlay", _as_key(key))
    return (table, name or EVERY, _as_key(key))


def _is_text(annotation: Any) -> bool:
    if typing.get_origin(annotation) is typing.Literal:
        return isinstance(typing.get_args(annotation)[0], str)
    return annotation is str


def _column_of(path: KeyPath) -> Column | None:
    """How a key's cells are read. None for text."""
    table = path[0]
    key = path[-1]
    if key in BY_NAME and table in ("frames", "masonry", "building"):
        return None if BY_NAME[key].kind == "choice" else BY_NAME[key]
    annotations = [model.model_fields[key].annotation for model in _MODELS.get(table, ()) if key in model.model_fields]
    if key == REMOVE or bool in annotations:
        return Column(REMOVE, kind="flag")
    if key in _TEXT_KEYS or any(map(_is_text, annotations)):
        return None
    return Column(key, unit="mm" if key.endswith("_mm") else "")


def _is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def _key_that_resembles(header: str) -> str | None:
    if len(header) <= 2:
        return None
    if column := resembles(header, FRAME_COLUMNS):
        return column.name
    keys = [*Site.model_fields, *StructuralSystem.model_fields]
    return next((key for key in keys if key.startswith(header.casefold().strip())), None)


class Stock:
    """The buildings of one table. Their files are looked for from `folder`."""

    def __init__(self, table: Table, folder: Path, files: BuildingFiles) -> None:
        self._table = table
        self._folder = folder
        self._files = files
        self._source = table.source or "the table"
        self._paths = {header: _key_path(header) for header in table.columns}
        if (BASED_ON,) not in self._paths.values():
            raise InputError(f"{self._source} has no column {BASED_ON}, which names each building's TOML file")
        self._refuse_doubtful_headers()
        numeric = [table.columns[header] for header, path in self._paths.items() if path and _column_of(path)]
        self._marks = decimal_marks(cell for cells in numeric for cell in cells.tolist() if isinstance(cell, str))
        self.notes = list(table.notes)
        if own := [header for header, path in self._paths.items() if path is None]:
            self.notes.append(said_of("the column", own, "is carried along, and changes nothing"))

    def _refuse_doubtful_headers(self) -> None:
        """A column that was meant as an override must not pass as the user's own."""
        for header, path in self._paths.items():
            if path and list(self._paths.values()).count(path) > 1:
                raise InputError(f"{self._source} has more than one column for {'.'.join(path)}")
            if path and self._table.units.get(header):
                raise InputError(f"{self._source} has a unit under {header}; remove it, and use that of the key's name")
            stem, _, repeat = header.rpartition(".")
            if repeat.isdecimal() and self._paths.get(stem):
                raise InputError(f"{self._source} has the column {stem} twice")
            meant = None if path else _key_that_resembles(header)
            if meant:
                remedy = f"name it {meant} if it is that, or else rename it"
                raise InputError(f"{self._source} has a column {header!r}; {remedy}")

    def _value(self, cell: Any, path: KeyPath) -> Any:
        column = _column_of(path)
        if holds_list(cell) and (column or path[-1] == "masonry"):
            return [self._value(entry, path) for entry in as_list(cell, ())]
        if column is None:
            return _text(cell)
        number = read_cell(cell, column, 1.0, self._marks, self._table.point_is_usual)
        if math.isnan(number):
            raise Unreadable("which is no value; leave the cell empty to keep that of the file")
        if column.kind == "flag":
            return bool(number)
        return int(number) if number.is_integer() else number

    def _own_content(self, cells: dict[str, Any]) -> Content:
        """What one row says, in the form of a building's file."""
        content: Content = {}
        for header, path in self._paths.items():
            cell = cells[header]
            if path is None or _is_empty(cell):
                continue
            place = content
            for key in path[:-1]:
                place = place.setdefault(key, {})
                if not isinstance(place, dict):
                    raise InputError(f"{header} lies inside {key}, to which another column gives a value")
            try:
                place[path[-1]] = self._value(cell, path)
            except Unreadable as error:
                raise InputError(f"{header} is {str(cell)[:60]!r}, {error}") from None
        if BASED_ON not in content:
            raise InputError(f"{BASED_ON} is empty; allowed: the path of a building's file")
        for table in content.keys() & NAMED_TABLES:
            content[table] = [own | {"name": name} for name, own in content[table].items()]
        return content

    def _entry(self, row_number: int, cells: dict[str, Any]) -> Entry:
        source = f"row {row_number}"
        name = source
        carried = {}
        for header, cell in cells.items():
            if self._paths[header] != ("name",):
                carried[header] = cell
            elif not _is_empty(cell):
                name = _text(cell)
        try:
            if row_number in self._table.faults:
                raise InputError(self._table.faults[row_number])
            own = self._own_content(cells) | {"name": name}
        except InputError as error:
            return Entry(source, {"name": name}, f"{source}: {error}", carried)
        try:
            return Entry(source, self._files.completed(own, self._folder, source), carried=carried)
        except InputError as error:
            return Entry(source, {"name": name}, str(error), carried)

    def entries(self) -> list[Entry]:
        """One for each row. A bad row keeps its reason."""
        columns = {header: cells.tolist() for header, cells in self._table.columns.items()}
        return [
            self._entry(number, {header: cells[row] for header, cells in columns.items()})
            for row, number in enumerate(self._table.row_numbers.tolist())
        ]
