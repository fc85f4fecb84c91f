"""A user's own results in the place of a method."""

import math
from collections import Counter
from pathlib import Path
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from infillnet.frames.columns import own_column
from infillnet.methods.own_results import resolve_own
from infillnet.support.arrays import Array, take
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.strict import Strict
from infillnet.support.text import listed
from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column
from infillnet.tables.matching import matching, stated_unit
from infillnet.tables.parse import AMBIGUOUS_UNIT
from infillnet.tables.problems import Problems
from infillnet.tables.readers.files import read_table
from infillnet.tables.schema import Schema, Target, interval_columns
from infillnet.tables.table import Table, objects

MAX_CHOICES = 50
_HOW_TO_SKIP = "To train on the other rows, add skip_bad_rows = true under [table]."


class TableSettings(Strict):
    """A config's [table]."""

    path: str
    """Relative to the config."""
    inputs: Annotated[list[str], Field(min_length=1)]
    targets: Annotated[list[str], Field(min_length=1)]
    group: str | None = None
    """Rows with the same value in this column are never split between training and testing."""
    skip_bad_rows: bool = False
    """Whether rows with an empty or unreadable cell are left out. Otherwise the table is refused."""
    encoding: str | None = None

    @model_validator(mode="after")
    def _names_each_column_once(self) -> Self:
        names = [name.strip() for name in (*self.inputs, *self.targets)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is named twice among inputs and targets")
        return self


def _headers(table: Table, own: TableSettings, known: tuple[Column, ...]) -> dict[str, str]:
    """The first header of each column that the config names."""
    headers = {match.column.name: header for header, match in reversed(matching(table, known).found.items())}
    for key, names in (("inputs", own.inputs), ("targets", own.targets), ("group", [own.group] if own.group else [])):
        for name in names:
            if name not in headers:
                raise InputError(f"{table.source}: " + not_one_of(f"a column in table.{key}", name, table.columns))
    return headers


def _texts(cells: Array) -> list[str]:
    return ["" if cell is None or cell != cell else str(cell).strip() for cell in cells.tolist()]


def _words(cells: Array, column: Column) -> list[str]:
    """The distinct texts that a column holds, or none if it is mostly numbers. Then its few stray words are errors."""
    counts = Counter(filter(None, _texts(cells))) if cells.dtype.kind not in "iuf" else Counter[str]()
    words = numbers = 0
    for text, count in counts.items():
        try:
            # `none` or `n/a` is an empty cell among numbers and a value among words, so it decides nothing.
            numbers += 0 if math.isnan(read_cell(text, column, 1.0, frozenset("."), True)) else count
        except Unreadable:
            words += count
    return sorted({text.casefold(): text for text in _texts(cells) if text}.values()) if words > numbers else []


def _choices(table: Table, own: TableSettings, headers: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """The values of each input that holds text."""
    choices = {}
    for name in (*own.inputs, *own.targets):
        words = _words(table.columns[headers[name]], own_column(name, unit=stated_unit(headers[name], table.units)))
        if words and name in own.targets:
            examples = ", ".join(map(repr, words[:3]))
            raise InputError(f"{table.source}: the target {name!r} holds text, such as {examples}; it must be numbers")
        if len(words) > MAX_CHOICES:
            raise InputError(f"the input {name!r} holds {len(words)} different texts; allowed: up to {MAX_CHOICES}")
        if words:
            choices[name] = tuple(words)
    return choices


class OwnTableRows(NamedTuple):
    """A user's table, read and checked, with the schema that its columns give."""

    schema: Schema
    rows: dict[str, Array]
    notes: tuple[str, ...]


def _notes_on_skipped(table: Table, problems: Problems) -> list[str]:
    bad = np.flatnonzero(problems.bad)
    if not len(bad):
        return []
    rows, reason = listed("row", table.row_numbers[bad].tolist()), "; ".join(problems.reasons(bad[0]))
    return [f"{len(bad):,} of {len(table):,} rows were left out: {rows}. In the first, {reason}"]


def read_own_table(own: TableSettings, path: Path) -> OwnTableRows:
    numbers = [*own.inputs, *own.targets]
    known = tuple(map(own_column, dict.fromkeys([*numbers, *([own.group] if own.group else [])])))
    table = read_table(path, known, encoding=own.encoding)
    headers = _headers(table, own, known)
    choices = _choices(table, own, headers)
    stated = {name: stated_unit(headers[name], table.units) for name in numbers if not own_column(name).unit}
    units = {name: unit for name, unit in stated.items() if unit and name not in choices}
    resolved = resolve_own(table, tuple(own_column(n, choices.get(n, ()), units.get(n, "")) for n in numbers))
    rows, problems = resolved.values, resolved.problems
    if own.group and own.group not in rows:
        rows[own.group] = objects(_texts(table.columns[headers[own.group]]))
        problems.add(rows[own.group] == "", lambda _: f"{own.group} is empty; every row needs its group")
    if not own.skip_bad_rows or problems.bad.all():
        problems.refuse(table, "" if problems.bad.all() else _HOW_TO_SKIP)
    rows = take(rows, ~problems.bad)
    not_positive = tuple(name for name in own.inputs if name not in choices and np.any(rows[name] <= 0))
    for name, values in choices.items():  # stored as text, so that the dataset reads back like the user's file
        rows[name] = objects(values)[rows[name].astype(int)]
        choices[name] = tuple(sorted(set(rows[name])))  # a value that only skipped rows have was not learned
    targets = tuple(
        Target(name, logarithmic=bool(np.all(rows[name] > 0)), interval=interval_columns(name)) for name in own.targets
    )
    notes = [*table.notes, *_notes_on_skipped(table, problems)]
    notes += [f"the input {name!r} is read as categories: {listed('', values)}" for name, values in choices.items()]
    notes += [w.message for w in resolved.warnings if w.code == AMBIGUOUS_UNIT and w.rows.any()]
    schema = Schema(tuple(own.inputs), targets, "table/1", True, choices, own.group, units, not_positive)
    return OwnTableRows(schema, rows, tuple(notes))
