"""Lognormal fragility curves: the chance that an earthquake of a given strength reaches a limit state."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from scipy.special import ndtr

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit, governing_limit
from infillnet.assessment.fragility.direction import Basis, ShakenDirection
from infillnet.assessment.fragility.earthquakes import Earthquakes
from infillnet.assessment.fragility.samples import sample
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.mechanics.lognormal import Lognormal
from infillnet.methods.pushover.members.checks import MemberChecks
from infillnet.methods.pushover.members.events import earliest
from infillnet.methods.pushover.members.levels import EXPECTED
from infillnet.motions.intensity import Intensity
from infillnet.motions.suite import at_usual_damping
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array
from infillnet.support.notices import Notice

METHOD_BETA = 0.29
"""The scatter of the pushover's peak against the laboratory tests."""


@dataclass(frozen=True)
class Fragility:
    """One limit state's curve, at the expected level. Each beta is the standard deviation of a logarithm."""

    limit: Limit
    weaker_agr_m_per_s2: float
    stronger_agr_m_per_s2: float
    """Those of the limit, if all capacities lie one standard deviation below or above their formulas."""
    drift: float
    """The largest storey drift ratio at the limit."""
    torsion_factor: float
    """On the drift of the plane frames, without the accidental eccentricity."""
    period_s: float
    at_period: Lognormal
    """The spectral acceleration at that period which reaches the drift, with only the scatter between earthquakes."""
    in_shared_measure: Lognormal
    """The same in the measure that all buildings of a comparison share. Both are in m/s2."""
    spectrum_over_agr: float
    """The site's, at that period. It is what the rock does, and so has no importance factor."""
    inputs_factor: float
    """The geometric mean of what the uncertain inputs do to the limit's agR."""
    beta_inputs: float
    site_factor: float
    beta_site: float
    """The geometric mean and the scatter of the factors on an uncertain agR of the site."""
    share_without_result: float

    @property
    def beta_capacity(self) -> float:
        """The end of a push may cut off the stronger side. Then the weaker side alone tells the scatter."""
        to_both_sides = math.log(self.stronger_agr_m_per_s2 / self.weaker_agr_m_per_s2) / 2
        return max(to_both_sides, math.log(self.limit.agr_m_per_s2 / self.weaker_agr_m_per_s2))

    def _whole(self, of_earthquakes: Lognormal, unit_m_per_s2: float) -> Lognormal:
        beta = math.hypot(of_earthquakes.beta, METHOD_BETA, self.beta_capacity, self.beta_inputs)
        return Lognormal(self.inputs_factor * of_earthquakes.median / unit_m_per_s2, beta)

    @property
    def in_agr(self) -> Lognormal:
        """The whole curve in the ground acceleration on rock, for earthquakes that meet the site's spectrum at T*."""
        return self._whole(self.at_period, self.spectrum_over_agr)

    @property
    def in_g(self) -> Lognormal:
        """The whole curve in the shared measure."""
        return self._whole(self.in_shared_measure, GRAVITY_M_PER_S2)

    def probability_at_site(self, agr_m_per_s2: float) -> float:
        """The chance at this agR, with the site's own scatter. A sample without a result reaches the limit state."""
        margin = math.log(agr_m_per_s2 * self.site_factor / self.in_agr.median)
        by_curve = float(ndtr(margin / math.hypot(self.in_agr.beta, self.beta_site)))
        return self.share_without_result + (1 - self.share_without_result) * by_curve


def _shifted_accelerations(capacity: Capacity, deviations: int) -> dict[str, float]:
    pushed = capacity.pushed
    checks = pushed.checked(replace(EXPECTED, deviations=deviations))
    return {state: float(capacity.agr(earliest(pushed.moments(checks, state))).min()) for state in LIMIT_STATES}


def fragility_curves(
    capacity: Capacity,
    expected: MemberChecks,
    periods_s: Mapping[str, float],
    torsion_of_storeys: Array,
    earthquakes: Earthquakes,
) -> tuple[dict[str, Fragility], Basis, list[Notice]]:
    """A curve for each limit state, at its period; what they rest on; and the notes on them."""
    spectrum = at_usual_damping(capacity.direction.building.site.spectrum)
    limits = {state: governing_limit(capacity, capacity.pushed.moments(expected, state)) for state in LIMIT_STATES}
    samples = sample(capacity, limits)
    shaken = ShakenDirection.of(capacity, limits, torsion_of_storeys, earthquakes)
    weaker = _shifted_accelerations(capacity, -1)
    stronger = _shifted_accelerations(capacity, +1)
    curves = {}
    for number, (state, limit) in enumerate(limits.items()):
        curves[state] = Fragility(
            limit=limit,
            weaker_agr_m_per_s2=weaker[state],
            stronger_agr_m_per_s2=stronger[state],
            drift=float(shaken.drifts[number]),
            torsion_factor=float(shaken.torsion_factors[number]),
            period_s=periods_s[state],
            at_period=shaken.curve(number, Intensity.at_period(periods_s[state])),
            in_shared_measure=shaken.curve(number, earthquakes.intensity),
            spectrum_over_agr=float(spectrum.elastic(periods_s[state])) / spectrum.ag,
            inputs_factor=math.exp(samples.log_changes[state].mean()),
            beta_inputs=float(samples.log_changes[state].std()),
            site_factor=math.exp(samples.log_demands.mean()),
            beta_site=float(samples.log_demands.std()),
            share_without_result=samples.share_without_result,
        )
    name = capacity.direction.name
    return curves, shaken.basis, [*samples.notes(name), *shaken.basis.notes(name)]
