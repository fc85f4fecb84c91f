"""Several buildings side by side: one row for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from infillnet.assessment.capacity.checks import DECIDING_STATE
from infillnet.assessment.entered.stock import Entry
from infillnet.assessment.verdict import Assessment
from infillnet.reports.buildings.summary import COMPUTED_BY, own_notes, summary_of
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array
from infillnet.tables.table import objects

_OF_STATES = ("agr_m_per_s2", "utilisation", "median_sa_m_per_s2", "median_agr_m_per_s2", "beta", "probability")
_NUMBERS = (
    "peak_kn",
    "torsion_factor",
    *(f"{state}_{key}" for state in LIMIT_STATES for key in _OF_STATES),
    "strut_shear_agr_m_per_s2",
)
_OF_OPENSEES = ("governing_peak_kn", "opensees_peak_kn")
"""Only where a second opinion was asked for."""
COLUMNS = (
    *("name", "verdict", "direction", "governed_by", "failing_storey"),
    *_NUMBERS,
    *("computed_by", "summary", "warnings", "error"),
)


def _of_limit_states(assessment: Assessment) -> dict[str, Any]:
    """Each limit state in its own worse direction."""
    cells: dict[str, Any] = {}
    for name in LIMIT_STATES:
        pushover = assessment.worse_direction(name).pushover
        assert pushover is not None
        state, curve = pushover.limit_states[name], pushover.limit_states[name].fragility
        chance = max(each.pushover.limit_states[name].probability for each in assessment.directions if each.pushover)
        values = (
            state.limit.agr_m_per_s2,
            state.check.utilisation,
            curve.median_sa_m_per_s2,
            curve.median_agr_m_per_s2,
        )
        cells |= {f"{name}_{key}": value for key, value in zip(_OF_STATES, (*values, curve.beta, chance), strict=True)}
    return cells


def _results(assessment: Assessment) -> dict[str, Any]:
    worse, warnings = assessment.worse_direction(), own_notes(assessment)
    cells: dict[str, Any] = {
        "verdict": assessment.verdict,
        "direction": worse.direction.name,
        "summary": summary_of(assessment),
        "torsion_factor": worse.demand.torsion.largest,
    }
    if pushover := worse.pushover:
        deciding = pushover.limit_states[DECIDING_STATE]
        struts = [each.pushover.strut_shear for each in assessment.directions if each.pushover]
        cells |= {"peak_kn": pushover.peak_kn, "failing_storey": pushover.failing_storey, "computed_by": COMPUTED_BY}
        cells |= _of_limit_states(assessment) | {"governed_by": deciding.limit.governed_by}
        cells["strut_shear_agr_m_per_s2"] = min((limit.agr_m_per_s2 for limit in struts if limit), default=None)
        if opinion := pushover.second_opinion:
            cells |= dict(zip(_OF_OPENSEES, (opinion.own_peak_kn, opinion.opensees_peak_kn), strict=True))
    return cells | {"warnings": " ".join(warnings)}


def row_of_building(entry: Entry, outcome: Assessment | str) -> dict[str, Any]:
    """The cells of the building's own row in a table, and then its results. One named like a result gets `input_`."""
    carried = {
        f"input_{header}" if header in (*COLUMNS, *_OF_OPENSEES) else header: cell
        for header, cell in entry.carried.items()
    }
    results = {"error": outcome} if isinstance(outcome, str) else _results(outcome)
    return {"name": entry.name} | carried | dict.fromkeys(COLUMNS[1:]) | results


def as_columns(rows: Sequence[dict[str, Any]]) -> dict[str, Array]:
    present = dict.fromkeys(header for row in rows for header in row)
    carried = [header for header in present if header not in (*COLUMNS, *_OF_OPENSEES)]
    headers = ["name", *carried, *COLUMNS[1:], *(header for header in _OF_OPENSEES if header in present)]
    cells = {header: [row.get(header) for row in rows] for header in headers}
    numbers = (*_NUMBERS, *_OF_OPENSEES)
    return {header: np.array(own, dtype=float) if header in numbers else objects(own) for header, own in cells.items()}
