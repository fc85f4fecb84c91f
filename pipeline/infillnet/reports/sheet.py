"""The calculation sheet of `analyze --sheet`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.frames.columns import BY_NAME
from infillnet.frames.resolve import Frames
from infillnet.methods.first_failure.member_limits import workings
from infillnet.methods.first_failure.method import FirstFailure
from infillnet.methods.method import Method, described
from infillnet.methods.pushover.problem import structure_of
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.registry import with_curves
from infillnet.reports.curves import curve_plot
from infillnet.reports.drawing import draw_frame
from infillnet.reports.pages import render
from infillnet.reports.sheet_steps import SYMBOLS, sheet_steps
from infillnet.support.arrays import Values, row_of
from infillnet.support.errors import InputError
from infillnet.support.files import write_text
from infillnet.tables.row_warnings import SEPARATOR
from infillnet.tables.table import Table
from infillnet.tables.writers import as_text, records

MAX_FRAMES = 100


def _inputs(method: Method, frames: Frames) -> list[dict[str, str]]:
    def described_input(name: str) -> dict[str, str]:
        column, origin = BY_NAME[name], frames.origins.get(name, "")
        is_formula = origin == "default" and not isinstance(column.default, int | float)
        return {
            "label": column.label,
            "symbol": SYMBOLS.get(name, ""),
            "value": f"{column.show(frames.values[name][0])} {column.unit.replace('ratio', '').replace('2', '²')}",
            "origin": f"default: {column.default_text}" if is_formula else origin,
        }

    return [described_input(name) for name in method.schema.inputs if not np.isnan(frames.values[name][0])]


def _working(method: Method, frames: Frames, results: Values) -> dict[str, Any]:
    frame = row_of(frames.values, 0)
    if isinstance(method, FirstFailure):
        shown = workings(frames.values, method.shear_in_every_storey)
        kinds = {"Columns": shown.forces.columns, "Beams": shown.forces.beams, "Struts": shown.forces.struts}
        forces = {kind: (values[..., 0].round(4) + 0.0).tolist() for kind, values in kinds.items()}
        return {"steps": sheet_steps(frame, shown), "forces": forces}
    structure = structure_of(frame, Settings.from_mapping(method.settings))
    return {"struts": structure.struts, "settings": method.settings, "plot": curve_plot(results)}


def _page(calculation: Calculation, method: Method, row: Table) -> dict[str, Any]:
    ((given, results),) = calculation.apart([row])
    result, frames = next(records(results)), calculation.resolve(row)
    own = [name for name in given if name not in BY_NAME][:2]
    page = {
        "number": int(row.row_numbers[0]),
        "label": ", ".join(f"{name}: {as_text(given[name][0])}" for name in own if isinstance(given[name][0], str)),
        "result": result,
        "warnings": [warning for warning in result["warnings"].split(SEPARATOR) if warning],
    }
    if frames.problems:
        return page
    drawing = draw_frame(row_of(frames.values, 0), triangular_load=not isinstance(method, FirstFailure))
    return page | {"drawing": drawing, "inputs": _inputs(method, frames), **_working(method, frames, results)}


def write_sheet(calculation: Calculation, tables: Iterable[Table], path: Path) -> Table:
    """One sheet for each frame, in one file. Returns the table that it read."""
    method, table = calculation.method, next(iter(tables))
    assert method is not None
    if len(table) > MAX_FRAMES:
        raise InputError(f"the table has more than {MAX_FRAMES} frames, which is the limit for --sheet")
    frames = calculation.prepared(table)
    if not (calculation.keep_going or frames.keep_going):
        calculation.resolve(frames).problems.refuse(frames)
    if not isinstance(method, FirstFailure):
        calculation = replace(calculation, method=with_curves(method))
    pages = [_page(calculation, method, frames.part(slice(row, row + 1))) for row in range(len(frames))]
    write_text(path, render("sheet.html", pages=pages, meaning=described(method), source=Path(table.source).name))
    return table
