"""An assessment in words and plain data: its JSON, which the terminal and the sheet show too."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES
from infillnet.assessment.verdict import Assessment
from infillnet.mechanics.seismic import period_by_height
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.support.notices import Notice

FORMAT_VERSION = 1
_TALLEST_FOR_FORMULA_M = 40


def _messages(notices: Iterable[Notice]) -> list[str]:
    return [notice.message for notice in notices]


def _summary(assessment: Assessment) -> str:
    """The verdict in a few sentences that say what it covers."""
    if assessment.verdict == NOT_APPLICABLE:
        return "No check fails, but one of the building's own does not apply, so there is no verdict."
    if assessment.verdict == FAILS:
        listed = "; ".join(f"{check.name} ({check.subject})" for check in assessment.failed_checks)
        sentences = [f"These checks fail: {listed}."]
    else:
        sentences = ["The building passes this screening, in this direction."]
    if assessment.needs_confirming:
        sentences.append("That lies within the network's own error; confirm it with --opensees.")
    undecided = sum(check.status != PASSES for check in assessment.panel_checks)
    if assessment.verdict == PASSES and undecided:
        sentences.append(f"{undecided} of the panels' checks give no verdict.")
    return " ".join(sentences)


def _storeys(assessment: Assessment) -> list[dict[str, Any]]:
    demand, rows = assessment.demand, []
    for frame, storey in np.ndindex(demand.torsion.shape):
        needed = float(demand.design_shears_kn[frame, storey])
        offered = float(assessment.capacities_kn[frame, storey])
        rows.append(
            {
                "frame": assessment.building.frames[frame].name,
                "storey": storey + 1,
                "share_kn": float(demand.frame_shears_kn[frame, storey] / demand.torsion[frame, storey]),
                "torsion_factor": float(demand.torsion[frame, storey]),
                "soft_storey_factor": float(demand.soft_storey_factors[storey]),
                "demand_kn": needed,
                "capacity_kn": None if np.isnan(offered) else offered,
                "utilisation": None if np.isnan(offered) else needed / offered,
            }
        )
    return rows


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    building, demand = assessment.building, assessment.demand
    spectrum, height = building.site.spectrum, float(building.levels_m[-1])
    by_formula = [period_by_height(height, infilled) for infilled in (True, False)]
    return {
        "format_version": FORMAT_VERSION,
        "name": building.name,
        "verdict": assessment.verdict,
        "summary": _summary(assessment),
        "spectrum": {
            "ag_m_per_s2": spectrum.ag,
            "soil_factor": spectrum.soil,
            "corner_periods_s": [spectrum.tb, spectrum.tc, spectrum.td],
            "elastic_at_period_m_per_s2": (
                float(spectrum.elastic(demand.period_s)) if demand.period_s <= LONGEST_ELASTIC_PERIOD_S else None
            ),
            "design_at_period_m_per_s2": float(spectrum.design(demand.period_s, building.system.behaviour_factor)),
        },
        "periods_s": {
            "with_infill": demand.period_s,
            "without_infill": demand.bare_period_s,
            "by_height_with_infill": by_formula[0] if height <= _TALLEST_FOR_FORMULA_M else None,
            "by_height_without_infill": by_formula[1] if height <= _TALLEST_FOR_FORMULA_M else None,
            "modes": demand.modes.periods.tolist(),
        },
        "demand": {
            "method": demand.method,
            "why_not_lateral_force_method": _messages(demand.irregularities),
            "torsion": demand.torsion_rule,
            "base_shear_kn": float(demand.shears_kn[0]),
            "storey_shears_kn": demand.shears_kn.tolist(),
            "storey_drifts_mm": demand.drifts_mm.tolist(),
            "soft_storey_factors": demand.soft_storey_factors.tolist(),
        },
        "storeys": _storeys(assessment),
        "checks": [asdict(check) | {"reasons": _messages(check.reasons)} for check in assessment.checks],
        "curves": {
            each.pattern: {"roof_mm": each.curve.roof_mm.tolist(), "base_shear_kn": each.curve.shear_kn.tolist()}
            for each in assessment.curves
        },
        "notes": _messages(assessment.notes),
    }
