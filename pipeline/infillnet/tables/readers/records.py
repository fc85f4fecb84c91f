"""JSON and JSON Lines."""

import itertools
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.support.errors import InputError
from infillnet.support.text import said_of, well_formed
from infillnet.tables.column import Known
from infillnet.tables.readers.grid import CELLS_PER_TABLE
from infillnet.tables.readers.heading import named_by, stray_input
from infillnet.tables.readers.summaries import noted_without_summaries
from infillnet.tables.readers.text import lines_of
from infillnet.tables.table import MAX_COLUMNS, Table, from_mapping, from_records

MAX_JSON_BYTES = 100_000_000
MAX_NESTING = 20
MAX_OBJECTS_AND_LISTS = 5_000_000
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_TWO_RECORDS = re.compile(r"\s*\{[^\n]*\}[ \t]*\n\s*\{")
_STRINGS = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?')


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        for key, value in pairs:
            if content[key] != value:
                raise ValueError(f"the key {key!r} is given twice, as {value!r} and {content[key]!r}")
    return content


def _nesting(text: str) -> int:
    """How deep a JSON text's brackets go."""
    brackets = re.sub(r"[^\[\]{}]+", "", _STRINGS.sub("", text))
    return max(itertools.accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0)


def decode(text: str, where: str) -> Any:
    """JSON from a user, which may be nested too deep, repeat a key or hold half an emoji."""
    brackets = text.count("[") + text.count("{")
    if brackets > MAX_OBJECTS_AND_LISTS:
        raise InputError(
            f"{where} has more than the limit of {MAX_OBJECTS_AND_LISTS:,} objects and lists; use JSON Lines"
        )
    if brackets > MAX_NESTING and _nesting(text) > MAX_NESTING:
        raise InputError(f"{where} is nested deeper than the limit of {MAX_NESTING} levels")
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise InputError(f"{where} is not valid JSON: {error}") from error
    return well_formed(content) if _ESCAPED_SURROGATE.search(text) else content


def _refuse_stray_inputs(content: dict[str, Any], place: str, table: Table, known: Known) -> None:
    """Refuse a key that is not read where it stands, at any depth, but that would set a column."""
    for key, value in content.items():
        if isinstance(value, dict):
            _refuse_stray_inputs(value, f"{place}{key}.", table, known)
        elif column := stray_input(key, value, list(table.columns), known):
            raise InputError(
                f"{table.source}: the key {place}{key} is {str(value)[:60]!r}, and would be ignored there; "
                f"give it as {column.name} in each row, or remove it"
            )


def _checked_for_objects(table: Table, known: Known) -> Table:
    """The same table, unless an input lies in an object inside a row, as in "infill": {"opening_ratio": 0.3}."""
    for header, cells in table.columns.items():
        inner = [cell for cell in cells.tolist() if isinstance(cell, dict)]
        given = {key: value for cell in inner for key, value in cell.items() if value is not None}
        _refuse_stray_inputs(given, f"{header}.", table, known)
    return table


def _with_shared_keys(rows: list[Any], shared: dict[str, Any], known: Known, source: str) -> Table:
    """The rows, with the known columns among the keys that stand beside them. A row's own value wins."""
    columns = {key: named_by(key, known) for key in shared}
    applied = [key for key, column in columns.items() if column and not isinstance(shared[key], dict)]

    def completed(row: Any) -> Any:
        if not isinstance(row, dict):
            return row
        own = {named_by(key, known) for key, value in row.items() if value is not None}
        return row | {key: shared[key] for key in applied if columns[key] not in own}

    outcomes = {
        "beside the rows was applied to each row without a value of its own": applied,
        "beside the rows is not used": [key for key in shared if key not in applied],
    }
    notes = tuple(said_of("the key", keys, what) for what, keys in outcomes.items() if keys)
    table = from_records(list(map(completed, rows)) if applied else rows, source)
    _refuse_stray_inputs({key: value for key, value in shared.items() if key not in applied}, "", table, known)
    return replace(table, notes=notes)


def _table_in(content: Any, known: Known, source: str) -> Table:
    """The table in a list of rows, one row, an object of columns, or an object with the rows under one key."""
    if isinstance(content, dict):
        keys = [key for key, rows in content.items() if isinstance(rows, list) and rows and isinstance(rows[0], dict)]
        if len(keys) != 1:
            return from_mapping(content, source)
        return _with_shared_keys(content.pop(keys[0]), content, known, source)
    if not isinstance(content, list):
        raise InputError(f"{source} must hold a list of rows, each an object of column names and values")
    return from_records(content, source)


def table_from_json(content: Any, known: Known, source: str) -> Table:
    """The table in decoded JSON, with one row for each of its records."""
    return _checked_for_objects(_table_in(content, known, source), known)


def _records(path: Path, encoding: str, source: str) -> Iterator[tuple[int, Any]]:
    with path.open(encoding=encoding) as file:
        for number, line in enumerate(lines_of(file, source), 1):
            if line.strip("\ufeff \t\r\n"):
                record = decode(line.lstrip("\ufeff"), f"{source}: line {number}")
                if not isinstance(record, dict):
                    raise InputError(f"{source}: line {number} must be an object of column names and values")
                yield number, record


def read_json(path: Path, encoding: str, known: Known, source: str) -> Iterator[Table]:
    """JSON as one table, or JSON Lines in parts."""
    with path.open(encoding=encoding) as file:
        is_json_lines = _TWO_RECORDS.match(file.read(100_000))
    if not is_json_lines:
        if path.stat().st_size > MAX_JSON_BYTES:
            raise InputError(f"{source} is larger than the limit of 100 MB for JSON; use JSON Lines, CSV or Parquet")
        table = table_from_json(decode(path.read_text(encoding=encoding), source), known, source)
        yield noted_without_summaries(table, known, is_start=True, is_end=True)
        return
    keys: dict[str, None] = {}
    for _, record in _records(path, encoding, source):  # a key may first appear on the last line
        keys |= dict.fromkeys(record)
        if len(keys) > MAX_COLUMNS:
            raise InputError(f"{source} has more than {MAX_COLUMNS} columns, which is the limit")
    records = _records(path, encoding, source)
    is_start = True
    size = CELLS_PER_TABLE // max(len(keys), 1)
    while batch := list(itertools.islice(records, size)):
        table = table_from_json([keys | record for _, record in batch], known, source)
        table = replace(table, row_numbers=np.array([number for number, _ in batch]))
        yield noted_without_summaries(table, known, is_start, is_end=len(batch) < size)
        is_start = False
