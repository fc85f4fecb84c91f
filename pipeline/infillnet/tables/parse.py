"""From the user's headers and cells to floats under known names, checked against each column's limits."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from types import NoneType
from typing import Any, NamedTuple

import numpy as np

from infillnet.support.arrays import Array, mask_of
from infillnet.tables import headers
from infillnet.tables.cells import Unreadable, decimal_marks, doubtful_spacing, holds_word_for_nothing, read_cell
from infillnet.tables.column import Column
from infillnet.tables.lists import list_rows
from infillnet.tables.matching import matching
from infillnet.tables.problems import Problems
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.table import Table, objects
from infillnet.tables.units import is_plain, likely_unit

AMBIGUOUS_UNIT = "ambiguous_unit"
_NEAR_THE_LOWEST = 3  # a length in mm below this many times its lowest possible value is suspect


class _Style(NamedTuple):
    """How a table writes its numbers."""

    marks: frozenset[str]
    point_is_usual: bool


class ListCells(NamedTuple):
    """The cells under one header that hold lists. Reading them takes the lengths that they should have."""

    header: str
    found: headers.Match
    style: _Style
    rows: Array
    cells: list[Any]

    @property
    def column(self) -> Column:
        return self.found.column


@dataclass
class Parsed:
    """A table's known columns as numbers, before any shorthand or default."""

    problems: Problems
    values: dict[str, Array] = field(default_factory=dict)
    """Known columns in their own units; NaN where a cell is empty or bad."""
    rejected: dict[str, Array] = field(default_factory=dict)
    """The cells that are NaN because they are bad."""
    echo: dict[str, Array] = field(default_factory=dict)
    """Every input column as it goes into the results: the user's header and unit, numbers as numbers."""
    misspelt: dict[str, str] = field(default_factory=dict)
    """Unknown headers, each with the absent known column that it resembles."""
    lists: list[ListCells] = field(default_factory=list)
    """Their rows are NaN in `values`."""
    notes: tuple[str, ...] = ()
    warnings: list[RowWarning] = field(default_factory=list)
    has_header: bool = False
    """Whether the cells stand under one, unlike the flags or the fields of a single frame."""
    words_for_nothing: dict[Column, Array] = field(default_factory=dict)
    """Where 0 has a meaning: the cells, such as `none`, that were read as empty but may mean 0."""

    def reject(self, name: str, rows: Array) -> None:
        self.rejected[name] = rows | self.rejected.get(name, False)
        self.values[name] = np.where(rows, np.nan, self.values[name])


def _text_of(cells: Array) -> str:
    listed = cells.tolist()
    if listed and isinstance(listed[0], str):
        with contextlib.suppress(TypeError):  # text files have only text, and then this is ten times faster
            return "\n".join(listed)
    return "\n".join([cell for cell in listed if isinstance(cell, str)])


def _numeric_texts(table: Table, known: tuple[Column, ...]) -> list[str]:
    found = matching(table, known).found
    numeric = (table.columns[name] for name, match in found.items() if match.column.kind != "choice")
    return [_text_of(cells) for cells in numeric if cells.dtype.hasobject]


def marks_in(table: Table, known: tuple[Column, ...]) -> frozenset[str]:
    """The decimal marks that the table's known numeric columns use."""
    return decimal_marks(_numeric_texts(table, known))


def needs_marks(table: Table, known: tuple[Column, ...]) -> bool:
    """Whether a cell such as 3,000 depends on the decimal mark of its file."""
    return any(re.search(r"\d[.,]\d{3}(?!\d)", text) for text in _numeric_texts(table, known))


def _plain_numbers(cells: Array, marks: frozenset[str], point_is_usual: bool) -> Array | None:
    """The cells as numbers in one quick conversion, or None if any needs a closer look."""
    if cells.dtype != object:
        return None if cells.dtype == bool else cells
    kinds = set(map(type, cells.tolist()))
    point_is_safe = marks == {"."} or (point_is_usual and not marks)
    if not kinds <= {int, float, np.float64, str, NoneType} or (
        str in kinds and not point_is_safe and "." in _text_of(cells)
    ):
        return None
    try:
        numbers = cells.astype(float)
    except (ValueError, OverflowError):
        return None
    return numbers if kinds & {float, np.float64} else _whole_if_possible(numbers)


