"""The checks that rest on the pushover: the limit states, shear where a strut bears, the peak and the storey shears."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.assessment.capacity.accelerations import PEAK, Capacity
from infillnet.assessment.capacity.limits import Limit, governing_limit
from infillnet.assessment.capacity.pushes import Pushed
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths
from infillnet.assessment.checks import Basis, Check, make_check
from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.ductility import MOST_DUCTILITY
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.shear_results import OWN_SHEAR
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.notices import Conditions, Notice

DECIDING_STATE = "significant_damage"
_RELATION = "EN 1998-1, annex B, with the ductility relation of Dolsek and Fajfar (2004) where there are walls"
_ON_THE_CURVE = (
    "The building twists only by its torsion factor. Displacements agree poorly with laboratory tests. T* up to 4 s."
)
LIMIT_STATE_BASES = {
    state: Basis(
        f"limit state of {state.replace('_', ' ')}",
        f"a screening form of EN 1998-3:2005, annex A; {_RELATION}",
        "Storey drift stands for the columns' chord rotation. Joints, laps and smooth bars are not checked. "
        + _ON_THE_CURVE,
        decides=state == DECIDING_STATE,
    )
    for state in LIMIT_STATES
}
_STRUT_SHEAR = Basis(
    "shear where a strut bears",
    "Sezen and Moehle (2004), for a column's own shear with a share of the strut's thrust",
    "It changes no other figure. It misses the short column that a sliding wall or an opening leaves.",
)
_N2 = Basis(
    "N2 target displacement",
    _RELATION,
    f"The limit is the peak load, or an earlier shear failure along a column. {_ON_THE_CURVE}",
    decides=False,
)
STOREY_SHEAR = Basis(
    "storey shear",
    "EN 1998-1, 4.3.3 and 4.3.6.3.2, against each storey's own strength",
    "The governing storey's strength comes from the pushover. The others' are hand estimates. No partial factors.",
    decides=False,
)
_UNKNOWN_STIRRUPS = Notice(
    "shear_not_checked", "the stirrups are not known, so a shear failure of the columns would go unnoticed"
)
_PERIOD_TOO_LONG = Notice("period_too_long", "T* lies beyond the elastic spectrum")
_NOT_REACHED = Notice("not_reached", "no column fails in this way, up to near collapse")
_BRITTLE = Notice("brittle", "a column fails in shear before the peak")
_LOWER_BOUND = Notice("lower_bounds", "an analysis stopped before near collapse, so this capacity may be too low")
_DUCTILITY_HELD = Notice("ductility_held", f"a ductility above {MOST_DUCTILITY:g} is not counted")
_FAILS_WITHIN_SCATTER = Notice("fails_within_scatter", "it would fail at the low end of the tests' scatter")
_DUCTILITY_RULED_OUT = Notice(
    "ductility_ruled_out", "a behaviour factor above 1.5 counts on a ductility that a column shear failure rules out"
)


def _oscillator_values(limit: Limit) -> dict[str, Any]:
    oscillator = limit.oscillator
    return {
        "m_star_t": oscillator.mass,
        "gamma": oscillator.participation,
        "fy_star_kn": oscillator.yield_force,
        "dy_star_mm": 1000 * oscillator.yield_displacement,
        "t_star_s": float(oscillator.period),
    }


@dataclass(frozen=True)
class CapacityChecks:
    """Makes the checks of one direction."""

    direction: Direction
    demand: Demand
    pushed: Pushed
    capacity: Capacity

    def _unchecked(self, limit: Limit | None = None) -> Conditions:
        return self.demand.unchecked | {
            _UNKNOWN_STIRRUPS: not self.direction.knows_all_stirrups,
            _PERIOD_TOO_LONG: limit and limit.oscillator.period > LONGEST_ELASTIC_PERIOD_S,
        }

    def _against(self, basis: Basis, limit: Limit | None, demand_agr: float) -> Check:
        """A limit against the acceleration that it should withstand."""
        values: dict[str, Any] = {"demand_agr_m_per_s2": demand_agr}
        remarks: dict[Notice, bool] = {}
        if limit is not None:
            remarks[_DUCTILITY_HELD] = limit.ductility >= MOST_DUCTILITY
            remarks[_LOWER_BOUND] = _LOWER_BOUND.code in self.pushed.cautions and limit.cause != OWN_SHEAR
        remarks[_NOT_REACHED] = limit is None
        utilisation = demand_agr / limit.agr_m_per_s2 if limit else 0.0
        return make_check(basis, "building", utilisation, {}, values, remarks, unchecked=self._unchecked(limit))

    def of_limit_state(self, state: str, limit: Limit) -> Check:
        demand_agr = self.capacity.building.site.agr_by_limit_state[state]
        return self._against(LIMIT_STATE_BASES[state], limit, demand_agr)

    def of_strut_shear(self, limit: Limit | None) -> Check:
        return self._against(_STRUT_SHEAR, limit, self.capacity.building.site.agr_m_per_s2)

    def _base_shear_kn(self, limit: Limit) -> float:
        push = self.capacity.number_of(limit.push)
        peak = float(self.capacity.of("capacity_kn")[push, 0])
        at_failure = self.capacity.of(quantities.SHEAR[quantities.ALONG_COLUMN].load_kn)[push, 0]
        return min(float(at_failure), peak) if limit.cause == OWN_SHEAR else peak

    def at_peak(self, pattern: str, test_range: tuple[float, float] | None) -> tuple[Limit, Check]:
        """The peak with its N2 check. `test_range` is the measured over the calculated peak in 90 % of tests."""
        site, limit = self.capacity.building.site, governing_limit(self.capacity, self.direction, PEAK, pattern)
        assert limit is not None
        agr, is_brittle = limit.agr_m_per_s2, limit.cause == OWN_SHEAR
        target_mm = 1000 * float(limit.oscillator.roof_target(site.spectrum))
        values = {
            "target_mm": target_mm,
            "limit_mm": limit.roof_mm,
            "limit": limit.what,
            "base_shear_at_limit_kn": self._base_shear_kn(limit),
            **_oscillator_values(limit),
            "qu": float(limit.oscillator.strength_ratio(site.spectrum)),
            "agr_at_limit_m_per_s2": agr,
            "agr_low_m_per_s2": test_range and agr * test_range[0],
            "agr_high_m_per_s2": test_range and agr * (1.0 if is_brittle else test_range[1]),
        }
        remarks = {
            _BRITTLE: is_brittle,
            _FAILS_WITHIN_SCATTER: test_range and agr * test_range[0] < site.agr_m_per_s2 <= agr,
        }
        subject, utilisation = f"building, {pattern} load", target_mm / limit.roof_mm
        return limit, make_check(_N2, subject, utilisation, {}, values, remarks, unchecked=self._unchecked(limit))

    def of_storey_shears(self, strengths: StoreyStrengths, is_brittle: bool) -> list[Check]:
        """A check for each frame, on its worst storey."""
        demand, checks = self.demand, []
        unchecked = {**self._unchecked(), _DUCTILITY_RULED_OUT: demand.behaviour_factor > 1.5 and is_brittle}
        doubts = {"the soft-storey factor's cap at q and its threshold of 1.1": np.any(demand.soft_storey_factors > 1)}
        for frame, demand_kn, capacity_kn in zip(
            self.direction.entered, demand.design_shears_kn, strengths.of_frames_kn, strict=True
        ):
            storey = int((demand_kn / capacity_kn).argmax())
            values = {
                "storey": storey + 1,
                "demand_kn": float(demand_kn[storey]),
                "capacity_kn": float(capacity_kn[storey]),
            }
            utilisation, subject = float(demand_kn[storey] / capacity_kn[storey]), f"frame {frame.name}"
            checks.append(make_check(STOREY_SHEAR, subject, utilisation, {}, values, None, doubts, unchecked=unchecked))
        return checks


def checks_without_curves(direction: Direction, reason: Notice) -> list[Check]:
    subjects = [(_N2, "building, first-mode load"), *((STOREY_SHEAR, f"frame {f.name}") for f in direction.entered)]
    subjects.append((LIMIT_STATE_BASES[DECIDING_STATE], "building"))
    return [make_check(basis, subject, None, {reason: True}, {}) for basis, subject in subjects]
