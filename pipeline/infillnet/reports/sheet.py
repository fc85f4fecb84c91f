"""The calculation sheet of a frame."""

import itertools
from pathlib import Path
from typing import Any

from infillnet.calculate.batches import Batch
from infillnet.calculate.calculation import Calculation
from infillnet.methods.first_failure.member_limits import workings
from infillnet.methods.first_failure.method import FirstFailure
from infillnet.methods.pushover.method import Pushover
from infillnet.reports.curves import curve_plot
from infillnet.reports.drawing import draw_frame
from infillnet.reports.frame_limits import FrameLimits
from infillnet.reports.marks import marks_of
from infillnet.reports.pages import render
from infillnet.reports.steps.first_failure import SYMBOLS, first_failure_steps
from infillnet.reports.steps.members import member_steps
from infillnet.reports.steps.pushover import strut_lines
from infillnet.reports.used_values import used_values
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.limit_states import LIMIT_STATES, in_words
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Values, row_of, take
from infillnet.support.text import joined_by_and
from infillnet.tables.matching import matching
from infillnet.tables.table import Table
from infillnet.tables.writers.values import as_text, records

MAX_FRAMES = 100


def _truss_working(method: FirstFailure, frames: FrameTable) -> dict[str, Any]:
    shown = workings(frames.largest, method.shear_in_every_storey)
    members = {"Columns": shown.forces.columns, "Beams": shown.forces.beams, "Struts": shown.forces.struts}
    return {
        "kind": "first_failure",
        "drawing": draw_frame(Structure.of(frames.frame(0)), triangular_load=False),
        "steps": first_failure_steps(row_of(frames.largest, 0), shown, method.shear_in_every_storey),
        # Adding 0.0 turns a rounded -0.0 into 0.0.
        "forces": {kind: (forces[..., 0].round(4) + 0.0).tolist() for kind, forces in members.items()},
    }


def _limit_parts(limits: FrameLimits) -> list[dict[str, Any]]:
    """The check that reaches each limit state. A shear failure may reach several at once."""
    parts = []
    for event, own in itertools.groupby(LIMIT_STATES, key=limits.events.get):
        states = list(own)
        steps = member_steps(limits.checks, event, states[-1]) if event else []
        what = limits.what(event) if event else "the end of the push"
        parts.append({"states": joined_by_and(list(map(in_words, states))), "what": what, "steps": steps})
    return parts


def _pushover_working(method: Pushover, frames: FrameTable, results: Values) -> dict[str, Any]:
    case = method.case_of(frames.frame(0))
    result = next(records(results))
    limits = FrameLimits.of(method, frames.frame(0), result)
    marks = marks_of(result, limits)
    return {
        "kind": "pushover",
        "limiting_cause": marks.limiting_cause,
        "drawing": draw_frame(case.structure, triangular_load=True, marks=marks),
        "struts": list(strut_lines(case, method.chosen)),
        "limits": _limit_parts(limits) if limits else [],
        "settings": method.settings,
        "plot": curve_plot(results),
    }


def _page(calculation: Calculation, table: Table, batch: Batch, row: int) -> dict[str, Any]:
    method = calculation.method
    own = table.part(slice(row, row + 1))
    results = take(batch.results, slice(row, row + 1))
    found = matching(own, calculation.known_columns).found
    other_cells = [(header, cells[0]) for header, cells in own.columns.items() if header not in found][:2]
    page: dict[str, Any] = {
        "number": int(own.row_numbers[0]),
        "label": ", ".join(f"{header}: {as_text(cell)}" for header, cell in other_cells if isinstance(cell, str)),
        "result": next(records(results)),
        "warnings": batch.warnings.of_row(row),
    }
    resolved = calculation.resolve(own)
    if resolved.problems:
        return page
    cells = {match.column.name: own.columns[header][0] for header, match in found.items()}
    frames = frames_in(resolved.values)
    names = method.columns_read if isinstance(method, Pushover) else method.schema.inputs
    page["inputs"] = used_values(frames.frame(0), names, cells, resolved.origins)
    if isinstance(method, FirstFailure):
        page |= _truss_working(method, frames)
    elif isinstance(method, Pushover):
        page |= _pushover_working(method, frames, results)
    return page


def sheet_of(calculation: Calculation, table: Table, batch: Batch) -> str:
    """One sheet for each frame, all in one page. `batch` is what the calculation gave for the table, with curves."""
    frames = calculation.prepare(table)
    pages = [_page(calculation, frames, batch, row) for row in range(len(frames))]
    meaning = calculation.method.description
    return render("sheet.html", pages=pages, meaning=meaning, source=Path(table.source).name, symbols=SYMBOLS)
