"""The printable sheets of an assessment and of a comparison."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from infillnet.assessment.capacity.accelerations import STRUT_SHEAR
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.pushover_results import PushoverResults
from infillnet.assessment.verdict import Assessment, DirectionAssessment
from infillnet.reports.buildings import plots
from infillnet.reports.buildings.summary import SCOPE, accelerations_of, assessment_json
from infillnet.reports.drawing import draw_frame
from infillnet.reports.pages import render
from infillnet.reports.steps import demand as demand_steps
from infillnet.reports.steps.limits import limit_steps, target_steps
from infillnet.reports.steps.panels import panel_steps
from infillnet.reports.steps.spectrum import site_steps
from infillnet.reports.used_values import UsedValue, used_values
from infillnet.structure.columns import PHYSICAL, SHORTHAND
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.files import write_text

_DRAWING_WIDTH = 320  # two stand side by side, and their letters then print at 8 pt


def _input_lines(direction: Direction) -> list[list[UsedValue | None]]:
    """For each input, its value in each frame, or None where a frame has none."""
    names = direction.method.schema.inputs
    frames = [
        {used.name: used for used in used_values(direction.frames.frame(row), names, frame.cells, {})}
        for row, frame in enumerate(direction.entered)
    ]
    return [[frame.get(column.name) for frame in frames] for column in (*SHORTHAND, *PHYSICAL)]


def _capacity_part(building: Building, pushover: PushoverResults, torsion_factor: float) -> dict[str, Any]:
    limits = [(name, state.limit, state.demand_agr_m_per_s2) for name, state in pushover.limit_states.items()]
    if pushover.strut_shear:
        limits.append((STRUT_SHEAR, pushover.strut_shear, building.site.agr_m_per_s2))
    return {
        "limits": [
            (name.replace("_", " "), limit, limit_steps(building, limit, torsion_factor, demand_agr))
            for name, limit, demand_agr in limits
        ],
        "targets": [
            (f"{limit.push.pattern} load", limit, target_steps(building, limit, torsion_factor, check))
            for limit, check in pushover.peaks
        ],
        "curve": plots.curve_plot(pushover),
        "storeys": plots.storey_plot(pushover),
        "fragility": plots.fragility_plot(pushover),
    }


def _direction_page(each: DirectionAssessment, result: dict[str, Any]) -> dict[str, Any]:
    direction = each.direction
    demand = each.demand
    building = direction.building
    drawings = [draw_frame(case.structure, triangular_load=True, width=_DRAWING_WIDTH) for case in direction.cases]
    page = {
        "result": result.get("directions", {}).get(direction.name, result),
        "frames": direction.entered,
        "inputs": _input_lines(direction),
        "drawings": drawings,
        "demand": demand,
        "spectra": plots.spectrum_plot(building.site.spectrum, demand),
        "base_shear": demand_steps.base_shear_steps(building, demand),
        "modes": demand_steps.mode_lines(building, demand),
        "torsion": demand_steps.torsion_steps(direction, demand),
        "drift": demand_steps.drift_steps(building, demand, each.drift_check),
        "building_checks": each.building_checks,
        "panels": [(checked.placed, *panel_steps(checked)) for checked in each.panels],
    }
    if each.pushover:
        page |= _capacity_part(building, each.pushover, demand.torsion.largest)
    return page


def write_assessment_sheet(assessment: Assessment, path: Path) -> None:
    result = assessment_json(assessment)
    building = assessment.building
    pages = [_direction_page(each, result) for each in assessment.directions]
    site = site_steps(building.site).taken()
    accelerations = accelerations_of(result).replace("m/s2", "m/s²")
    page = render(
        "assessment.html", result=result, accelerations=accelerations, building=building, site_steps=site, pages=pages
    )
    write_text(path, page)


def write_comparison_sheet(
    rows: Sequence[dict[str, Any]], pushovers: Sequence[tuple[str, PushoverResults]], path: Path
) -> None:
    """`pushovers` holds the name and the worse direction of each building that has a curve."""
    figures = [plots.overlaid_curves(pushovers), plots.overlaid_fragilities(pushovers)] if pushovers else []
    write_text(path, render("comparison.html", rows=rows, figures=figures, states=LIMIT_STATES, scope=SCOPE))