def _whole_if_possible(numbers: Array) -> Array:
    return numbers.astype(np.int64) if np.all((numbers == np.rint(numbers)) & (abs(numbers) < 2**53)) else numbers


def _read_cells(cells: Array, header: str, found: headers.Match, style: _Style) -> tuple[Array, dict[int, str]]:
    """The cells one by one: their values, and the reason for each that is unreadable."""
    memo: dict[tuple[Any, Any], float] = {}
    reasons: dict[int, str] = {}

    def read(row: int, cell: Any) -> float:
        key = (getattr(cell, "unit", type(cell)), cell if isinstance(cell, str | int | float) else str(cell))
        if key not in memo:
            try:
                memo[key] = read_cell(cell, found.column, found.factor, *style)
            except Unreadable as error:
                reasons[row] = f"{header} is {str(cell).strip()[:60]!r}, {error}"
                return np.nan
        return memo[key]

    return np.array([read(row, cell) for row, cell in enumerate(cells.tolist())], dtype=float), reasons


def _holding_words_for_nothing(cells: Array) -> Array:
    """A mask of the text cells with such a word. Python's own lists have None for an empty entry."""
    worded = set(filter(holds_word_for_nothing, {cell for cell in cells.tolist() if isinstance(cell, str)}))
    if not worded:
        return np.zeros(len(cells), dtype=bool)
    return np.array([isinstance(cell, str) and cell in worded for cell in cells.tolist()])


def _read_column(header: str, found: headers.Match, table: Table, marks: frozenset[str], parsed: Parsed) -> Array:
    cells, column, style = table.columns[header], found.column, _Style(marks, table.point_is_usual)
    unit = table.units.get(header, "")
    label = header if is_plain(unit) or (found.factor == 1 and header == column.name) else f"{header} [{unit}]"
    numeric, singles = column.kind in ("number", "count"), cells
    listed = list_rows(cells if column.runs_over else cells[:0])
    if len(listed):
        parsed.lists.append(ListCells(header, found, style, listed, cells[listed].tolist()))
        singles = cells.copy()
        singles[listed] = np.nan
    if numeric and (numbers := _plain_numbers(singles, *style)) is not None:
        parsed.echo[label] = numbers
        values = numbers.astype(float, copy=False)
        values = values if found.factor == 1 else values * found.factor
    elif column.kind == "flag" and cells.dtype != object and np.isin(cells, (0, 1)).all():
        parsed.echo[label], values = cells, cells.astype(float)
    else:
        values, reasons = _read_cells(singles, header, found, style)
        if reasons:
            unreadable = np.isin(np.arange(len(cells)), list(reasons))
            parsed.problems.add(unreadable, reasons.__getitem__, column.name)
            parsed.rejected[column.name] = unreadable | parsed.rejected.get(column.name, False)
        parsed.echo[label] = _echo(singles, values, found, reasons) if numeric else cells
    if column.zero_means and cells.dtype == object:
        unfilled = np.flatnonzero(np.isnan(values))
        worded = unfilled[_holding_words_for_nothing(cells[unfilled])]
        parsed.words_for_nothing[column] = mask_of(worded, len(cells)) | parsed.words_for_nothing.get(column, False)
    if len(listed):
        parsed.echo[label] = parsed.echo[label].astype(object)
        parsed.echo[label][listed] = cells[listed]
    parsed.warnings += _doubts_about_units(header, found, parsed.echo[label], values)
    return values


def _doubts_about_units(header: str, found: headers.Match, typed: Array, values: Array) -> Iterator[RowWarning]:
    """A warning for the cells that were read in millimetres without saying so, and look like centimetres."""
    column = found.column
    if column.unit == "mm2/m" and typed.dtype == object:
        texts = objects([str(cell) if isinstance(cell, str | list | tuple) else "" for cell in typed.tolist()])
        for text in dict.fromkeys(texts.tolist()):
            if doubt := doubtful_spacing(text):
                yield RowWarning(AMBIGUOUS_UNIT, doubt, texts == text)
    if found.unit_is_assumed and column.unit == "mm":
        message = f"the column {header!r} names no unit and was read in mm, but its value looks like cm; name the unit"
        yield RowWarning(AMBIGUOUS_UNIT, message, (values > 0) & (values < _NEAR_THE_LOWEST * column.low))


