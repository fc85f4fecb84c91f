"""From the user's headers and cells to floats under known names, checked against each column's limits."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from types import NoneType
from typing import Any, NamedTuple

import numpy as np

from infillnet.support.arrays import Array, mask_of
from infillnet.tables import headers
from infillnet.tables.cells import Unreadable, decimal_marks, is_unclear, read_cell, tidy
from infillnet.tables.column import Column, Known
from infillnet.tables.lists import list_rows
from infillnet.tables.matching import matching
from infillnet.tables.problems import Problems
from infillnet.tables.table import Table
from infillnet.tables.unit_checks import in_doubtful_unit, refuse_other_unit_than_learned
from infillnet.tables.units import is_plain, likely_unit

_NO_ROWS = np.empty(0, dtype=int)
_LARGEST_EXACT_INTEGER = 2**53
_RELATIVE_AGREEMENT = 1e-3  # between two headers for one column, either of which may be rounded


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


class UnclearCells(NamedTuple):
    """The words under one header, such as `none`, that were read as empty but may mean something else."""

    header: str
    column: Column
    cells: Array
    rows: Array
    """A mask."""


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
    read: dict[str, str] = field(default_factory=dict)
    """The headers that were read, each with the name of its column."""
    known: Known = ()
    unread: tuple[str, ...] = ()
    """The headers that stand for none of the `known` columns."""
    lists: list[ListCells] = field(default_factory=list)
    """Their rows are NaN in `values`."""
    notes: tuple[str, ...] = ()
    has_header: bool = False
    """Whether the cells stand under one, unlike the flags or the fields of a form."""
    unclear: list[UnclearCells] = field(default_factory=list)
    """Whoever fills empty cells must refuse these."""

    def reject(self, name: str, rows: Array) -> None:
        """Empty some cells of a column, and mark them as bad."""
        self.rejected[name] = rows | self.rejected.get(name, False)
        self.values[name] = np.where(rows, np.nan, self.values[name])


def _text_of(cells: Array) -> str:
    """The cells that are text, each on a line."""
    listed = cells.tolist()
    with contextlib.suppress(TypeError):  # text files have only text, and then this is ten times faster
        return "\n".join(listed)
    if not any(issubclass(kind, str) for kind in set(map(type, listed))):
        return ""
    return "\n".join([cell for cell in listed if isinstance(cell, str)])


def _numeric_texts(table: Table, known: Known) -> list[str]:
    found = matching(table, known).found
    numeric = (table.columns[name] for name, match in found.items() if match.column.kind != "choice")
    return [_text_of(cells) for cells in numeric if cells.dtype.hasobject]


def marks_in(table: Table, known: Known) -> frozenset[str]:
    """The decimal marks that the table's known numeric columns use."""
    return decimal_marks(_numeric_texts(table, known))


def needs_marks(table: Table, known: Known) -> bool:
    """Whether a cell such as 3,000 depends on the decimal mark of its file."""
    return any(re.search(r"\d[.,]\d{3}(?!\d)", text) for text in _numeric_texts(table, known))


def _plain_numbers(cells: Array, marks: frozenset[str], point_is_usual: bool) -> Array | None:
    """The cells as numbers in one quick conversion, or None if any needs a closer look."""
    if cells.dtype != object:
        return None if cells.dtype == bool else cells
    kinds = set(map(type, cells.tolist()))
    point_is_safe = marks == {"."} or (point_is_usual and not marks)
    if not kinds <= {int, float, np.float64, str, NoneType}:
        return None
    if str in kinds and not point_is_safe and "." in _text_of(cells):
        return None
    try:
        numbers = cells.astype(float)
    except (ValueError, OverflowError):
        return None
    return numbers if kinds & {float, np.float64} else _whole_if_possible(numbers)


def _whole_if_possible(numbers: Array) -> Array:
    is_whole = (numbers == np.rint(numbers)) & (abs(numbers) < _LARGEST_EXACT_INTEGER)
    return numbers.astype(np.int64) if is_whole.all() else numbers


