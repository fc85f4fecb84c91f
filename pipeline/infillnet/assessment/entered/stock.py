"""A table of buildings: each row names a building's file, and overrides any of its keys."""

import math
import typing
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from infillnet.assessment.entered.building import Frame, Plan, StructuralSystem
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
    "building": (StructuralSystem, Plan),
    "frames": (Frame,),
    "panels": (Panel, Overlay),
}
_FLAG = Column(REMOVE, kind="flag")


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


def _key_path(header: str) -> tuple[str, ...] | None:
    """Where a header's cells go in a building. None for a column of the user's own."""
    first, _, rest = header.partition(".")
    table = _as_key(first)
    if not rest:
        holders = [name for name in ("site", "building") if table in _MODELS[name][0].model_fields and len(table) > 1]
        if holders or table in BY_NAME:
            return (holders[0], table) if holders else ("frames", EVERY, table)
        return (table,) if table in (BASED_ON, "name") else None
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


def _column_of(path: tuple[str, ...]) -> Column | None:
    """How a key's cells are read. None for text."""
    table, key = path[0], path[-1]
    if key in BY_NAME and table in ("frames", "masonry", "building"):
        return None if BY_NAME[key].kind == "choice" else BY_NAME[key]
    if key == REMOVE:
        return _FLAG
    annotations = [model.model_fields[key].annotation for model in _MODELS.get(table, ()) if key in model.model_fields]
    for annotation in annotations:
        is_word = typing.get_origin(annotation) is typing.Literal and isinstance(typing.get_args(annotation)[0], str)
        if annotation is str or is_word or key == "ground":
            return None
        if annotation is bool:
            return _FLAG
    words = (BASED_ON, "name", "distribution", "strengths", "width", "backbone", "opening")
    return None if key in words else Column(key, unit="mm" if key.endswith("_mm") else "")


def _is_empty(cell: Any) -> bool:
    return (
        cell is None or (isinstance(cell, float) and math.isnan(cell)) or (isinstance(cell, str) and not cell.strip())
    )


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


class Stock:
    """The buildings of one table. Their files are looked for from `folder`."""

    def __init__(self, table: Table, folder: Path, files: BuildingFiles) -> None:
        self._table, self._folder, self._files = table, folder, files
        self._source = table.source or "the table"
        self._paths = {header: _key_path(header) for header in table.columns}
        if (BASED_ON,) not in self._paths.values():
            raise InputError(f"{self._source} has no column {BASED_ON}, which names each building's TOML file")
        self._refuse_doubtful_headers()
        numeric = (table.columns[header] for header, path in self._paths.items() if path and _column_of(path))
        self._marks = decimal_marks("\n".join(c for c in cells.tolist() if isinstance(c, str)) for cells in numeric)
        own = [header for header, path in self._paths.items() if path is None]
        self.notes = [
            *table.notes,
            *([said_of("the column", own, "is carried along, and changes nothing")] if own else []),
        ]

    def _refuse_doubtful_headers(self) -> None:
        """A column that was meant as an override must not pass as the user's own."""
        keys = [*Site.model_fields, *StructuralSystem.model_fields]
        for header, path in self._paths.items():
            if path and list(self._paths.values()).count(path) > 1:
                raise InputError(f"{self._source} has more than one column for {'.'.join(path)}")
            if path and self._table.units.get(header):
                raise InputError(f"{self._source} has a unit under {header}; remove it, and use that of the key's name")
            stem, _, repeat = header.rpartition(".")
            if repeat.isdecimal() and self._paths.get(stem):
                raise InputError(f"{self._source} has the column {stem} twice")
            if path is None and len(header) > 2:
                like = resembles(header, FRAME_COLUMNS)
                meant = [like.name] if like else [key for key in keys if key.startswith(header.casefold().strip())]
                if meant:
                    raise InputError(
                        f"{self._source} has a column {header!r}; name it {meant[0]} if it is that, or else rename it"
                    )

    def _value(self, cell: Any, path: tuple[str, ...]) -> Any:
        column = _column_of(path)
        if holds_list(cell) and (column or path[-1] == "masonry"):
            return [self._value(entry, path) for entry in as_list(cell, ())]
        if column is None:
            return _text(cell)
        number = read_cell(cell, column, 1.0, self._marks, self._table.point_is_usual)
        if math.isnan(number):
            raise Unreadable("which is no value; leave the cell empty to keep that of the file")
        return bool(number) if column.kind == "flag" else int(number) if number.is_integer() else number

    def _own_content(self, cells: dict[str, Any]) -> Content:
        content: Content = {}
        for header, path in self._paths.items():
            if path is None or _is_empty(cell := cells[header]):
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
        named = {
            table: [own | {"name": name} for name, own in content[table].items()]
            for table in NAMED_TABLES
            if table in content
        }
        return content | named

    def entries(self) -> Iterator[Entry]:
        columns = {header: cells.tolist() for header, cells in self._table.columns.items()}
        for row, number in enumerate(self._table.row_numbers.tolist()):
            cells, source = {header: own[row] for header, own in columns.items()}, f"row {number}"
            names = [cells[header] for header, path in self._paths.items() if path == ("name",)]
            name = _text(names[0]) if names and not _is_empty(names[0]) else source
            carried = {header: cell for header, cell in cells.items() if self._paths[header] != ("name",)}
            try:
                if number in self._table.faults:
                    raise InputError(self._table.faults[number])
                own = self._own_content(cells) | {"name": name}
            except InputError as error:
                yield Entry(source, {"name": name}, f"{source}: {error}", carried)
                continue
            try:
                yield Entry(source, self._files.completed(own, self._folder, source), carried=carried)
            except InputError as error:
                yield Entry(source, {"name": name}, str(error), carried)
