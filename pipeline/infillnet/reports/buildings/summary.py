"""An assessment as plain data: its JSON, which the terminal and the sheet show too."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.second_opinion import SecondOpinion
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths
from infillnet.assessment.entered.gravity import FLOOR_LOAD, states_load
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.site import RETURN_PERIODS_YEARS, in_g
from infillnet.assessment.fragility.curves import METHOD_BETA, Fragility
from infillnet.assessment.fragility.direction import Basis
from infillnet.assessment.pushover_results import LimitState, PushoverResults
from infillnet.assessment.retrofit.quantities import quantities_of
from infillnet.assessment.verdict import Assessment, DirectionAssessment
from infillnet.mechanics.seismic import period_by_height
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.methods.pushover.members.levels import CONFIDENCE_FACTORS
from infillnet.reports.buildings.conclusion import SCOPE, caveats_of, next_step_of, summary_of
from infillnet.reports.buildings.members import member_table
from infillnet.support.notices import Notice
from infillnet.tables.writers.values import records

FORMAT_VERSION = 2
COMPUTED_BY = "analysis"
_TALLEST_FOR_FORMULA_M = 40


def _messages(notices: Iterable[Notice]) -> list[str]:
    return [notice.message for notice in notices]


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
    return {
        "frame": each.direction.entered[frame].name,
        "storey": storey + 1,
        "share_kn": float(demand.frame_shears_kn[frame, storey]) / torsion_factor,
        "torsion_factor": torsion_factor,
    }


def _storey_strength(strengths: StoreyStrengths, storey: int) -> dict[str, Any]:
    strength_kn = float(strengths.strengths_kn[storey])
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
        "member": limit.member,
        "end": limit.end,
        "cause": limit.kind.cause,
        "storey": limit.event.storey + 1,
        "load_pattern": limit.push.pattern,
        "push_direction": limit.push.way,
        "roof_without_torsion_mm": limit.plane_roof_mm,
        "t_star_s": float(limit.oscillator.period),
        "ductility": limit.ductility,
    }


def _of_kind(kind: str, limit: Limit | None) -> dict[str, Any]:
    return {
        f"{kind}_agr_m_per_s2": limit.agr_m_per_s2 if limit else None,
        f"{kind}_governed_by": limit.governed_by if limit else None,
    }


def shared_curve_json(curve: Fragility) -> dict[str, float]:
    """The curve in the measure that all buildings of a comparison share."""
    return {
        "intensity_median_g": curve.in_g.median,
        "intensity_beta": curve.in_g.beta,
        "intensity_beta_earthquakes": curve.in_shared_measure.beta,
    }


def _fragility(state: LimitState) -> dict[str, Any]:
    """The median Sa is at the T* that the limit state gives, whichever push governs at the expected level."""
    curve = state.fragility
    return {
        "expected_governed_by": curve.limit.governed_by,
        "expected_drift_percent": 100 * curve.drift,
        "expected_torsion_factor": curve.torsion_factor,
        "median_sa_m_per_s2": curve.in_agr.median * curve.spectrum_over_agr,
        "median_agr_m_per_s2": curve.in_agr.median,
        "beta": curve.in_agr.beta,
        "beta_earthquakes": curve.at_period.beta,
        "beta_method": METHOD_BETA,
        "beta_capacity": curve.beta_capacity,
        "beta_inputs": curve.beta_inputs,
        "beta_site": curve.beta_site,
        "probability": state.probability,
        **shared_curve_json(curve),
    }


def _basis(basis: Basis) -> dict[str, Any]:
    return {
        "intensity": basis.intensity.name,
        "computed_by": basis.computed_by,
        "records": basis.records,
        "in_domain": not basis.doubts,
        "summary": f"The curves come from {basis.in_words}. {basis.intensity.name} is {basis.intensity.meaning}.",
    }


def limit_state_json(name: str, state: LimitState) -> dict[str, Any]:
    return {
        **_limit(state.limit),
        **_of_kind("ductile", state.ductile),
        **_of_kind("brittle", state.brittle),
        "return_period_years": RETURN_PERIODS_YEARS[name],
        "demand_agr_m_per_s2": state.demand_agr_m_per_s2,
        "utilisation": state.utilisation,
        "status": state.check.status,
        **_fragility(state),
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
        nothing = dict.fromkeys(("pushover", "limit_states", "fragility", "strut_shear"))
        return nothing | {"storey_strengths": [], "curves": {}}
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
        "fragility": _basis(pushover.fragility_basis),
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
            "torsional_radii_m": demand.torsion.radii_m.tolist(),
            "gyration_radius_m": demand.torsion.gyration_radius_m,
            "base_shear_kn": float(demand.shears_kn[0]),
            "storey_shears_kn": demand.shears_kn.tolist(),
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
    """The top holds the worse direction, but its verdict and its members are those of the whole building."""
    directions = {each.direction.name: _direction(each) for each in assessment.directions}
    worse = directions[assessment.worse_direction().direction.name]
    agr = assessment.building.site.agr_m_per_s2
    system = assessment.building.system
    quantities = quantities_of(assessment)
    result = {
        "format_version": FORMAT_VERSION,
        "name": assessment.building.name,
        "verdict": assessment.verdict,
        "summary": summary_of(assessment),
        "next_step": next_step_of(assessment),
        "deciding_limit_states": system.limit_states,
        "knowledge_level": system.knowledge_level,
        "confidence_factor": CONFIDENCE_FACTORS[system.knowledge_level],
        "retrofit": quantities._asdict() | {"added_masses_t": assessment.jacket_masses_t.tolist()},
        "site": {"agr_m_per_s2": agr, "agr_g": in_g(agr)},
    }
    result |= {key: value for key, value in worse.items() if key != "verdict"}
    if len(directions) > 1:
        result["directions"] = directions
    result["members"] = list(records(member_table(assessment)))
    return result | {"notes": [*own_notes(assessment), *caveats_of(assessment), *SCOPE]}


def failure_json(name: str, reason: str) -> dict[str, Any]:
    """What stands for a building among several that could not be assessed."""
    return {"format_version": FORMAT_VERSION, "name": name, "verdict": None, "error": reason}
