"""The printable sheet of one building."""

from pathlib import Path
from typing import Any

import numpy as np

from infillnet.assessment.capacity.places import positions_by_frame
from infillnet.assessment.capacity.pushed import pushed_as_entered
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.pushover_results import PushoverResults
from infillnet.assessment.retrofit.quantities import quantities_of
from infillnet.assessment.verdict import Assessment, DirectionAssessment
from infillnet.methods.pushover.members.checks import BEAM, COLUMN
from infillnet.methods.pushover.members.levels import design_level
from infillnet.reports.buildings import plots
from infillnet.reports.buildings.conclusion import SCOPE, STRONG_WALLS, accelerations_of, caveats_of
from infillnet.reports.buildings.summary import assessment_json, own_notes
from infillnet.reports.drawing import RATIO_COLOURS, draw_frame
from infillnet.reports.marks import NO_MARKS, Marks
from infillnet.reports.pages import render
from infillnet.reports.steps import demand as demand_steps
from infillnet.reports.steps.limits import fragility_steps, limit_steps
from infillnet.reports.steps.members import member_steps
from infillnet.reports.steps.panels import panel_steps
from infillnet.reports.steps.spectrum import site_steps
from infillnet.reports.used_values import UsedValue, used_values
from infillnet.structure.columns import PHYSICAL, SHORTHAND
from infillnet.structure.limit_states import in_words
from infillnet.support.files import write_text

_MOST_USED_MEMBERS = 10
_DRAWING_WIDTH = 320  # two stand side by side, and their letters then print at 8 pt


def _input_lines(direction: Direction) -> list[list[UsedValue | None]]:
    """For each input, its value in each frame, or None where a frame has none."""
    names = direction.method.columns_read
    frames = [
        {used.name: used for used in used_values(direction.frames.frame(row), names, frame.cells, {})}
        for row, frame in enumerate(direction.entered)
    ]
    return [[frame.get(column.name) for frame in frames] for column in (*SHORTHAND, *PHYSICAL)]


def _drawings(each: DirectionAssessment) -> list[str]:
    """Each frame, with its members coloured by their ratio in the limit state that governs."""
    direction = each.direction
    marks = [NO_MARKS] * len(direction.cases)
    if each.pushover:
        uses = each.pushover.governing.members
        of_frames = zip(*(positions_by_frame(direction, kind).values() for kind in (BEAM, COLUMN)), strict=True)
        marks = [
            Marks(ratios={BEAM: uses.beam_rotation.ratio[:, beams], COLUMN: uses.column_ratios[:, columns]})
            for beams, columns in of_frames
        ]
    return [
        draw_frame(case.structure, triangular_load=True, marks=own, width=_DRAWING_WIDTH)
        for case, own in zip(direction.cases, marks, strict=True)
    ]


def _capacity_part(direction: Direction, pushover: PushoverResults, torsion_factor: float) -> dict[str, Any]:
    building = direction.building
    states = pushover.limit_states
    governing = pushover.governing
    # An assessment keeps no steps of its pushes, which would be too many for a stock.
    checks = pushed_as_entered(direction, [governing.limit.push]).checked(design_level(building.system.knowledge_level))
    has_openings = any(np.any(case.structure.walls.opening_ratio * case.has_strut) for case in direction.cases)
    return {
        "state": pushover.governing_state,
        "governing": governing,
        "member_steps": member_steps(checks, governing.limit.event, pushover.governing_state),
        "about_openings": STRONG_WALLS if has_openings and governing.brittle else "",
        "limits": [
            (in_words(name), own.limit, limit_steps(building, own.limit, torsion_factor, own.demand_agr_m_per_s2))
            for name, own in states.items()
        ],
        "chances": [
            (
                in_words(name),
                own.fragility.limit,
                fragility_steps(
                    building, own.fragility, pushover.fragility_basis.intensity.name, own.demand_agr_m_per_s2
                ),
            )
            for name, own in states.items()
        ],
        "curve": plots.curve_plot(pushover),
        "storeys": plots.storey_plot(pushover),
        "fragility": plots.fragility_plot(pushover),
    }


def _direction_page(each: DirectionAssessment, result: dict[str, Any]) -> dict[str, Any]:
    direction = each.direction
    demand = each.demand
    building = direction.building
    page = {
        "result": result.get("directions", {}).get(direction.name, result),
        "frames": direction.entered,
        "inputs": _input_lines(direction),
        "drawings": _drawings(each),
        "demand": demand,
        "spectra": plots.spectrum_plot(building.site.spectrum, demand),
        "base_shear": demand_steps.base_shear_steps(building, demand),
        "modes": demand_steps.mode_lines(building, demand),
        "torsion": demand_steps.torsion_steps(direction, demand),
        "state_checks": each.state_checks,
        "panel_checks": each.panel_checks,
        "panels": [(checked.placed, *panel_steps(checked)) for checked in each.panels],
    }
    if not each.pushover:
        return page
    meant = (direction.name, each.pushover.governing_state)
    members = [row for row in result["members"] if (row["direction"], row["limit_state"]) == meant]
    members.sort(key=lambda row: -round(row["ratio"], 6))
    page |= {"members": members, "most_used": members[:_MOST_USED_MEMBERS]}
    return page | _capacity_part(direction, each.pushover, demand.torsion.largest)


def write_assessment_sheet(assessment: Assessment, path: Path) -> None:
    result = assessment_json(assessment)
    page = render(
        "assessment.html",
        result=result,
        building=assessment.building,
        accelerations=accelerations_of(assessment),
        caveats=[*own_notes(assessment), *caveats_of(assessment)],
        scope=SCOPE,
        quantities=quantities_of(assessment),
        colours=RATIO_COLOURS,
        site_steps=site_steps(assessment.building.site).taken(),
        pages=[_direction_page(each, result) for each in assessment.directions],
    )
    write_text(path, page)