def _read_cells(cells: Array, header: str, found: headers.Match, style: _Style) -> tuple[Array, dict[int, str]]:
    """The cells one by one: their values, and the reason for each that is unreadable."""
    memo: dict[tuple[Any, Any], float] = {}
    reasons: dict[int, str] = {}

    def read(row: int, cell: Any) -> float:
        kind = getattr(cell, "unit", type(cell))  # since 1, True and 1 cm are all equal
        key = (kind, cell if isinstance(cell, str | int | float) else str(cell))
        if key not in memo:
            try:
                memo[key] = read_cell(cell, found.column, found.factor, *style)
            except Unreadable as error:
                reasons[row] = f"{header} is {str(cell).strip()[:60]!r}, {error}"
                return np.nan
        return memo[key]

    return np.array([read(row, cell) for row, cell in enumerate(cells.tolist())], dtype=float), reasons


def _texts_where(cells: Array, holds: Callable[[str], bool]) -> Array:
    """A mask of the text cells that pass a test. Each distinct text is tested once."""
    listed = cells.tolist()
    passed = set(filter(holds, {cell for cell in listed if isinstance(cell, str)}))
    if not passed:
        return np.zeros(len(cells), dtype=bool)
    return np.array([isinstance(cell, str) and cell in passed for cell in listed])


def _echo(cells: Array, values: Array, found: headers.Match, unreadable: Array) -> Array:
    """A column as it goes into the results: numbers in the header's unit, but notations and bad cells as typed."""
    numbers = values
    if found.factor != 1:
        numbers = np.array([float(f"{number:.15g}") for number in values / found.factor])
    as_typed = unreadable.copy()
    if notation := found.column.notation:
        as_typed[~unreadable] = _texts_where(cells[~unreadable], lambda text: notation.read(tidy(text)) is not None)
    if not as_typed.any():
        return _whole_if_possible(numbers)
    return np.where(as_typed, cells, numbers.astype(object))


def _refuse(reasons: dict[int, str], column: Column, parsed: Parsed) -> Array:
    """Mark some cells of a column as bad, each for its reason. Returns their mask."""
    rows = mask_of(list(reasons), len(parsed.problems.bad))
    if reasons:
        parsed.problems.add(rows, reasons.__getitem__, column.name)
        parsed.rejected[column.name] = rows | parsed.rejected.get(column.name, False)
    return rows


def _read_singles(
    cells: Array, header: str, found: headers.Match, style: _Style, parsed: Parsed
) -> tuple[Array, Array]:
    """The values of cells that hold no lists, and their echo."""
    column = found.column
    numbers = _plain_numbers(cells, *style) if column.is_numeric else None
    if numbers is not None:
        values = numbers.astype(float, copy=False)
        return (values if found.factor == 1 else values * found.factor), numbers
    if column.kind == "flag" and cells.dtype != object and np.isin(cells, (0, 1)).all():
        return cells.astype(float), cells
    values, reasons = _read_cells(cells, header, found, style)
    unreadable = _refuse(reasons, column, parsed)
    return values, _echo(cells, values, found, unreadable) if column.is_numeric else cells


def _unclear_cells(header: str, column: Column, cells: Array, values: Array) -> list[UnclearCells]:
    """One entry if any word was read as an empty cell but may mean something else."""
    (unfilled,) = np.isnan(values).nonzero()
    if not len(unfilled) or not _text_of(cells[unfilled]).strip():
        return []
    rows = unfilled[_texts_where(cells[unfilled], partial(is_unclear, column=column))]
    return [UnclearCells(header, column, cells, mask_of(rows, len(cells)))] if len(rows) else []


def _read_column(header: str, found: headers.Match, table: Table, style: _Style, parsed: Parsed) -> Array:
    """The values under one header. Its lists, echo and problems go into `parsed`."""
    column = found.column
    cells = table.columns[header]
    may_hold_lists = column.runs_over and cells.dtype == object
    with_lists = list_rows(cells) if may_hold_lists else _NO_ROWS
    if len(with_lists):
        parsed.lists.append(ListCells(header, found, style, with_lists, cells[with_lists].tolist()))
        singles = cells.copy()
        singles[with_lists] = np.nan
        values, echo = _read_singles(singles, header, found, style, parsed)
        echo = echo.astype(object)
        echo[with_lists] = cells[with_lists]
    else:
        values, echo = _read_singles(cells, header, found, style, parsed)
    if cells.dtype == object:
        parsed.unclear += _unclear_cells(header, column, cells, values)
    if column.is_own:
        refuse_other_unit_than_learned(table, header, found, values)
    elif reasons := in_doubtful_unit(header, found, cells, values):
        values = np.where(_refuse(reasons, column, parsed), np.nan, values)
    unit_below = table.units.get(header, "")
    header_suffices = is_plain(unit_below) or (found.factor == 1 and header == column.name)
    parsed.echo[header if header_suffices else f"{header} [{unit_below}]"] = echo
    return values


