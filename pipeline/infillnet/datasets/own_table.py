"""A user's own results in the place of a method."""

from pathlib import Path
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from infillnet.frames.columns import own_column
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.strict import Strict
from infillnet.tables import headers
from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column
from infillnet.tables.readers.files import read_table
from infillnet.tables.resolved import resolve_columns
from infillnet.tables.schema import Schema, Target, interval_columns
from infillnet.tables.table import Table, objects
from infillnet.tables.units import squash

MAX_CHOICES = 50


class TableSettings(Strict):
    """A config's [table]."""

    path: str
    """Relative to the config."""
    inputs: Annotated[list[str], Field(min_length=1)]
    targets: Annotated[list[str], Field(min_length=1)]
    group: str | None = None
    """Rows with the same value in this column are never split between training and testing."""

    @model_validator(mode="after")
    def _names_each_column_once(self) -> Self:
        names = [*self.inputs, *self.targets]
        if repeated := [name for name in names if sum(squash(name) == squash(other) for other in names) > 1]:
            raise ValueError(f"{repeated[0]!r} is named twice among inputs and targets")
        return self


def _cells(table: Table, key: str, name: str, known: tuple[Column, ...]) -> Array:
    for header, cells in table.columns.items():
        found = headers.match(header, table.units.get(header, ""), known)
        if found and found.column.name == name:
            return cells
    raise InputError(f"{table.source}: " + not_one_of(f"a column in table.{key}", name, table.columns))


def _texts(cells: Array) -> list[str]:
    return ["" if cell is None or cell != cell else str(cell).strip() for cell in cells.tolist()]


def _choices(name: str, cells: Array, column: Column) -> tuple[str, ...]:
    """The texts that a column holds, or none if it is mostly numbers. Then its few stray words are errors."""

    def is_text(text: str) -> bool:
        try:
            read_cell(text, column, 1.0, frozenset("."), True)
        except Unreadable:
            return True
        return False

    texts = [text for text in _texts(cells) if text] if cells.dtype.kind not in "iuf" else []
    words = set(filter(is_text, set(texts)))
    if 2 * sum(text in words for text in texts) <= len(texts):
        return ()
    distinct = {text.casefold(): text for text in texts}
    if len(distinct) > MAX_CHOICES:
        raise InputError(f"the input {name!r} holds {len(distinct)} different texts; allowed: up to {MAX_CHOICES}")
    return tuple(sorted(distinct.values()))


class OwnTableRows(NamedTuple):
    """A user's table, read and checked, with the schema that its columns give."""

    schema: Schema
    rows: dict[str, Array]
    notes: tuple[str, ...]


def read_own_table(own: TableSettings, path: Path) -> OwnTableRows:
    names = dict.fromkeys([*own.inputs, *own.targets, *([own.group] if own.group else [])])
    plain = {name: own_column(name) for name in names}
    known = tuple(plain.values())
    table = read_table(path, known)
    choices = {name: _choices(name, _cells(table, "inputs", name, known), plain[name]) for name in own.inputs}
    for name in own.targets:
        _cells(table, "targets", name, known)
    choices = {name: values for name, values in choices.items() if values}
    columns = tuple(own_column(name, choices.get(name, ())) for name in [*own.inputs, *own.targets])
    resolved = resolve_columns(table, columns)
    rows = resolved.values
    if own.group and own.group not in rows:
        rows[own.group] = objects(_texts(_cells(table, "group", own.group, known)))
        resolved.problems.add(rows[own.group] == "", lambda _: f"{own.group} is empty; every row needs its group")
    resolved.problems.refuse(table)
    targets = tuple(
        Target(name, logarithmic=bool(np.all(rows[name] > 0)), interval=interval_columns(name)) for name in own.targets
    )
    for name, values in choices.items():  # stored as text, so that the dataset reads back like the user's file
        rows[name] = objects(values)[rows[name].astype(int)]
    return OwnTableRows(Schema(tuple(own.inputs), targets, "table/1", True, choices, own.group), rows, table.notes)
