"""A table's rows once every known column is a number, and the checks that none is missing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.column import Column, Known
from infillnet.tables.headers import resembles
from infillnet.tables.lookalikes import lookalikes_of
from infillnet.tables.parse import Parsed, parse
from infillnet.tables.problems import Problems
from infillnet.tables.table import Table

FROM_DEFAULT = "default"


@dataclass
class ResolvedRows:
    """A table's rows, ready for a method or a model."""

    values: dict[str, Array]
    problems: Problems
    echo: dict[str, Array]
    """Every input column as it goes into the results."""
    notes: list[str]
    """What the user should know about the table as a whole."""
    origins: dict[Column, str] = field(default_factory=dict)
    """For each column that was filled in on some row: `FROM_DEFAULT`, or the shorthand that brought it."""

    @classmethod
    def of(cls, parsed: Parsed, values: dict[str, Array]) -> "ResolvedRows":
        """Complete values, with all that their reading has to tell."""
        return cls(values, parsed.problems, parsed.echo, list(parsed.notes))


def describe_origins(origins: Mapping[Column, str]) -> list[str]:
    """One line for each source of values that the user did not type."""
    grouped: dict[str, list[str]] = {}
    for column, origin in origins.items():
        text = f"{column.name} = {column.default_text}" if origin == FROM_DEFAULT else column.name
        grouped.setdefault(origin, []).append(text)
    return [f"from {origin}: {', '.join(names)}" for origin, names in grouped.items()]


def _headers_that_resemble(parsed: Parsed) -> dict[str, str]:
    """For some columns, by name, a header that was not read and may be meant."""
    meant: dict[str, str] = {}
    for header in parsed.unread:
        if lookalikes := lookalikes_of(header, parsed.known):
            meant |= {lookalike.column.name: header for lookalike in lookalikes}
        elif column := resembles(header, parsed.known):
            meant[column.name] = header
    return meant


def refuse_absent_columns(absent: Sequence[str], parsed: Parsed, source: str, stand_ins: Mapping[str, str]) -> None:
    """Raise if any column is absent. `stand_ins` names, for some columns, another one that would do instead."""
    if not absent:
        return
    meant = _headers_that_resemble(parsed)

    def describe(name: str) -> str:
        if name in meant:
            return f"{name} (is {meant[name]!r} meant? Check its spelling and its unit)"
        stand_in = stand_ins.get(name, "")
        if stand_in in meant:
            return f"{name} (or {stand_in}: is {meant[stand_in]!r} meant?)"
        return f"{name} (or {stand_in})" if stand_in else name

    where = f"{source}: " if source else ""
    what = "missing columns" if len(absent) > 1 else "missing column"
    raise InputError(f"{where}{what}: {', '.join(map(describe, absent))}")


def require_cells(
    columns: Collection[Column], parsed: Parsed, stand_ins: Mapping[str, str], excused: Mapping[str, Array]
) -> None:
    """Add a problem to each row with an empty cell. `excused` holds, for some columns, the rows that need no value."""
    empty = np.isnan([parsed.values[column.name] for column in columns])
    if not empty.any():
        return
    for column, rows in zip(columns, empty, strict=True):
        rows &= ~excused.get(column.name, np.False_)
        for name in (column.name, stand_ins.get(column.name, "")):
            rows &= ~parsed.rejected.get(name, np.False_)  # a bad cell has its own problem already

    def describe(row: int) -> str:
        lacking = list(compress(columns, empty[:, row]))
        if len(lacking) == 1:
            return f"{lacking[0].name} is empty; allowed: {lacking[0].allowed}"
        return f"{', '.join(column.name for column in lacking)} are empty, and need values"

    parsed.problems.add(np.logical_or.reduce(empty), describe)


def parse_required(table: Table, columns: Known) -> Parsed:
    """Read columns that must all be there, and have neither shorthand nor defaults. Their cells may be empty."""
    parsed = parse(table, columns)
    absent = [column.name for column in columns if column.name not in parsed.values]
    refuse_absent_columns(absent, parsed, table.source, stand_ins={})
    return parsed
