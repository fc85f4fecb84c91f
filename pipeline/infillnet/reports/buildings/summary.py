"""An assessment in words and plain data: its JSON, which the terminal and the sheet show too."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from infillnet.assessment.capacity.checks import DECIDING_STATE
from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.second_opinion import SecondOpinion
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES
from infillnet.assessment.entered.gravity import FLOOR_LOAD, states_load
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.site import RETURN_PERIODS_YEARS, in_g
from infillnet.assessment.pushover_results import LimitState, PushoverResults
from infillnet.assessment.verdict import Assessment, DirectionAssessment
from infillnet.mechanics.seismic import period_by_height
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.support.notices import Notice
from infillnet.support.text import figure_text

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
    directions = assessment.directions
    has_two = len(directions) > 1
    if assessment.verdict == NOT_APPLICABLE:
        reasons = dict.fromkeys(check.reasons[0].message for each in directions for check in each.open_checks)
        return f"There is no verdict, because {', and '.join(reasons)}."
    if assessment.verdict == FAILS:
        failed = []
        for each in directions:
            where = f", direction {each.direction.name}" if has_two else ""
            failed += [f"{check.name} ({check.subject}{where})" for check in each.failed_checks]
        return f"These checks fail: {'; '.join(failed)}."
    summary = f"The building passes this screening, in {'both directions' if has_two else 'this direction'}."
    undecided = [check for each in directions for check in each.panel_checks if check.status != PASSES]
    return f"{summary} {len(undecided)} of the panels' checks give no verdict." if undecided else summary


def _in_both_units(acceleration_m_per_s2: float) -> str:
    return f"{figure_text(acceleration_m_per_s2)} m/s2 ({figure_text(in_g(acceleration_m_per_s2))} g)"


def accelerations_of(result: dict[str, Any]) -> str:
    """The sentence beside the verdict in an assessment's JSON. Both units show a value that was meant in g."""
    site = f"The site has agR = {_in_both_units(result['site']['agr_m_per_s2'])}"
    if not result["limit_states"]:
        return f"{site}."
    reached = _in_both_units(result["limit_states"][DECIDING_STATE]["agr_m_per_s2"])
    return f"{site}, and significant damage is reached at {reached}."


def _gravity(direction: Direction) -> dict[str, Any]:
    weights = direction.weights
    floors = zip(direction.building.masses_t.tolist(), weights.own_t.tolist(), weights.loads_t.tolist(), strict=True)
    derived = [row for row, frame in enumerate(direction.entered) if not states_load(frame)]
    return {
        "floors": [
            {"floor": number, "mass_t": mass, "frames_weight_t": own + loads, "own_weight_t": own, "loads_t": loads}
            for number, (mass, own, loads) in enumerate(floors, 1)
        ],
        "derived_floor_loads_kn_per_m": {
            direction.entered[row].name: direction.frames.frame(row)[FLOOR_LOAD][:, 0].tolist() for row in derived
        },
    }


def _frame_storey(each: DirectionAssessment, frame: int, storey: int) -> dict[str, Any]:
    demand = each.demand
    torsion_factor = float(demand.torsion.factors[frame, storey])
    demand_kn = float(demand.design_shears_kn[frame, storey])
    row = {
        "frame": each.direction.entered[frame].name,
        "storey": storey + 1,
        "share_kn": float(demand.frame_shears_kn[frame, storey]) / torsion_factor,
        "torsion_factor": torsion_factor,
        "soft_storey_factor": float(demand.soft_storey_factors[storey]),
        "demand_kn": demand_kn,
    }
    if each.pushover is None:
        return row | {"capacity_kn": None, "utilisation": None, "governs": False}
    capacity_kn = float(each.pushover.strengths.of_frames_kn[frame, storey])
    governs = storey == each.pushover.strengths.governing
    return row | {"capacity_kn": capacity_kn, "utilisation": demand_kn / capacity_kn, "governs": governs}


def _storey_strength(strengths: StoreyStrengths, storey: int) -> dict[str, Any]:
    strength_kn = float(strengths.of_frames_kn[:, storey].sum())
    carried_kn = float(strengths.carried_kn[storey])
    return {
        "storey": storey + 1,
        "strength_kn": strength_kn,
        "shear_at_limit_kn": carried_kn,
        "share_used": carried_kn / strength_kn,
        "governs": storey == strengths.governing,
    }


