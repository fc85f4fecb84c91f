"""The checks that rest on the pushover: the limit states, shear where a strut bears, the peak and the storey shears."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import FIRST_MODE
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths
from infillnet.assessment.checks import Basis, Check, make_check
from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.site import Site
from infillnet.mechanics.ductility import MOST_DUCTILITY
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.notices import Notice

DECIDING_STATE = "significant_damage"
_BRITTLE_BEHAVIOUR_FACTOR = 1.5  # what a concrete building may take without ductility (EN 1998-1, 5.3.3)
_RELATION = "EN 1998-1, annex B, with the ductility relation of Dolsek and Fajfar (2004) where there are walls"
_ON_THE_CURVE = (
    "The building twists only by its torsion factor. Displacements agree poorly with laboratory tests. T* up to 4 s."
)
_LIMIT_STATE_BASES = {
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
_STOREY_SHEAR = Basis(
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
    "ductility_ruled_out",
    f"a behaviour factor above {_BRITTLE_BEHAVIOUR_FACTOR} counts on a ductility that a column shear failure rules out",
)
_SOFT_STOREY_RULE = "the soft-storey factor's cap at q and its threshold of 1.1"


@dataclass(frozen=True)
class CapacityChecks:
    """Makes the checks of one direction."""

    site: Site
    direction: Direction
    demand: Demand
    cautions: set[str]
    """The codes of the pushover's warnings."""

    @property
    def _unchecked(self) -> dict[Notice, bool]:
        """What stops any check of this direction from passing."""
        return self.demand.unchecked | {_UNKNOWN_STIRRUPS: not self.direction.knows_all_stirrups}

    def _unchecked_at(self, limit: Limit) -> dict[Notice, bool]:
        return self._unchecked | {_PERIOD_TOO_LONG: limit.oscillator.period > LONGEST_ELASTIC_PERIOD_S}

    def _of_acceleration(self, basis: Basis, limit: Limit, demand_agr: float) -> Check:
        """A limit against the acceleration that it should withstand."""
        remarks = {
            _DUCTILITY_HELD: limit.ductility >= MOST_DUCTILITY,
            _LOWER_BOUND: _LOWER_BOUND.code in self.cautions and not limit.is_brittle,
        }
        utilisation = demand_agr / limit.agr_m_per_s2
        values = {"demand_agr_m_per_s2": demand_agr}
        return make_check(basis, "building", utilisation, values, unchecked=self._unchecked_at(limit), remarks=remarks)

    def of_limit_state(self, state: str, limit: Limit) -> Check:
        return self._of_acceleration(_LIMIT_STATE_BASES[state], limit, self.site.agr_by_limit_state[state])

    def of_strut_shear(self, limit: Limit | None) -> Check:
        """`limit` is None where no strut shears a column."""
        if limit:
            return self._of_acceleration(_STRUT_SHEAR, limit, self.site.agr_m_per_s2)
        values = {"demand_agr_m_per_s2": self.site.agr_m_per_s2}
        remarks = {_NOT_REACHED: True}
        return make_check(_STRUT_SHEAR, "building", 0.0, values, unchecked=self._unchecked, remarks=remarks)

    def of_peak(self, limit: Limit, test_range: tuple[float, float] | None) -> Check:
        """The N2 target against the peak. `test_range` is the measured over the calculated peak in 90 % of tests."""
        oscillator = limit.oscillator
        target_mm = 1000 * float(oscillator.roof_target(self.site.spectrum))
        values = {
            "target_mm": target_mm,
            "limit_mm": limit.roof_mm,
            "limit": limit.what,
            "base_shear_at_limit_kn": limit.strength_kn,
            "m_star_t": oscillator.mass,
            "gamma": oscillator.participation,
            "fy_star_kn": oscillator.yield_force,
            "dy_star_mm": 1000 * oscillator.yield_displacement,
            "t_star_s": float(oscillator.period),
            "qu": float(oscillator.strength_ratio(self.site.spectrum)),
            "agr_at_limit_m_per_s2": limit.agr_m_per_s2,
            "agr_low_m_per_s2": None,
            "agr_high_m_per_s2": None,
        }
        remarks = {_BRITTLE: limit.is_brittle}
        if test_range:
            low, high = test_range
            agr = limit.agr_m_per_s2
            values["agr_low_m_per_s2"] = low * agr
            values["agr_high_m_per_s2"] = agr if limit.is_brittle else high * agr  # no wall defers a shear failure
            remarks[_FAILS_WITHIN_SCATTER] = low * agr < self.site.agr_m_per_s2 <= agr
        subject = f"building, {limit.push.pattern} load"
        utilisation = target_mm / limit.roof_mm
        return make_check(_N2, subject, utilisation, values, unchecked=self._unchecked_at(limit), remarks=remarks)

    def of_storey_shears(self, strengths: StoreyStrengths, is_brittle: bool) -> list[Check]:
        """A check for each frame, on its worst storey."""
        counts_on_ductility = self.demand.behaviour_factor > _BRITTLE_BEHAVIOUR_FACTOR
        unchecked = self._unchecked | {_DUCTILITY_RULED_OUT: counts_on_ductility and is_brittle}
        doubts = {_SOFT_STOREY_RULE: bool(np.any(self.demand.soft_storey_factors > 1))}
        checks = []
        for frame, demands_kn, capacities_kn in zip(
            self.direction.entered, self.demand.design_shears_kn, strengths.of_frames_kn, strict=True
        ):
            worst = int((demands_kn / capacities_kn).argmax())
            demand_kn = float(demands_kn[worst])
            capacity_kn = float(capacities_kn[worst])
            values = {"storey": worst + 1, "demand_kn": demand_kn, "capacity_kn": capacity_kn}
            subject = f"frame {frame.name}"
            utilisation = demand_kn / capacity_kn
            checks.append(
                make_check(_STOREY_SHEAR, subject, utilisation, values, unchecked=unchecked, unconfirmed=doubts)
            )
        return checks


def checks_without_curves(direction: Direction, reason: Notice) -> list[Check]:
    """The checks of a direction that could not be pushed. None of them applies."""
    subjects = [
        (_N2, f"building, {FIRST_MODE} load"),
        *((_STOREY_SHEAR, f"frame {frame.name}") for frame in direction.entered),
        (_LIMIT_STATE_BASES[DECIDING_STATE], "building"),
    ]
    return [make_check(basis, subject, None, {}, outside={reason: True}) for basis, subject in subjects]
