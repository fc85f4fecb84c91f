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
from infillnet.tables.readers.heading import named_by
from infillnet.tables.readers.text import lines_of
from infillnet.tables.table import MAX_COLUMNS, Table, from_mapping, from_records

MAX_JSON_BYTES = 100_000_000
MAX_NESTING = 20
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
    if text.count("[") + text.count("{") > MAX_NESTING and _nesting(text) > MAX_NESTING:
        raise InputError(f"{where} is nested deeper than the limit of {MAX_NESTING} levels")
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise InputError(f"{where} is not valid JSON: {error}") from error
    return well_formed(content) if _ESCAPED_SURROGATE.search(text) else content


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
    return replace(from_records(list(map(completed, rows)) if applied else rows, source), notes=notes)


def table_from_json(content: Any, known: Known, source: str) -> Table:
    """The table in a list of rows, one row, an object of columns, or an object with the rows under one key."""
    if isinstance(content, dict):
        keys = [key for key, rows in content.items() if isinstance(rows, list) and rows and isinstance(rows[0], dict)]
        if len(keys) != 1:
            return from_mapping(content, source)
        return _with_shared_keys(content.pop(keys[0]), content, known, source)
    if not isinstance(content, list):
        raise InputError(f"{source} must hold a list of rows, each an object of column names and values")
    return from_records(content, source)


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
        yield table_from_json(decode(path.read_text(encoding=encoding), source), known, source)
        return
    keys: dict[str, None] = {}
    for _, record in _records(path, encoding, source):  # a key may first appear on the last line
        keys |= dict.fromkeys(record)
        if len(keys) > MAX_COLUMNS:
            raise InputError(f"{source} has more than {MAX_COLUMNS} columns, which is the limit")
    records = _records(path, encoding, source)
    while batch := list(itertools.islice(records, CELLS_PER_TABLE // max(len(keys), 1))):
        table = from_records([keys | record for _, record in batch], source)
        yield replace(table, row_numbers=np.array([number for number, _ in batch]))