def read_entries(entries: Array, given: ListCells) -> tuple[Array, dict[int, str]]:
    """The entries of lists, read and checked like cells: their values, and the reason for each that is bad."""
    reasons: dict[int, str] = {}
    numbers = _plain_numbers(entries, *given.style) if given.column.kind == "number" else None
    if numbers is None:
        values, reasons = _read_cells(entries, given.header, given.found, given.style)
    else:
        values = numbers * float(given.found.factor)
    reasons |= in_doubtful_unit(given.header, given.found, entries, values)
    checked = Parsed(Problems(len(values)), {given.column.name: values})
    check_limits((given.column,), checked)
    for at in np.flatnonzero(checked.problems.bad).tolist():
        reasons[at] = checked.problems.reasons(at)[0]
    return values, reasons


def _merge(column: Column, values: Array, header: str, parsed: Parsed) -> None:
    """Join a second header for the same column. The two may fill each other's gaps, but may not disagree."""
    name = column.name
    first = parsed.values[name]
    clash = abs(first - values) > _RELATIVE_AGREEMENT * abs(first)
    place = "by a second header or a flag" if re.search(r"\.\d+$", header) else f"under {header!r}"
    parsed.problems.add(
        clash,
        lambda row: f"{name} is given twice: as {column.show(first[row])}, and as {column.show(values[row])} {place}",
    )
    parsed.values[name] = np.where(np.isnan(first), values, first)
    parsed.reject(name, clash)


@lru_cache(maxsize=256)
def _limits(columns: Known) -> tuple[Array, Array, Array]:
    """The lowest and highest values, to compare with a row for each column, and the positions of the counts."""
    largest = np.finfo(float).max
    low, high = np.clip([(column.low, column.high) for column in columns], -largest, largest).T
    return low[:, None], high[:, None], np.flatnonzero([column.kind == "count" for column in columns])


def _outside_its_limits(column: Column, values: Array, has_header: bool, row: int) -> str:
    unit = likely_unit(values[row], column.unit, column.low, column.high)
    where = "in the header" if has_header else "after the number"
    hint = f" (did you mean {unit}? Name the unit {where})" if unit else ""
    return f"{column.name} is {values[row]:g}{hint}; allowed: {column.allowed}"


def check_limits(columns: Known, parsed: Parsed) -> None:
    """Reject the values that lie outside their column's limits."""
    if not columns:
        return
    low, high, counts = _limits(columns)
    matrix = np.array([parsed.values[column.name] for column in columns])
    wrong = (matrix < low) | (matrix > high)
    wrong[counts] |= matrix[counts] > np.floor(matrix[counts])
    for position in np.flatnonzero(wrong.any(axis=1)):
        column = columns[position]
        values = matrix[position]
        rows = wrong[position] & (values != 0) if column.zero_means else wrong[position]
        parsed.problems.add(rows, partial(_outside_its_limits, column, values, parsed.has_header), column.name)
        parsed.reject(column.name, rows)


def parse(table: Table, known: Known) -> Parsed:
    """Read every known column of a table, and check it against its limits."""
    matched = matching(table, known)
    parsed = Parsed(Problems(len(table)), known=known, notes=matched.notes)
    parsed.unread = tuple(header for header in table.columns if header not in matched.found)
    parsed.read = {header: found.column.name for header, found in matched.found.items()}
    parsed.has_header = bool(table.source) or len(table) > 1
    if table.faults:
        parsed.problems.add_faults(table)
    marks = marks_in(table, known) if table.decimal_marks is None else table.decimal_marks
    style = _Style(marks, table.point_is_usual)
    present: dict[Column, None] = {}
    for header, cells in table.columns.items():
        found = matched.found.get(header)
        if found is None:
            parsed.echo[header] = cells
            continue
        values = _read_column(header, found, table, style, parsed)
        if found.column in present:
            _merge(found.column, values, header, parsed)
        else:
            parsed.values[found.column.name] = values
        present[found.column] = None
    check_limits(tuple(present), parsed)
    return parsed
