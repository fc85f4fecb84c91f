"""Several buildings side by side: one row for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from infillnet.assessment.entered.site import in_g
from infillnet.assessment.entered.stock import Entry
from infillnet.assessment.pushover_results import PushoverResults, weakest_curve
from infillnet.assessment.retrofit.quantities import Quantities, quantities_of
from infillnet.assessment.verdict import Assessment
from infillnet.reports.buildings.conclusion import are_stirrups_in_doubt, summary_of
from infillnet.reports.buildings.summary import COMPUTED_BY, limit_state_json, own_notes, shared_curve_json
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array
from infillnet.tables.table import objects

_OF_STATES = (
    *("agr_m_per_s2", "ductile_agr_m_per_s2", "brittle_agr_m_per_s2", "demand_agr_m_per_s2", "utilisation"),
    *("t_star_s", "median_sa_m_per_s2", "median_agr_m_per_s2", "beta", "probability"),
    *("intensity_median_g", "intensity_beta"),
)
_NUMBERS = (
    "utilisation",
    "demand_agr_m_per_s2",
    "demand_agr_g",
    "peak_kn",
    "torsion_factor",
    *(f"{state}_{key}" for state in LIMIT_STATES for key in _OF_STATES),
    "significant_damage_agr_g",
    "strut_shear_agr_m_per_s2",
    *Quantities._fields,
)
_OF_OPENSEES = ("governing_peak_kn", "opensees_peak_kn")
"""Only where a second opinion was asked for."""
_TEXTS = (
    "knowledge_level",
    "stirrups_in_doubt",
    "computed_by",
    "intensity",
    "fragility_by",
    "summary",
    "warnings",
    "error",
)
_RESULTS = (
    "verdict",
    "limit_state",
    "direction",
    "member",
    "cause",
    "governed_by",
    "failing_storey",
    *_NUMBERS,
    *_TEXTS,
)
_OWN_HEADERS = ("name", *_RESULTS, *_OF_OPENSEES)


def _of_limit_state(name: str, pushovers: Sequence[PushoverResults]) -> dict[str, Any]:
    """A limit state in its own worse direction, but with the worst chance, shared curve and kinds of agR of any."""
    states = [pushover.limit_states[name] for pushover in pushovers]
    worse = limit_state_json(name, min(states, key=lambda state: state.limit.agr_m_per_s2))
    worse |= shared_curve_json(weakest_curve(pushovers, name))
    worse["probability"] = max(state.probability for state in states)
    for kind in ("ductile", "brittle"):
        limits = filter(None, (getattr(state, kind) for state in states))
        worse[f"{kind}_agr_m_per_s2"] = min((limit.agr_m_per_s2 for limit in limits), default=None)
    return {f"{name}_{key}": worse[key] for key in _OF_STATES}


def _results(assessment: Assessment) -> dict[str, Any]:
    worse = assessment.worse_direction()
    site_agr = assessment.building.site.agr_m_per_s2
    cells: dict[str, Any] = {
        "verdict": assessment.verdict,
        "demand_agr_m_per_s2": site_agr,
        "demand_agr_g": in_g(site_agr),
        "direction": worse.direction.name,
        "summary": summary_of(assessment),
        "torsion_factor": worse.demand.torsion.largest,
        "knowledge_level": assessment.building.system.knowledge_level,
        "stirrups_in_doubt": are_stirrups_in_doubt(assessment),
        "warnings": " ".join(own_notes(assessment)),
        **quantities_of(assessment)._asdict(),
    }
    if worse.pushover is None:
        return cells
    pushovers = [each.pushover for each in assessment.directions if each.pushover]
    strut_shear_agrs = [pushover.strut_shear.agr_m_per_s2 for pushover in pushovers if pushover.strut_shear]
    governing = worse.pushover.governing
    cells |= {
        "limit_state": worse.pushover.governing_state,
        "utilisation": governing.utilisation,
        "member": governing.limit.member,
        "cause": governing.limit.kind.cause,
        "peak_kn": worse.pushover.peak_kn,
        "failing_storey": worse.pushover.failing_storey,
        "computed_by": COMPUTED_BY,
        "intensity": worse.pushover.fragility_basis.intensity.name,
        "fragility_by": worse.pushover.fragility_basis.computed_by,
        "governed_by": governing.limit.governed_by,
        "strut_shear_agr_m_per_s2": min(strut_shear_agrs, default=None),
    }
    for name in LIMIT_STATES:
        cells |= _of_limit_state(name, pushovers)
    cells["significant_damage_agr_g"] = in_g(cells["significant_damage_agr_m_per_s2"])
    if opinion := worse.pushover.second_opinion:
        cells |= {"governing_peak_kn": opinion.own_peak_kn, "opensees_peak_kn": opinion.opensees_peak_kn}
    return cells


def row_of_building(entry: Entry, outcome: Assessment | str) -> dict[str, Any]:
    """The cells of the building's own row in a table, and then its results. One named like a result gets `input_`."""
    carried = {f"input_{header}" if header in _OWN_HEADERS else header: cell for header, cell in entry.carried.items()}
    results = {"error": outcome} if isinstance(outcome, str) else _results(outcome)
    return {"name": entry.name} | carried | dict.fromkeys(_RESULTS) | results


def as_columns(rows: Sequence[dict[str, Any]]) -> dict[str, Array]:
    """The rows as a table: the name, the user's own columns, and then the results."""
    present = dict.fromkeys(header for row in rows for header in row)
    carried = [header for header in present if header not in _OWN_HEADERS]
    headers = ["name", *carried, *_RESULTS, *(header for header in _OF_OPENSEES if header in present)]
    cells = {header: [row.get(header) for row in rows] for header in headers}
    numbers = (*_NUMBERS, *_OF_OPENSEES)
    return {header: np.array(own, dtype=float) if header in numbers else objects(own) for header, own in cells.items()}
