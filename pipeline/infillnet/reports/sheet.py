"""The calculation sheet of `analyze --sheet`."""

import itertools
from collections.abc import Iterable, Iterator
from functools import singledispatch
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.frames.columns import BY_NAME
from infillnet.frames.grids import as_entered, member_values
from infillnet.methods.first_failure.member_limits import workings
from infillnet.methods.first_failure.method import FirstFailure
from infillnet.methods.method import Method
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.method import Pushover
from infillnet.reports.curves import curve_plot
from infillnet.reports.drawing import draw_frame
from infillnet.reports.pages import render
from infillnet.reports.sheet_steps import SYMBOLS, sheet_steps
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Values, row_of
from infillnet.support.errors import OptionError
from infillnet.support.files import write_text
from infillnet.tables.column import Column, Formula
from infillnet.tables.resolved import FROM_DEFAULT, ResolvedRows
from infillnet.tables.table import Table, stacked
from infillnet.tables.writers.values import as_text, records

MAX_FRAMES = 100


def _list_text(entry: Any) -> str:
    if isinstance(entry, list):
        return f"[{'; '.join(map(_list_text, entry))}]"
    return "-" if entry is None else f"{entry:.6g}"


def _inputs(method: Method, rows: ResolvedRows) -> list[dict[str, str]]:
    members = member_values(row_of(rows.values, 0))

    def line(column: Column) -> dict[str, str]:
        origin = rows.origins.get(column, "")
        is_formula = origin == FROM_DEFAULT and isinstance(column.default, Formula)
        unit = column.unit.replace("ratio", "").replace("2", "²")
        value = members[column.name]
        shown = _list_text(as_entered(column.name, value.tolist())) if np.ndim(value) else column.show(value)
        return {
            "label": column.label,
            "symbol": SYMBOLS.get(column.name, ""),
            "value": f"{shown} {unit}",
            "origin": f"default: {column.default_text}" if is_formula else origin,
        }

    return [line(BY_NAME[name]) for name in method.schema.inputs if not np.isnan(rows.values[name][0])]


@singledispatch
def _working(method: Method, frames: Values, results: Values) -> dict[str, Any]:
    """What a sheet shows between the inputs and the results. A method that has no part here shows nothing."""
    return {}


@_working.register
def _truss_working(method: FirstFailure, frames: Values, results: Values) -> dict[str, Any]:
    frame, shown = row_of(frames, 0), workings(frames, method.shear_in_every_storey)
    members = {"Columns": shown.forces.columns, "Beams": shown.forces.beams, "Struts": shown.forces.struts}
    return {
        "drawing": draw_frame(Structure.of(frame), triangular_load=False),
        "steps": sheet_steps(frame, shown),
        # Adding 0.0 turns a rounded -0.0 into 0.0.
        "forces": {kind: (forces[..., 0].round(4) + 0.0).tolist() for kind, forces in members.items()},
    }


def _strut_lines(case: PushoverCase) -> Iterator[dict[str, Any]]:
    """A line for each strut, with neighbours that are alike on one line."""
    for storey, struts in enumerate(case.struts, 1):
        for strut, alike in itertools.groupby(enumerate(struts, 1), key=lambda numbered: numbered[1]):
            first, *others = (bay for bay, _ in alike)
            yield {"storey": storey, "bays": f"{first} to {others[-1]}" if others else first, "strut": strut}


@_working.register
def _pushover_working(method: Pushover, frames: Values, results: Values) -> dict[str, Any]:
    case, is_pushed_left = method.case_of(row_of(frames, 0)), "left" in results.get("push_direction", ())
    return {
        "drawing": draw_frame(case.structure, triangular_load=True, is_pushed_left=is_pushed_left),
        "struts": list(_strut_lines(case)),
        "takes_lists": method.takes_lists,
        "settings": method.settings,
        "plot": curve_plot(results),
    }


def _page(calculation: Calculation, row: Table) -> dict[str, Any]:
    (batch,) = calculation.batches([row])
    own_cells = [(name, cells[0]) for name, cells in batch.inputs.items() if name not in BY_NAME][:2]
    page = {
        "number": int(row.row_numbers[0]),
        "label": ", ".join(f"{name}: {as_text(cell)}" for name, cell in own_cells if isinstance(cell, str)),
        "result": next(records(batch.results)),
        "warnings": [str(warning) for warning in batch.warnings.of_row(0)],
    }
    method, resolved = calculation.method, calculation.resolve(row)
    if resolved.problems:
        return page
    return page | {"inputs": _inputs(method, resolved), **_working(method, resolved.values, batch.results)}


def table_for_sheet(tables: Iterable[Table]) -> Table:
    """All parts of an input as one table. Reading stops as soon as it is too long."""
    parts: list[Table] = []
    for table in tables:
        parts.append(table)
        if sum(map(len, parts)) > MAX_FRAMES:
            raise OptionError(f"the table has more than {MAX_FRAMES} frames, which is the limit for ", "{sheet}")
    return stacked(parts)


def write_sheet(method: Method, table: Table, path: Path, keep_going: bool) -> None:
    """Write one sheet for each frame, all in one file."""
    calculation = Calculation(method.with_curves() if method.has_curve else method, keep_going=keep_going)
    frames = calculation.prepare(table)
    if not calculation.tolerates_bad_rows(frames):
        calculation.resolve(frames).problems.refuse(frames)
    pages = [_page(calculation, frames.part(slice(row, row + 1))) for row in range(len(frames))]
    write_text(path, render("sheet.html", pages=pages, meaning=method.description, source=Path(table.source).name))
