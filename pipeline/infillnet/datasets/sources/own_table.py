"""A user's own results in the place of a method."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from infillnet.datasets.frame_tables import read_named_table
from infillnet.datasets.sources.own_cells import OwnCells, texts_of, usual_spellings
from infillnet.datasets.sources.own_frames import add_to, own_frames
from infillnet.methods.own_results import (
    FRAME_FEATURES,
    own_targets,
    resolve_own,
)
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, own_column
from infillnet.structure.frame_table import as_column, with_largest
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, take
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.strict import Strict
from infillnet.support.text import listed
from infillnet.surrogate.features.catalogue import TABLE_FEATURES
from infillnet.tables.column import Column
from infillnet.tables.matching import matching, stated_unit
from infillnet.tables.problems import Problems
from infillnet.tables.table import Table, objects

_HOW_TO_SKIP = "To train on the other rows, add skip_bad_rows = true under [table]."


class InputRange(Strict):
    """The range in which an input is meant to be used: `{ min, max }`, or a list of the two."""

    min: float
    max: float

    @model_validator(mode="before")
    @classmethod
    def _from_a_list(cls, given: Any) -> Any:
        return dict(zip(("min", "max"), given, strict=True)) if isinstance(given, list) and len(given) == 2 else given

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min is {self.min:g}, which is more than max, {self.max:g}")
        return self


class TableSettings(Strict):
    """A config's [table]."""

    path: str
    """Relative to the config."""
    inputs: list[str] | str
    """The names of the user's own columns, or `frame`."""
    targets: Annotated[list[str], Field(min_length=1)]
    group: str | None = None
    """Rows with the same value in this column are never split between training and testing."""
    skip_bad_rows: bool = False
    """Whether rows with an empty or unreadable cell are left out. Otherwise the table is refused."""
    categories: list[str] | None = None
    """Inputs that hold categories, although their cells look like numbers."""
    sheet: str | None = None
    encoding: str | None = None
    bounds: dict[str, InputRange] | None = None
    """For some inputs, the range that takes the place of that of the rows."""

    @property
    def own_inputs(self) -> list[str]:
        return [] if isinstance(self.inputs, str) else self.inputs

    @property
    def named_columns(self) -> dict[str, list[str]]:
        """The user's own columns that each key names."""
        return {"inputs": self.own_inputs, "targets": self.targets, "group": [self.group] if self.group else []}

    @model_validator(mode="after")
    def _names_each_column_once(self) -> Self:
        if not self.own_inputs and self.inputs != "frame":
            raise ValueError(f"inputs is {self.inputs!r}; allowed: a list of at least 1 column, or 'frame'")
        names = [name.strip() for name in (*self.own_inputs, *self.targets)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is named twice among inputs and targets")
        for name in self.categories or ():
            if name not in self.own_inputs:
                raise ValueError(not_one_of("a column in categories", name, self.own_inputs or ["none beside frames"]))
        return self


def _headers(table: Table, own: TableSettings, known: tuple[Column, ...]) -> dict[str, str]:
    """The first header of each column that the config names."""
    headers = {match.column.name: header for header, match in reversed(matching(table, known).found.items())}
    for key, names in own.named_columns.items():
        for name in names:
            if name not in headers:
                raise InputError(f"{table.source}: " + not_one_of(f"a column in table.{key}", name, table.columns))
    return headers


class Kinds(NamedTuple):
    """How the own columns of a table are read."""

    choices: Mapping[str, Sequence[str]]
    """The values of each input that holds categories."""
    units: Mapping[str, str]

    def column(self, name: str) -> Column:
        return own_column(name, tuple(self.choices.get(name, ())), self.units.get(name, ""))


def _how_to_declare(names: Sequence[str]) -> str:
    declared = json.dumps(names, ensure_ascii=False)
    return f" If its values are categories, add categories = {declared} under [table]." if names else ""


def _kinds(table: Table, own: TableSettings, headers: dict[str, str], problems: Problems) -> tuple[Kinds, list[str]]:
    """What the cells show, and the inputs that are numbers in spite of some words. Odd rows join `problems`."""
    choices = {}
    units = {}
    with_stray_words = []
    for name in (*own.own_inputs, *own.targets):
        is_target = name in own.targets
        is_declared = name in (own.categories or ())
        title = f"{table.source}: the {'target' if is_target else 'input'} {name!r}"
        how_to_declare = _how_to_declare([] if is_target else [name])
        column = own_column(name, unit=stated_unit(headers[name], table.units))
        cells = OwnCells(table.columns[headers[name]], column, table.row_numbers, title)
        if is_target and cells.are_words:
            raise InputError(f"{title} holds text, such as {', '.join(map(repr, cells.words[:3]))}; it must be numbers")
        if is_declared or cells.are_words:
            choices[name] = cells.categories(is_declared, how_to_declare)
            continue
        cells.require_numbers(how_to_declare)
        if cells.has_words and not is_target:
            with_stray_words.append(name)
        unit = column.unit or cells.unit(problems, how_to_declare)
        if unit and not own_column(name).unit:  # a frame's column has its unit in any table
            units[name] = unit
    return Kinds(choices, units), with_stray_words


def _earlier_kinds(table: Table, own: TableSettings, headers: dict[str, str], earlier: Kinds) -> Kinds:
    """Those of a stored run, with the categories and the units in headers that the table has gained since."""
    choices = {}
    units = {}
    for name in (*own.own_inputs, *own.targets):
        unit = earlier.units.get(name) or stated_unit(headers[name], table.units)
        if name in earlier.choices:
            texts = [*filter(None, texts_of(table.columns[headers[name]])), *earlier.choices[name]]
            choices[name] = sorted({text.casefold(): text for text in texts}.values())
        elif unit and not own_column(name).unit:
            units[name] = unit
    return Kinds(choices, units)


class OwnTableRows(NamedTuple):
    """A user's table, read and checked, with the schema that its columns give."""

    schema: Schema
    rows: dict[str, Array]
    notes: tuple[str, ...]
    given: Table
    is_kept: Array
    """For each row of `given`."""


def _notes_on_skipped(table: Table, problems: Problems) -> list[str]:
    bad = np.flatnonzero(problems.bad)
    if not len(bad):
        return []
    rows = listed("row", table.row_numbers[bad].tolist())
    reason = "; ".join(problems.reasons(bad[0]))
    return [f"{len(bad):,} of {len(table):,} rows were left out: {rows}. In the first, {reason}"]


def _notes_on_own_inputs(inputs: Sequence[str], choices: Mapping[str, Sequence[str]]) -> list[str]:
    notes = [f"the input {name!r} is read as categories: {listed('', values)}" for name, values in choices.items()]
    if set(inputs) <= BY_NAME.keys() and {"bays", "storeys", "column_depth_mm", "beam_depth_mm"} <= set(inputs):
        notes.append('these inputs are those of frames; inputs = "frame" adds physical features, which need fewer rows')
    return notes


def _groups(cells: Array, is_as_typed: bool) -> Array:
    """Two spellings of one group would let its rows straddle the split."""
    texts = texts_of(cells)
    return objects(texts if is_as_typed else list(map(usual_spellings(texts).get, texts)))


def _read(own: TableSettings, path: Path, masonry: MasonryCatalogue) -> tuple[Table, dict[str, str]]:
    """The table, and the header of each column that the config names."""
    of_frames = [name for name in own.targets if name in BY_NAME]
    if of_frames and not own.own_inputs:
        raise InputError(f"the target {of_frames[0]!r} is one of a frame's inputs; list the inputs by their names")
    named = tuple(map(own_column, dict.fromkeys(name for names in own.named_columns.values() for name in names)))
    known = named if own.own_inputs else (*masonry.among(FRAME_COLUMNS), *named)
    table = read_named_table(path, known, "table.sheet", own.sheet, own.encoding)
    return table, _headers(table, own, named)


def read_own_table(
    own: TableSettings, path: Path, masonry: MasonryCatalogue, role_column: str | None, earlier: Kinds | None = None
) -> OwnTableRows:
    """The table at `path` as the config describes it. With `earlier`, it is read as a stored run read it."""
    table, headers = _read(own, path, masonry)
    problems = Problems(len(table))
    if earlier:
        kinds = _earlier_kinds(table, own, headers, earlier)
        with_stray_words: list[str] = []
    else:
        kinds, with_stray_words = _kinds(table, own, headers, problems)
    of_cells = {
        headers[name]: unit for name, unit in kinds.units.items() if not stated_unit(headers[name], table.units)
    }
    with_units = replace(table, units={**table.units, **of_cells})
    resolved = resolve_own(with_units, tuple(map(kinds.column, (*own.own_inputs, *own.targets))))
    add_to(problems, resolved.problems)
    rows = resolved.values
    inputs = tuple(own.own_inputs)
    notes = list(table.notes)
    if not inputs:
        # The reader of frames would take the user's own columns for unused or misspelt ones.
        read_elsewhere = {header for name, header in headers.items() if name not in BY_NAME} | {role_column}
        frames, notes = own_frames(table.without(read_elsewhere), problems, masonry, as_earlier=bool(earlier))
        inputs = tuple(frames.largest)
        rows = as_column(frames) | rows
    if own.group and own.group not in with_largest(rows):
        rows[own.group] = _groups(table.columns[headers[own.group]], is_as_typed=bool(earlier))
        problems.add(rows[own.group] == "", lambda _: f"{own.group} is empty; every row needs its group")
    if not own.skip_bad_rows or problems.bad.all():
        problems.refuse(table, "" if problems.bad.all() else _HOW_TO_SKIP + _how_to_declare(with_stray_words))
    rows = take(rows, ~problems.bad)
    not_positive = tuple(name for name in own.own_inputs if name not in kinds.choices and np.any(rows[name] <= 0))
    choices = {}
    for name, values in kinds.choices.items():  # stored as text, so that the dataset reads back like the user's file
        rows[name] = objects(values)[rows[name].astype(int)]
        choices[name] = tuple(sorted(set(rows[name])))  # a value that only skipped rows have was not learned
    notes += [*_notes_on_skipped(table, problems), *_notes_on_own_inputs(own.own_inputs, choices)]
    features = TABLE_FEATURES if own.own_inputs else FRAME_FEATURES
    targets = own_targets(own.targets, rows)
    schema = Schema(
        inputs, targets, features, bool(own.own_inputs), choices, own.group, dict(kinds.units), not_positive
    )
    return OwnTableRows(schema, rows, tuple(notes), table, ~problems.bad)