def _limit(limit: Limit) -> dict[str, Any]:
    return {
        "roof_mm": limit.roof_mm,
        "agr_m_per_s2": limit.agr_m_per_s2,
        "agr_g": in_g(limit.agr_m_per_s2),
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


def limit_state_json(name: str, state: LimitState) -> dict[str, Any]:
    return _limit(state.limit) | {
        "return_period_years": RETURN_PERIODS_YEARS[name],
        "demand_agr_m_per_s2": state.demand_agr_m_per_s2,
        "utilisation": state.check.utilisation,
        **vars(state.fragility),
        "probability": state.probability,
    }


def _second_opinion(opinion: SecondOpinion) -> dict[str, Any]:
    theirs = opinion.opensees_peak_kn
    in_words = "none" if theirs is None else f"{theirs:.1f} kN"
    return {
        "load_pattern": opinion.push.pattern,
        "push_direction": opinion.push.way,
        "peak_kn": opinion.own_peak_kn,
        "opensees_peak_kn": theirs,
        "summary": f"Under {opinion.push}, which governs, the peak is {opinion.own_peak_kn:.1f} kN. "
        f"OpenSees gives {in_words}.",
    }


def _capacity(pushover: PushoverResults | None) -> dict[str, Any]:
    if pushover is None:
        return {"pushover": None, "limit_states": None, "strut_shear": None, "storey_strengths": [], "curves": {}}
    storeys = range(len(pushover.strengths.carried_kn))
    return {
        "pushover": {
            "peak_kn": pushover.peak_kn,
            "roof_at_peak_mm": pushover.roof_at_peak_mm,
            "failing_storey": pushover.failing_storey,
            "computed_by": COMPUTED_BY,
        },
        **({"second_opinion": _second_opinion(pushover.second_opinion)} if pushover.second_opinion else {}),
        "limit_states": {name: limit_state_json(name, state) for name, state in pushover.limit_states.items()},
        "strut_shear": _limit(pushover.strut_shear) if pushover.strut_shear else None,
        "storey_strengths": [_storey_strength(pushover.strengths, storey) for storey in storeys],
        "curves": {
            pattern: {"roof_mm": curve.roof_mm.tolist(), "base_shear_kn": curve.shear_kn.tolist()}
            for pattern, curve in pushover.curves.items()
        },
    }


def _direction(each: DirectionAssessment) -> dict[str, Any]:
    demand = each.demand
    building = each.direction.building
    spectrum = building.site.spectrum
    is_within_spectrum = demand.period_s <= LONGEST_ELASTIC_PERIOD_S
    height_m = float(building.levels_m[-1])
    formula_holds = height_m <= _TALLEST_FOR_FORMULA_M
    return {
        "direction": each.direction.name,
        "verdict": each.verdict,
        "spectrum": {
            "ag_m_per_s2": spectrum.ag,
            "soil_factor": spectrum.soil,
            "corner_periods_s": [spectrum.tb, spectrum.tc, spectrum.td],
            "elastic_at_period_m_per_s2": float(spectrum.elastic(demand.period_s)) if is_within_spectrum else None,
            "design_at_period_m_per_s2": float(spectrum.design(demand.period_s, demand.behaviour_factor)),
        },
        "periods_s": {
            "with_infill": demand.period_s,
            "without_infill": demand.bare_period_s,
            "by_height_with_infill": period_by_height(height_m, infilled=True) if formula_holds else None,
            "by_height_without_infill": period_by_height(height_m, infilled=False) if formula_holds else None,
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
        "gravity": _gravity(each.direction),
        **_capacity(each.pushover),
        "storeys": [_frame_storey(each, frame, storey) for frame, storey in np.ndindex(demand.frame_shears_kn.shape)],
        "checks": [vars(check) | {"reasons": _messages(check.reasons)} for check in each.checks],
    }


def own_notes(assessment: Assessment) -> list[str]:
    """The notes that are about this building."""
    return _messages([*assessment.notes, *(note for each in assessment.directions for note in each.notes)])


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    """The top holds the worse direction, but its verdict is that on the whole building."""
    directions = {each.direction.name: _direction(each) for each in assessment.directions}
    worse = directions[assessment.worse_direction().direction.name]
    agr = assessment.building.site.agr_m_per_s2
    result = {
        "format_version": FORMAT_VERSION,
        "name": assessment.building.name,
        "verdict": assessment.verdict,
        "summary": summary_of(assessment),
        "site": {"agr_m_per_s2": agr, "agr_g": in_g(agr)},
    }
    result |= {key: value for key, value in worse.items() if key != "verdict"}
    if len(directions) > 1:
        result["directions"] = directions
    return result | {"notes": [*own_notes(assessment), *SCOPE]}


def failure_json(name: str, reason: str) -> dict[str, Any]:
    """What stands for a building among several that could not be assessed."""
    return {"format_version": FORMAT_VERSION, "name": name, "verdict": None, "error": reason}
