"""A user's own results in the place of a method."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from infillnet.datasets.frame_tables import notes_on, refuse_load_patterns
from infillnet.methods.own_results import (
    FRAME_FEATURES,
    OPTIONAL_STRENGTHS,
    frame_inputs,
    own_targets,
    resolve_own,
)
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, own_column
from infillnet.structure.frame_table import as_column, frames_in, with_largest
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, take
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.strict import Strict
from infillnet.support.text import listed
from infillnet.surrogate.features.catalogue import TABLE_FEATURES
from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column
from infillnet.tables.matching import matching, stated_unit
from infillnet.tables.parse import AMBIGUOUS_UNIT
from infillnet.tables.problems import Problems
from infillnet.tables.readers.files import read_table
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import Table, objects

MAX_CHOICES = 50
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
        return self


def _headers(table: Table, own: TableSettings, known: tuple[Column, ...]) -> dict[str, str]:
    """The first header of each column that the config names."""
    headers = {match.column.name: header for header, match in reversed(matching(table, known).found.items())}
    for key, names in own.named_columns.items():
        for name in names:
            if name not in headers:
                raise InputError(f"{table.source}: " + not_one_of(f"a column in table.{key}", name, table.columns))
    return headers


def _texts(cells: Array) -> list[str]:
    """Empty for None and for NaN, which alone differs from itself."""
    return ["" if cell is None or cell != cell else str(cell).strip() for cell in cells.tolist()]


def _words(cells: Array, column: Column) -> list[str]:
    """The distinct texts that a column holds, or none if it is mostly numbers. Then its few stray words are errors."""
    if cells.dtype.kind in "iuf":
        return []
    texts = [text for text in _texts(cells) if text]
    words = 0
    numbers = 0
    for text, count in Counter(texts).items():
        try:
            # `none` or `n/a` is an empty cell among numbers and a value among words, so it decides nothing.
            numbers += 0 if math.isnan(read_cell(text, column, 1.0, frozenset("."), True)) else count
        except Unreadable:
            words += count
    if words <= numbers:
        return []
    one_spelling_of_each = {text.casefold(): text for text in texts}
    return sorted(one_spelling_of_each.values())


def _choices(table: Table, own: TableSettings, headers: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """The values of each input that holds text."""
    choices = {}
    for name in (*own.own_inputs, *own.targets):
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


def _with_frames(table: Table, targets: ResolvedRows, masonry: MasonryCatalogue) -> tuple[tuple[str, ...], list[str]]:
    """Add the table's frames and their problems to its `targets`. Returns the inputs, and the notes on them."""
    refuse_load_patterns(table)
    resolved = resolve_frames(table, frame_inputs(()), masonry=masonry)
    targets.problems.add(resolved.problems.bad, lambda row: "; ".join(resolved.problems.reasons(row)))
    frames = frames_in(resolved.values)
    has_wall = (frames.largest["infill_thickness_mm"] > 0) & ~targets.problems.bad
    is_given = {name: np.isfinite(frames.largest[name][has_wall]) for name in OPTIONAL_STRENGTHS}
    inputs = frame_inputs([name for name, rows in is_given.items() if rows.any() and rows.all()])
    targets.values = as_column(frames.only(inputs)) | targets.values
    partly_given = [name for name, rows in is_given.items() if rows.any() and not rows.all()]
    unused = [f"{name} is not used, since some walls lack it" for name in partly_given]
    return inputs, notes_on(table, resolved) + unused


def _notes_on_own_inputs(inputs: Sequence[str], choices: Mapping[str, Sequence[str]]) -> list[str]:
    notes = [f"the input {name!r} is read as categories: {listed('', values)}" for name, values in choices.items()]
    if set(inputs) <= BY_NAME.keys() and {"bays", "storeys", "column_depth_mm", "beam_depth_mm"} <= set(inputs):
        notes.append('these inputs are those of frames; inputs = "frame" adds physical features, which need fewer rows')
    return notes


def read_own_table(own: TableSettings, path: Path, masonry: MasonryCatalogue, role_column: str | None) -> OwnTableRows:
    """The table at `path` as the config describes it."""
    inputs = tuple(own.own_inputs)
    numbers = [*own.own_inputs, *own.targets]
    known = tuple(map(own_column, dict.fromkeys([*numbers, *own.named_columns["group"]])))
    of_frames = [name for name in own.targets if name in BY_NAME]
    if not inputs and of_frames:
        raise InputError(f"the target {of_frames[0]!r} is one of a frame's inputs; list the inputs by their names")
    table = read_table(path, known if inputs else (*masonry.among(FRAME_COLUMNS), *known), encoding=own.encoding)
    headers = _headers(table, own, known)
    choices = _choices(table, own, headers)
    stated = {name: stated_unit(headers[name], table.units) for name in numbers if not own_column(name).unit}
    units = {name: unit for name, unit in stated.items() if unit and name not in choices}
    resolved = resolve_own(table, tuple(own_column(n, choices.get(n, ()), units.get(n, "")) for n in numbers))
    notes = list(table.notes)
    if not inputs:
        # The reader of frames would call the user's own columns unused.
        read_elsewhere = {*headers.values(), role_column} - matching(table, FRAME_COLUMNS).found.keys()
        inputs, notes = _with_frames(table.without(read_elsewhere), resolved, masonry)
    rows = resolved.values
    problems = resolved.problems
    if own.group and own.group not in with_largest(rows):
        rows[own.group] = objects(_texts(table.columns[headers[own.group]]))
        problems.add(rows[own.group] == "", lambda _: f"{own.group} is empty; every row needs its group")
    if not own.skip_bad_rows or problems.bad.all():
        problems.refuse(table, "" if problems.bad.all() else _HOW_TO_SKIP)
    rows = take(rows, ~problems.bad)
    not_positive = tuple(name for name in own.own_inputs if name not in choices and np.any(rows[name] <= 0))
    for name, values in choices.items():  # stored as text, so that the dataset reads back like the user's file
        rows[name] = objects(values)[rows[name].astype(int)]
        choices[name] = tuple(sorted(set(rows[name])))  # a value that only skipped rows have was not learned
    notes += [*_notes_on_skipped(table, problems), *_notes_on_own_inputs(own.own_inputs, choices)]
    notes += [w.message for w in resolved.warnings if w.code == AMBIGUOUS_UNIT and w.rows.any()]
    features = TABLE_FEATURES if own.own_inputs else FRAME_FEATURES
    targets = own_targets(own.targets, rows)
    schema = Schema(inputs, targets, features, bool(own.own_inputs), choices, own.group, units, not_positive)
    return OwnTableRows(schema, rows, tuple(notes), table, ~problems.bad)