def read_entries(entries: Array, given: ListCells) -> tuple[Array, dict[int, str]]:
    """The entries of lists, read and checked like cells: their values, and the reason for each that is bad."""
    reasons: dict[int, str] = {}
    if given.column.kind == "number" and (numbers := _plain_numbers(entries, *given.style)) is not None:
        values = numbers * float(given.found.factor)
    else:
        values, reasons = _read_cells(entries, given.header, given.found, given.style)
    checked = Parsed(Problems(len(values)), {given.column.name: values})
    check_limits((given.column,), checked)
    return values, reasons | {
        at: checked.problems.reasons(at)[0] for at in np.flatnonzero(checked.problems.bad).tolist()
    }


def _echo(cells: Array, values: Array, found: headers.Match, reasons: dict[int, str]) -> Array:
    """A column as it goes into the results: numbers in the header's unit, but bars and bad cells as typed."""
    numbers = values if found.factor == 1 else np.array([float(f"{v:.15g}") for v in values / found.factor])
    typed = list(reasons)
    if found.column.unit in ("mm2", "mm2/m"):
        is_notation = re.compile(r"\d\s*[/@]\s*\d|[^\W\d_]\s*\d+\s*\+|\d\s*(?:[^\W\d_eE]|[*\u00d7])\s*\d").search
        typed += [row for row, cell in enumerate(cells.tolist()) if isinstance(cell, str) and is_notation(cell)]
    if not typed:
        return _whole_if_possible(numbers)
    mixed = numbers.astype(object)
    mixed[typed] = cells[typed]
    return mixed


def _merge(column: Column, values: Array, header: str, parsed: Parsed) -> None:
    """Join a second header for the same column. The two may fill each other's gaps, but may not disagree."""
    name, first = column.name, parsed.values[column.name]
    clash = abs(first - values) > 1e-3 * abs(first)
    place = "by a second header or a flag" if re.search(r"\.\d+$", header) else f"under {header!r}"
    parsed.problems.add(
        clash,
        lambda row: f"{name} is given twice: as {column.show(first[row])}, and as {column.show(values[row])} {place}",
    )
    parsed.values[name] = np.where(np.isnan(first), values, first)
    parsed.reject(name, clash)


@lru_cache(maxsize=256)
def _limits(columns: tuple[Column, ...]) -> tuple[Array, Array, Array]:
    largest = np.finfo(float).max
    low, high = np.clip([(column.low, column.high) for column in columns], -largest, largest).T
    return low[:, None], high[:, None], np.flatnonzero([column.kind == "count" for column in columns])


def check_limits(columns: tuple[Column, ...], parsed: Parsed) -> None:
    """Reject the values that lie outside their column's limits."""
    if not columns:
        return
    low, high, counts = _limits(columns)
    matrix = np.array([parsed.values[column.name] for column in columns])
    wrong = (matrix < low) | (matrix > high)
    wrong[counts] |= matrix[counts] > np.floor(matrix[counts])
    for position in np.flatnonzero(wrong.any(axis=1)):
        column, values = columns[position], matrix[position]
        rows = wrong[position] & (values != 0) if column.zero_means else wrong[position]

        def describe(row: int, column: Column = column, values: Array = values) -> str:
            unit = likely_unit(values[row], column.unit, column.low, column.high)
            where = "in the header" if parsed.has_header else "after the number"
            hint = f" (did you mean {unit}? Name the unit {where})" if unit else ""
            return f"{column.name} is {values[row]:g}{hint}; allowed: {column.allowed}"

        parsed.problems.add(rows, describe, column.name)
        parsed.reject(column.name, rows)


def parse(table: Table, known: tuple[Column, ...]) -> Parsed:
    """Read every known column of a table, and check it against its limits."""
    matched = matching(table, known)
    parsed = Parsed(Problems(len(table)), misspelt=matched.misspelt, notes=matched.notes)
    parsed.has_header = bool(table.source) or len(table) > 1
    if table.faults:
        parsed.problems.add_faults(table)
    marks = marks_in(table, known) if table.decimal_marks is None else table.decimal_marks
    present: dict[Column, None] = {}
    for header, cells in table.columns.items():
        found = matched.found.get(header)
        if found is None:
            parsed.echo[header] = cells
            continue
        values = _read_column(header, found, table, marks, parsed)
        if found.column in present:
            _merge(found.column, values, header, parsed)
        else:
            parsed.values[found.column.name] = values
        present[found.column] = None
    check_limits(tuple(present), parsed)
    return parsed
