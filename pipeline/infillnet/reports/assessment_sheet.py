"""The printable sheets of an assessment and of a comparison."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.assessment.direction_assessment import DirectionAssessment, PushoverResults
from infillnet.assessment.limits import Limit
from infillnet.assessment.verdict import Assessment
from infillnet.frames.columns import PHYSICAL
from infillnet.frames.grids import as_entered, member_values
from infillnet.mechanics.spectra import Spectrum
from infillnet.reports import assessment_plots as plots
from infillnet.reports.assessment_json import SCOPE, assessment_json
from infillnet.reports.drawing import draw_frame
from infillnet.reports.pages import render
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Values, row_of
from infillnet.support.files import write_text
from infillnet.tables.column import Column


def _list_text(entries: Any, column: Column) -> str:
    if isinstance(entries, list):
        return f"[{', '.join(_list_text(entry, column) for entry in entries)}]"
    return "-" if entries is None or math.isnan(entries) else column.show(float(f"{entries:.5g}"))


def _inputs(frame: Values, columns: Sequence[Column]) -> dict[str, str]:
    """Each value of a frame as a user would enter it."""
    members = member_values(frame)
    entered = {
        column: as_entered(column.name, value.tolist()) if np.ndim(value := members[column.name]) else value
        for column in columns
    }
    return {column.name: _list_text(value, column) for column, value in entered.items()}


def _steps(limit: Limit, spectrum: Spectrum) -> dict[str, Any]:
    """The numbers between a limit's roof displacement and its acceleration."""
    oscillator = limit.oscillator
    law = oscillator.law(spectrum)
    return {
        "limit": limit,
        "oscillator": oscillator,
        "law": law,
        "ratio": float(law.ratio_reaching(limit.ductility)),
        "elastic": float(spectrum.elastic(oscillator.period)),
    }


def _direction_page(assessment: Assessment, each: DirectionAssessment, result: dict[str, Any]) -> dict[str, Any]:
    direction, pushover, building = each.direction, each.pushover, assessment.building
    columns = [column for column in PHYSICAL if column.name in assessment.method.schema.inputs]
    page = {
        "result": result.get("directions", {}).get(direction.name, result),
        "frames": direction.entered,
        "inputs": [_inputs(row_of(direction.frames, row), columns) for row in range(len(direction.entered))],
        "drawings": [draw_frame(case.structure, triangular_load=True) for case in direction.cases],
        "torsion": each.demand.torsion,
        "spectra": plots.spectrum_plot(building, each),
    }
    if pushover is None:
        return page
    limits = {name: state.limit for name, state in pushover.limit_states.items()} | {
        "strut_shear": pushover.strut_shear
    }
    return page | {
        "steps": {name: _steps(limit, building.site.spectrum) for name, limit in limits.items() if limit},
        "curve": plots.curve_plot(pushover),
        "storeys": plots.storey_plot(pushover),
        "fragility": plots.fragility_plot(pushover),
    }


def write_assessment_sheet(assessment: Assessment, path: Path) -> None:
    result = assessment_json(assessment)
    pages = [_direction_page(assessment, each, result) for each in assessment.directions]
    write_text(path, render("assessment.html", result=result, building=assessment.building, pages=pages))


def write_comparison_sheet(
    rows: Sequence[dict[str, Any]], pushovers: Sequence[tuple[str, PushoverResults]], path: Path
) -> None:
    """`pushovers` holds the name and the worse direction of each building that has a curve."""
    figures = [plots.overlaid_curves(pushovers), plots.overlaid_fragilities(pushovers)] if pushovers else []
    write_text(path, render("comparison.html", rows=rows, figures=figures, states=LIMIT_STATES, scope=SCOPE))
