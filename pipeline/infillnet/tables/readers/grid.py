"""From rows of cells, as text files and sheets hold them, to tables that all have the same columns."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from infillnet.support.errors import InputError
from infillnet.tables.cells import NumberWithUnit
from infillnet.tables.column import Known
from infillnet.tables.readers.heading import Cells, is_blank, named_by
from infillnet.tables.readers.sections import Row, Section, SectionReader
from infillnet.tables.table import Table, distinct_headers, objects, stacked
from infillnet.tables.units import squash

CELLS_PER_TABLE = 600_000
_SHEET_SLOWNESS = 6  # smaller tables keep a progress bar moving
_FULL_ENOUGH = 0.9  # since whole rows seldom fill a table exactly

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


def _holds_data(section: Section, position: int) -> bool:
    return any(position < len(cells) and not is_blank(cells[position]) for _, cells in section.rows)


def _width(section: Section, layout: Layout) -> int:
    """How many columns a section has. Those at its end count if they have a header or data."""
    width = 1 + max(position for position, cell in enumerate(section.header) if not is_blank(cell))
    if layout == "sheet":
        width = max([width, *(len(cells) for _, cells in section.rows)])
    while width < len(section.header) and _holds_data(section, width):
        width += 1
    return width


def _fitted(cells: Cells, width: int, empty: str | None) -> Cells:
    return [*cells[:width], *[empty] * (width - len(cells))]


def _table_of(section: Section, layout: Layout) -> Table:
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
    kept = [at for at in range(width) if not is_blank(header[at]) or _holds_data(section, at)]
    columns = {names[at]: grid[:, at] for at in kept}
    row_numbers = np.array([number for number, _ in section.rows], dtype=int)
    return Table(columns, row_numbers, units=dict(zip(names, section.units, strict=False)), faults=faults)


def _in_earlier_units(table: Table, units: dict[str, str]) -> Table:
    """The table under the units that its headers had so far. A column in another unit becomes one of its own."""
    columns = {}
    for name, cells in table.columns.items():
        unit = table.units.get(name, "")
        earlier_unit = units.setdefault(name, unit)
        is_another = bool(unit) and squash(unit) != squash(earlier_unit)
        columns[f"{name} [{unit}]" if is_another else name] = cells
    return replace(table, columns=columns)


def _with_columns(table: Table, names: list[str], known: Known) -> Table:
    """A later part of a long file, in the columns that its first part has given to the results already."""
    added = [name for name in table.columns if name not in names]
    if needed := [name for name in added if named_by(name, known)]:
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
        waiting.append(_in_earlier_units(_table_of(section, layout), units))
        waiting_cells += len(section.rows) * len(section.header)
        if not section.is_last and waiting_cells < _FULL_ENOUGH * size:
            continue
        stated_units = {name: unit for name, unit in units.items() if unit}
        table = replace(stacked(waiting), source=source, units=stated_units, **details)
        waiting = []
        waiting_cells = 0
        for name, cells in table.columns.items():
            if layout == "sheet" and "percent" in squash(name + units.get(name, "")):
                table.columns[name] = objects(list(map(_in_percent, cells)))
        if not names:
            names = list(table.columns)
        if list(table.columns) != names:
            table = _with_columns(table, names, known)
        yield replace(table, notes=(*table.notes, *reader.notes())) if section.is_last else table
