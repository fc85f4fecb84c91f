"""The check of each limit state: the site's ground acceleration against the one that reaches it."""

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushed import NO_CONVERGENCE
from infillnet.assessment.checks import Basis, Check
from infillnet.assessment.demand.torsion import Torsion
from infillnet.assessment.entered.building import Building
from infillnet.mechanics.ductility import MOST_DUCTILITY
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.structure.limit_states import in_words
from infillnet.support.notices import Notice

_SOURCE = (
    "EN 1998-3:2005, annex A, for the members; Elwood and Moehle (2005) for a column that a strut has sheared; "
    "EN 1998-1, annex B, with the ductility relation of Dolsek and Fajfar (2004) where there are walls"
)
_LIMITS = (
    "Joints, laps, smooth bars and the beams' shear are not checked. The building twists only by its torsion factor. "
    "Displacements agree poorly with laboratory tests. T* up to 4 s."
)
_PERIOD_TOO_LONG = Notice("period_too_long", "T* lies beyond the elastic spectrum")
_LOWER_BOUND = Notice("lower_bounds", "an analysis stopped before this limit state, so its capacity may be too low")
_DUCTILITY_HELD = Notice("ductility_held", f"a ductility above {MOST_DUCTILITY:g} is not counted")


def _basis(building: Building, state: str) -> Basis:
    return Basis(f"limit state of {in_words(state)}", _SOURCE, _LIMITS, decides=state in building.system.limit_states)


def limit_state_check(building: Building, state: str, limit: Limit, torsion: Torsion) -> Check:
    demand_agr = building.site.agr_by_limit_state[state]
    unchecked = torsion.unchecked | {_PERIOD_TOO_LONG: limit.oscillator.period > LONGEST_ELASTIC_PERIOD_S}
    remarks = {_DUCTILITY_HELD: limit.ductility >= MOST_DUCTILITY, _LOWER_BOUND: limit.kind == NO_CONVERGENCE}
    values = {"demand_agr_m_per_s2": demand_agr}
    utilisation = demand_agr / limit.agr_m_per_s2
    return _basis(building, state).check("building", utilisation, values, unchecked=unchecked, remarks=remarks)


def check_without_curve(building: Building, state: str, reason: Notice) -> Check:
    """For a direction that could not be pushed."""
    return _basis(building, state).check("building", None, {}, outside={reason: True})
