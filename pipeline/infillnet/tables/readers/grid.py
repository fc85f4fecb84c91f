"""From rows of cells, as text files and sheets hold them, to tables that all have the same columns."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from infillnet.support.errors import InputError
from infillnet.tables.cells import NumberWithUnit
from infillnet.tables.column import Known
from infillnet.tables.readers.beside import set_apart
from infillnet.tables.readers.heading import Cells, is_blank
from infillnet.tables.readers.sections import Row, Section, SectionReader
from infillnet.tables.readers.summaries import LEFT_OUT, without_summaries
from infillnet.tables.table import Table, distinct_headers, objects, stacked
from infillnet.tables.units import squash

CELLS_PER_TABLE = 600_000
_SHEET_SLOWNESS = 6  # smaller tables keep a progress bar moving
_FULL_ENOUGH = 0.9  # since whole rows seldom fill a table exactly
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error
_MAY_BE_A_COMMENT = "the row starts with #, and could be data or a comment; delete the # or the row"
_UNNAMED = re.compile(r"unnamed_\d+")

Layout = Literal["separated", "aligned", "sheet"]
"""How a file tells which cell belongs to which column: by a separator, by runs of spaces, or by its address."""


def _fault(cells: Cells, width: int, layout: Layout) -> str:
    """What is wrong with a row that has another length than its header, if anything."""
    count = f"the row has {len(cells)} cells but the header has {width}"
    if layout == "aligned":
        return f"{count}, and spaces do not show which is which"
    if all(map(is_blank, cells[width:])):
        return ""
    return f"{count}; is there a decimal comma or another separator in a cell without quotes?"


def _in_percent(cell: Any) -> Any:
    """The number that a sheet shows. It stores a cell that shows 20 % as 0.2."""
    return float(f"{100 * cell:.15g}") if isinstance(cell, NumberWithUnit) and cell.unit == "ratio" else cell


def _width(section: Section, layout: Layout) -> int:
    """How many columns a section has. Those at its end count if they have a header or data."""
    width = 1 + max(position for position, cell in enumerate(section.header) if not is_blank(cell))
    if layout == "sheet":
        return max([width, *(len(cells) for _, cells in section.rows)])
    # A row that is longer than its header may have been split at a decimal comma, so its end opens no column.
    length = len(section.header)
    ends = (cells[width:] for _, cells in section.rows if len(cells) <= length) if length > width else ()
    return width + max((at + 1 for end in ends for at, cell in enumerate(end) if not is_blank(cell)), default=0)


def _fitted(cells: Cells, width: int, empty: str | None) -> Cells:
    return [*cells[:width], *[empty] * (width - len(cells))]


def _struck_out(table: Table, known: Known) -> dict[int, str]:
    """Faults for the rows of a user's own columns that start with `#` where others do not. None may be learned."""
    if not any(column.is_own and column.is_numeric for column in known) or not table.columns:
        return {}
    first_cells = next(iter(table.columns.values())).tolist()
    marked = [at for at, cell in enumerate(first_cells) if isinstance(cell, str) and _COMMENT.match(cell)]
    return dict.fromkeys(table.row_numbers[marked].tolist(), _MAY_BE_A_COMMENT) if len(marked) < len(table) / 2 else {}


def _table_of(section: Section, layout: Layout, known: Known, source: str) -> Table:
    width = _width(section, layout)
    faults = {}
    all_cells: list[Any] = []
    for number, cells in section.rows:
        if len(cells) != width:
            if fault := _fault(cells, width, layout):
                faults[number] = fault
            cells = _fitted(cells, width, None if layout == "sheet" else "")
        all_cells += cells
    grid = objects(all_cells).reshape(len(section.rows), width)
    header = _fitted(section.header, width, None)
    names = distinct_headers(header)
    kept = [at for at in range(width) if not is_blank(header[at]) or not all(map(is_blank, set(grid[:, at])))]
    apart = {}
    if kept[-1] - kept[0] >= len(kept):  # there is an empty column between others
        columns = dict.fromkeys(range(width)) | {at: grid[:, at].tolist() for at in kept}
        apart = set_apart(header, list(columns.values()), known, source)
    row_numbers = np.array([number for number, _ in section.rows], dtype=int)
    units = dict(zip(names, section.units, strict=False))
    table = Table({names[at]: grid[:, at] for at in kept}, row_numbers, source, units, set_apart=apart)
    return replace(table, faults=_struck_out(table, known) | faults)


def _in_earlier_units(table: Table, units: dict[str, str]) -> Table:
    """The table under the units that its headers had so far. A column in another unit becomes one of its own."""
    columns = {}
    for name, cells in table.columns.items():
        unit = table.units.get(name, "")
        earlier_unit = units.setdefault(name, unit)
        is_another = bool(unit) and squash(unit) != squash(earlier_unit)
        columns[f"{name} [{unit}]" if is_another else name] = cells
    return replace(table, columns=columns)


def _with_columns(table: Table, names: list[str]) -> Table:
    """A later part of a long file, in the columns that its first part has given to the results already."""
    added = [name for name in table.columns if name not in names]
    if needed := [name for name in added if not _UNNAMED.fullmatch(name)]:
        raise InputError(
            f"{table.source}: a header far down in the file adds the column {needed[0]!r}; "
            "add that column to the first header too, or split the file"
        )
    notes = tuple(f"the column {name!r} starts far down in the file, and is not in the results" for name in added)
    columns = {name: table.columns.get(name, objects([None] * len(table))) for name in names}
    return replace(table, columns=columns, notes=table.notes + notes)


def tables_from_rows(rows: Iterable[Row], known: Known, source: str, layout: Layout, **details: Any) -> Iterator[Table]:
    """Yield the data among these rows in tables of bounded size. Several tables in a file are joined by name."""
    size = CELLS_PER_TABLE // _SHEET_SLOWNESS if layout == "sheet" else CELLS_PER_TABLE
    reader = SectionReader(rows, known, source, size)
    units: dict[str, str] = {}
    names: list[str] = []
    waiting: list[Table] = []
    waiting_cells = 0
    for section in reader:
        table = _table_of(section, layout, known, source)
        table, summaries = without_summaries(table, known, section.is_start, section.is_end)
        reader.set_aside[LEFT_OUT] += summaries
        waiting.append(_in_earlier_units(table, units))
        waiting_cells += max(len(section.rows), 1) * len(section.header)
        if not section.is_last and waiting_cells < _FULL_ENOUGH * size:
            continue
        stated_units = {name: unit for name, unit in units.items() if unit}
        table = replace(stacked(waiting), units=stated_units, **details)
        waiting = []
        waiting_cells = 0
        for name, cells in table.columns.items():
            if layout == "sheet" and "percent" in squash(name + units.get(name, "")):
                table.columns[name] = objects(list(map(_in_percent, cells)))
        if not names:
            names = list(table.columns)
        if list(table.columns) != names:
            table = _with_columns(table, names)
        yield replace(table, notes=(*table.notes, *reader.notes())) if section.is_last else table
