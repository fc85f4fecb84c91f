"""A user's own results in the place of a method."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from infillnet.datasets.frame_tables import read_named_table
from infillnet.datasets.sources.own_cells import texts_of, usual_spellings
from infillnet.datasets.sources.own_columns import (
    Kinds,
    OwnColumns,
    advice_to_declare,
    earlier_kinds,
    headers_of,
    kinds_of,
    read_names,
)
from infillnet.datasets.sources.own_frames import add_to, own_frames
from infillnet.datasets.sources.own_targets import with_targets_as_in
from infillnet.datasets.sources.table_settings import TableSettings
from infillnet.methods.own_results import (
    FRAME,
    frame_features,
    of_parts,
    resolve_own,
)
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, own_column
from infillnet.structure.frame_table import as_column, with_largest
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values, take
from infillnet.support.errors import InputError
from infillnet.support.text import listed
from infillnet.surrogate.features.catalogue import TABLE_FEATURES
from infillnet.tables.matching import matching, stated_unit
from infillnet.tables.problems import Problems
from infillnet.tables.table import Table, objects

_ROUNDING_OF_PARTS = 0.01  # a table may hold them with three digits
_HOW_TO_SKIP = "To train on the other rows, add skip_bad_rows = true under [table]."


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


def _read(own: OwnColumns, path: Path, masonry: MasonryCatalogue) -> Table:
    known = (*masonry.among(FRAME_COLUMNS), *own.known) if own.has_frames else own.known
    return read_named_table(path, known, "table.sheet", own.settings.sheet, own.settings.encoding)


def _table_and_columns(
    settings: TableSettings, targets: tuple[Target, ...], path: Path, masonry: MasonryCatalogue, earlier: Kinds | None
) -> tuple[Table, OwnColumns]:
    """In a list of inputs, `frame` may also be a column of the user's: where the table has that, and no frames."""
    listed = settings.listed_inputs
    is_a_list = not isinstance(settings.inputs, str)
    was_a_column = earlier is not None and not earlier.beside_frames
    has_frames = FRAME in listed and not (is_a_list and (was_a_column or BY_NAME.keys() & listed))
    own = OwnColumns(settings, targets, has_frames)
    table = _read(own, path, masonry)
    if has_frames and is_a_list and matching(table, (own_column(FRAME),)).found:
        found = {match.column.name for match in matching(table, FRAME_COLUMNS).found.values()}
        if not {"bays", "storeys"} <= found:
            own = own._replace(has_frames=False)
            table = _read(own, path, masonry)
    for target in targets:
        if own.has_frames and target.name in BY_NAME:
            raise InputError(f"the target {target.name!r} is one of a frame's inputs; list the inputs by their names")
        if target.name in own.inputs:
            raise InputError(f"{target.name!r} is both an input and a part of a target")
    return table, own


def _with_results_of_parts(rows: Values, own: OwnColumns, kinds: Kinds, problems: Problems) -> dict[str, Array]:
    """The rows with each least or greatest of some parts. Where the table has that too, the two must agree."""
    for target in own.targets:
        if len({kinds.units.get(name, "") for name in (target.name, *target.parts)} - {""}) > 1:
            raise InputError(f"{target.name!r} and its parts differ in their units; give them all in one")
    computed = of_parts(own.targets, rows)
    for name in computed.keys() & rows.keys():
        differs = abs(rows[name] - computed[name]) > _ROUNDING_OF_PARTS * np.fmax(abs(rows[name]), abs(computed[name]))
        problems.add_if_sound(differs, partial(_describe_disagreement, name, rows[name], computed[name]))
    return {**rows, **computed}


def _describe_disagreement(name: str, given: Array, computed: Array, row: int) -> str:
    return f"{name} is {given[row]:g}, but its parts give {computed[row]:g}; check [targets.{name}]"


def _notes_on_targets(schema: Schema, rows: Values) -> Iterator[str]:
    for target in schema.targets:
        if target.rule == "class":
            yield f"the target {target.name!r} is learned as classes: {listed('', target.labels)}"
        elif set(np.unique(rows[target.name]).tolist()) == {0, 1}:
            advice = advice_to_declare([target.name])
            yield f"the target {target.name!r} is only 0 or 1, but is learned as a number.{advice}"


def read_own_table(
    settings: TableSettings,
    targets: tuple[Target, ...],
    path: Path,
    masonry: MasonryCatalogue,
    role_column: str | None,
    earlier: Kinds | None = None,
) -> OwnTableRows:
    """The table at `path` as the config describes it. With `earlier`, it is read as a stored run read it."""
    table, own = _table_and_columns(settings, targets, path, masonry, earlier)
    headers = headers_of(table, own)
    if not len(table):
        raise InputError(f"{table.source} has a header, but no rows")
    problems = Problems(len(table))
    if earlier:
        kinds = earlier_kinds(table, own, headers, earlier)
        with_stray_words: list[str] = []
    else:
        kinds, with_stray_words = kinds_of(table, own, headers, problems)
    of_cells = {
        headers[name]: unit for name, unit in kinds.units.items() if not stated_unit(headers[name], table.units)
    }
    with_units = replace(table, units={**table.units, **of_cells})
    numbers = [target.name for target in targets if target.name not in kinds.choices]
    has_classes = len(numbers) < len(targets)
    may_be_empty = numbers if has_classes else [name for name in numbers if name not in own.results]
    resolved = resolve_own(with_units, tuple(map(kinds.column, read_names(own, headers))), may_be_empty)
    add_to(problems, resolved.problems)
    rows = _with_results_of_parts(resolved.values, own, kinds, problems)
    inputs = tuple(own.inputs)
    notes = list(table.notes)
    if own.has_frames:
        # The reader of frames would take the user's own columns for unused or misspelt ones.
        read_elsewhere = {header for name, header in headers.items() if name not in BY_NAME} | {role_column}
        frames, notes = own_frames(table.without(read_elsewhere), problems, masonry, as_earlier=bool(earlier))
        inputs = (*frames.largest, *inputs)
        rows = as_column(frames) | rows
    group = settings.group
    if group and group not in with_largest(rows):
        rows[group] = _groups(table.columns[headers[group]], is_as_typed=bool(earlier))
        problems.add(rows[group] == "", lambda _: f"{group} is empty; every row needs its group")
    if not settings.skip_bad_rows or problems.bad.all():
        problems.refuse(table, "" if problems.bad.all() else _HOW_TO_SKIP + advice_to_declare(with_stray_words))
    rows = take(rows, ~problems.bad)
    for name, values in kinds.choices.items():  # stored as text, so that the dataset reads back like the user's file
        rows[name] = objects(values)[rows[name].astype(int)]
    # A value that only skipped rows have was not learned.
    choices = {name: tuple(sorted(set(rows[name]))) for name in kinds.choices if name in own.inputs}
    beside_frames = tuple(own.inputs) if own.has_frames else ()
    schema = Schema(
        inputs,
        targets,
        features=frame_features(beside_frames) if own.has_frames else TABLE_FEATURES,
        own_columns=not own.has_frames,
        choices=choices,
        group=group,
        units=dict(kinds.units),
        not_positive=tuple(name for name in own.inputs if name not in choices and np.any(rows[name] <= 0)),
        beside_frames=beside_frames,
    )
    schema = with_targets_as_in(rows, schema)
    notes += [*_notes_on_skipped(table, problems), *_notes_on_own_inputs(own.inputs, choices)]
    return OwnTableRows(schema, rows, (*notes, *_notes_on_targets(schema, rows)), table, ~problems.bad)
