"""The checks that rest on the pushover: the limit states, shear where a strut bears, the peak and the storey shears."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.accelerations import STRUT_SHEAR
from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import FIRST_MODE
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths
from infillnet.assessment.checks import Basis, Check
from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.entered.resolved_building import Direction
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
_BASES = {
    state: Basis(
        f"limit state of {state.replace('_', ' ')}",
        f"a screening form of EN 1998-3:2005, annex A; {_RELATION}",
        "Storey drift stands for the columns' chord rotation. Joints, laps and smooth bars are not checked. "
        + _ON_THE_CURVE,
        decides=state == DECIDING_STATE,
    )
    for state in LIMIT_STATES
}
_BASES[STRUT_SHEAR] = Basis(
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

    direction: Direction
    demand: Demand
    cautions: set[str]
    """The codes of the pushover's warnings."""

    def _unchecked(self, limit: Limit | None = None) -> dict[Notice, bool]:
        """What stops a check of this direction from passing."""
        lacks_stirrups = not all((case.structure.stirrups_mm2_per_m > 0).all() for case in self.direction.cases)
        is_beyond_spectrum = limit is not None and limit.oscillator.period > LONGEST_ELASTIC_PERIOD_S
        return self.demand.unchecked | {
            _UNKNOWN_STIRRUPS: lacks_stirrups,
            Notice("period_too_long", "T* lies beyond the elastic spectrum"): is_beyond_spectrum,
        }

    def of_acceleration(self, name: str, limit: Limit | None, demand_agr: float) -> Check:
        """A limit against the acceleration that it should withstand. `limit` is None if no strut shears a column."""
        utilisation = 0.0
        remarks = {Notice("not_reached", "no column fails in this way, up to near collapse"): limit is None}
        if limit:
            utilisation = demand_agr / limit.agr_m_per_s2
            remarks[_DUCTILITY_HELD] = limit.ductility >= MOST_DUCTILITY
            remarks[_LOWER_BOUND] = _LOWER_BOUND.code in self.cautions and not limit.is_brittle
        values = {"demand_agr_m_per_s2": demand_agr}
        return _BASES[name].check("building", utilisation, values, unchecked=self._unchecked(limit), remarks=remarks)

    def of_peak(self, limit: Limit, test_range: tuple[float, float] | None) -> Check:
        """The N2 target against the peak. `test_range` is the measured over the calculated peak in 90 % of tests."""
        site = self.direction.building.site
        oscillator = limit.oscillator
        target_mm = 1000 * float(oscillator.roof_target(site.spectrum))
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
            "qu": float(oscillator.strength_ratio(site.spectrum)),
            "agr_at_limit_m_per_s2": limit.agr_m_per_s2,
            "agr_low_m_per_s2": None,
            "agr_high_m_per_s2": None,
        }
        remarks = {Notice("brittle", "a column fails in shear before the peak"): limit.is_brittle}
        if test_range:
            low, high = test_range
            agr = limit.agr_m_per_s2
            values["agr_low_m_per_s2"] = low * agr
            values["agr_high_m_per_s2"] = agr if limit.is_brittle else high * agr  # no wall defers a shear failure
            remarks[_FAILS_WITHIN_SCATTER] = low * agr < site.agr_m_per_s2 <= agr
        subject = f"building, {limit.push.pattern} load"
        return _N2.check(subject, target_mm / limit.roof_mm, values, unchecked=self._unchecked(limit), remarks=remarks)

    def of_storey_shears(self, strengths: StoreyStrengths, is_brittle: bool) -> list[Check]:
        """A check for each frame, on its worst storey."""
        counts_on_ductility = self.demand.behaviour_factor > _BRITTLE_BEHAVIOUR_FACTOR
        unchecked = self._unchecked() | {_DUCTILITY_RULED_OUT: counts_on_ductility and is_brittle}
        doubts = {_SOFT_STOREY_RULE: bool(np.any(self.demand.soft_storey_factors > 1))}
        of_frames = zip(self.direction.entered, self.demand.design_shears_kn, strengths.of_frames_kn, strict=True)
        checks = []
        for frame, demands_kn, capacities_kn in of_frames:
            worst = int((demands_kn / capacities_kn).argmax())
            demand_kn = float(demands_kn[worst])
            capacity_kn = float(capacities_kn[worst])
            values = {"storey": worst + 1, "demand_kn": demand_kn, "capacity_kn": capacity_kn}
            subject = f"frame {frame.name}"
            utilisation = demand_kn / capacity_kn
            checks.append(_STOREY_SHEAR.check(subject, utilisation, values, unchecked=unchecked, unconfirmed=doubts))
        return checks


def checks_without_curves(direction: Direction, reason: Notice) -> list[Check]:
    """The checks of a direction that could not be pushed. None of them applies."""
    subjects = [
        (_N2, f"building, {FIRST_MODE} load"),
        *((_STOREY_SHEAR, f"frame {frame.name}") for frame in direction.entered),
        (_BASES[DECIDING_STATE], "building"),
    ]
    return [basis.check(subject, None, {}, outside={reason: True}) for basis, subject in subjects]
