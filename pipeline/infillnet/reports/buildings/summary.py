"""An assessment in words and plain data: its JSON, which the terminal and the sheet show too."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.second_opinion import SecondOpinion
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES, Check
from infillnet.assessment.direction_assessment import DirectionAssessment, LimitState, PushoverResults
from infillnet.assessment.entered.site import RETURN_PERIODS_YEARS
from infillnet.assessment.verdict import Assessment
from infillnet.mechanics.seismic import period_by_height
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.support.notices import Notice

FORMAT_VERSION = 2
COMPUTED_BY = "analysis"
_TALLEST_FOR_FORMULA_M = 40
SCOPE = (
    "This is a screening with the recommended values of EN 1998, not a code check. It leaves out joints, laps, smooth "
    "bars, short columns, stairs, foundations, and walls that fall out of their plane unless you enter them as panels.",
    "The pushover is fitted to tests of one bay and one storey, with mean strengths. The standards were read only "
    "through secondary sources.",
    "The fragility curves are those of reaching the limit states, with their safety factor, and not of collapse. A "
    "median in agR follows from the site's spectrum, and leaves out the scatter of real spectra.",
)


def _messages(notices: Iterable[Notice]) -> list[str]:
    return [notice.message for notice in notices]


def summary_of(assessment: Assessment) -> str:
    """The verdict in a few sentences that say what it covers."""
    directions, verdict = assessment.directions, assessment.verdict

    def where(each: DirectionAssessment) -> str:
        return f", direction {each.direction.name}" if len(directions) > 1 else ""

    if verdict == NOT_APPLICABLE:
        reasons = dict.fromkeys(check.reasons[0].message for each in directions for check in each.open_checks)
        return f"There is no verdict, because {', and '.join(reasons)}."
    if verdict == FAILS:
        failed = (f"{c.name} ({c.subject}{where(each)})" for each in directions for c in each.failed_checks)
        sentences = [f"These checks fail: {'; '.join(failed)}."]
    else:
        sentences = [
            f"The building passes this screening, in {'both directions' if len(directions) > 1 else 'this direction'}."
        ]
    undecided = sum(check.status != PASSES for each in directions for check in each.panel_checks)
    if verdict == PASSES and undecided:
        sentences.append(f"{undecided} of the panels' checks give no verdict.")
    return " ".join(sentences)


def _frame_storeys(each: DirectionAssessment) -> list[dict[str, Any]]:
    demand, torsion, rows = each.demand, each.demand.torsion.factors, []
    needed, strengths = demand.design_shears_kn, each.pushover and each.pushover.strengths
    for frame, storey in np.ndindex(torsion.shape):
        offered = float(strengths.of_frames_kn[frame, storey]) if strengths else None
        rows.append(
            {
                "frame": each.direction.entered[frame].name,
                "storey": storey + 1,
                "share_kn": float(demand.frame_shears_kn[frame, storey] / torsion[frame, storey]),
                "torsion_factor": float(torsion[frame, storey]),
                "soft_storey_factor": float(demand.soft_storey_factors[storey]),
                "demand_kn": float(needed[frame, storey]),
                "capacity_kn": offered,
                "utilisation": offered and float(needed[frame, storey]) / offered,
                "governs": bool(strengths and strengths.governing == storey),
            }
        )
    return rows


def _storey_strengths(pushover: PushoverResults) -> list[dict[str, Any]]:
    strengths = pushover.strengths
    return [
        {
            "storey": storey + 1,
            "strength_kn": strength,
            "shear_at_limit_kn": carried,
            "share_used": carried / strength,
            "governs": storey == strengths.governing,
        }
        for storey, (strength, carried) in enumerate(
            zip(strengths.of_frames_kn.sum(axis=0).tolist(), strengths.carried_kn.tolist(), strict=True)
        )
    ]


def _limit(limit: Limit) -> dict[str, Any]:
    return {
        "roof_mm": limit.roof_mm,
        "agr_m_per_s2": limit.agr_m_per_s2,
        "governed_by": limit.governed_by,
        "cause": limit.cause,
        "place": limit.place,
        "storey": limit.storey,
        "load_pattern": limit.push.pattern,
        "push_direction": limit.push.way,
        "roof_without_torsion_mm": limit.plane_roof_mm,
        "t_star_s": float(limit.oscillator.period),
        "ductility": limit.ductility,
    }


def _limit_state(name: str, state: LimitState) -> dict[str, Any]:
    curve = state.fragility
    return _limit(state.limit) | {
        "return_period_years": RETURN_PERIODS_YEARS[name],
        "demand_agr_m_per_s2": state.check.values["demand_agr_m_per_s2"],
        "utilisation": state.check.utilisation,
        "median_sa_m_per_s2": curve.median_sa_m_per_s2,
        "median_agr_m_per_s2": curve.median_agr_m_per_s2,
        "beta": curve.beta,
        "beta_earthquakes": curve.beta_earthquakes,
        "beta_method": curve.beta_method,
        "beta_inputs": curve.beta_inputs,
        "probability": state.probability,
    }


def _second_opinion(opinion: SecondOpinion) -> dict[str, Any]:
    theirs = opinion.opensees_peak_kn
    return {
        "load_pattern": opinion.push.pattern,
        "push_direction": opinion.push.way,
        "peak_kn": opinion.own_peak_kn,
        "opensees_peak_kn": theirs,
        "summary": f"Under {opinion.push}, which governs, the peak is {opinion.own_peak_kn:.1f} kN. "
        + ("OpenSees gives none." if theirs is None else f"OpenSees gives {theirs:.1f} kN."),
    }


def _capacity(pushover: PushoverResults | None) -> dict[str, Any]:
    if pushover is None:
        return {"pushover": None, "limit_states": None, "strut_shear": None, "storey_strengths": [], "curves": {}}
    return {
        "pushover": {key: getattr(pushover, key) for key in ("peak_kn", "roof_at_peak_mm", "failing_storey")}
        | {"computed_by": COMPUTED_BY},
        **({"second_opinion": _second_opinion(pushover.second_opinion)} if pushover.second_opinion else {}),
        "limit_states": {name: _limit_state(name, state) for name, state in pushover.limit_states.items()},
        "strut_shear": pushover.strut_shear and _limit(pushover.strut_shear),
        "storey_strengths": _storey_strengths(pushover),
        "curves": {
            pattern: {"roof_mm": curve.roof_mm.tolist(), "base_shear_kn": curve.shear_kn.tolist()}
            for pattern, curve in pushover.curves.items()
        },
    }


def _check(check: Check) -> dict[str, Any]:
    return vars(check) | {"reasons": _messages(check.reasons)}


def _direction(assessment: Assessment, each: DirectionAssessment) -> dict[str, Any]:
    demand, spectrum, height = each.demand, assessment.building.site.spectrum, float(assessment.building.levels_m[-1])
    by_formula = [period_by_height(height, infilled) for infilled in (True, False)]
    return {
        "direction": each.direction.name,
        "verdict": each.verdict,
        "spectrum": {
            "ag_m_per_s2": spectrum.ag,
            "soil_factor": spectrum.soil,
            "corner_periods_s": [spectrum.tb, spectrum.tc, spectrum.td],
            "elastic_at_period_m_per_s2": (
                float(spectrum.elastic(demand.period_s)) if demand.period_s <= LONGEST_ELASTIC_PERIOD_S else None
            ),
            "design_at_period_m_per_s2": float(spectrum.design(demand.period_s, demand.behaviour_factor)),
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
            "behaviour_factor": demand.behaviour_factor,
            "torsion": demand.torsion.rule,
            "largest_torsion_factor": demand.torsion.largest,
            "base_shear_kn": float(demand.shears_kn[0]),
            "storey_shears_kn": demand.shears_kn.tolist(),
            "storey_drifts_mm": demand.drifts_mm.tolist(),
            "soft_storey_factors": demand.soft_storey_factors.tolist(),
        },
        **_capacity(each.pushover),
        "storeys": _frame_storeys(each),
        "checks": list(map(_check, each.checks)),
    }


def own_notes(assessment: Assessment) -> list[str]:
    """The notes that are about this building."""
    return _messages([*assessment.notes, *(note for each in assessment.directions for note in each.notes)])


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    """The top holds the worse direction, but its verdict is that on the whole building."""
    directions = {each.direction.name: _direction(assessment, each) for each in assessment.directions}
    top = {"format_version": FORMAT_VERSION, "name": assessment.building.name}
    top |= {"verdict": assessment.verdict, "summary": summary_of(assessment)}
    top |= {
        key: value for key, value in directions[assessment.worse_direction().direction.name].items() if key not in top
    }
    return (
        top | ({"directions": directions} if len(directions) > 1 else {}) | {"notes": [*own_notes(assessment), *SCOPE]}
    )


def failure_json(name: str, reason: str) -> dict[str, Any]:
    """What stands for a building among several that could not be assessed."""
    return {"format_version": FORMAT_VERSION, "name": name, "verdict": None, "error": reason}
