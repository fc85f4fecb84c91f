"""Lognormal fragility curves: the chance that an earthquake of a given strength reaches a limit state."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit, governing_limit
from infillnet.assessment.samples import Samples, sample
from infillnet.mechanics.ductility import median_ratio_and_beta
from infillnet.methods.pushover.members.checks import MemberChecks
from infillnet.methods.pushover.members.events import earliest
from infillnet.methods.pushover.members.levels import EXPECTED
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Real

METHOD_BETA = 0.29
"""The scatter of the pushover's peak against the laboratory tests."""


@dataclass(frozen=True)
class Fragility:
    """One limit state's curve, at the expected level. Each beta is the standard deviation of a logarithm."""

    limit: Limit
    weaker_agr_m_per_s2: float
    stronger_agr_m_per_s2: float
    """Those of the limit, if all capacities lie one standard deviation below or above their formulas."""
    median_ratio: float
    """The R that reaches the limit in half of all earthquakes."""
    inputs_factor: float
    """The geometric mean of what the uncertain inputs do to the limit's agR."""
    median_agr_m_per_s2: float
    """It is what the rock does, and so has no importance factor."""
    beta_earthquakes: float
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

    @property
    def beta(self) -> float:
        return math.hypot(self.beta_earthquakes, METHOD_BETA, self.beta_capacity, self.beta_inputs)

    def probability_at(self, agr_m_per_s2: Real) -> Real:
        """The chance that this ground acceleration on rock reaches the limit state."""
        return ndtr(np.log(agr_m_per_s2 / self.median_agr_m_per_s2) / self.beta)

    def probability_at_site(self, agr_m_per_s2: float) -> float:
        """The same with the site's own scatter. A sample without a result counts as reaching the limit state."""
        margin = math.log(agr_m_per_s2 * self.site_factor / self.median_agr_m_per_s2)
        by_curve = float(ndtr(margin / math.hypot(self.beta, self.beta_site)))
        return self.share_without_result + (1 - self.share_without_result) * by_curve


def _shifted_accelerations(capacity: Capacity, deviations: int) -> dict[str, float]:
    pushed = capacity.pushed
    checks = pushed.checked(replace(EXPECTED, deviations=deviations))
    return {state: float(capacity.agr(earliest(pushed.moments(checks, state))).min()) for state in LIMIT_STATES}


def fragility_curves(capacity: Capacity, expected: MemberChecks) -> tuple[dict[str, Fragility], Samples]:
    """A curve for each limit state, and the samples that they rest on."""
    spectrum = capacity.direction.building.site.spectrum
    limits = {state: governing_limit(capacity, capacity.pushed.moments(expected, state)) for state in LIMIT_STATES}
    samples = sample(capacity, limits)
    weaker = _shifted_accelerations(capacity, -1)
    stronger = _shifted_accelerations(capacity, +1)
    curves = {}
    for state, limit in limits.items():
        oscillator = limit.oscillator
        ratio, of_earthquakes = median_ratio_and_beta(oscillator.law(spectrum), oscillator.period, limit.ductility)
        inputs_factor = math.exp(samples.log_changes[state].mean())
        curves[state] = Fragility(
            limit=limit,
            weaker_agr_m_per_s2=weaker[state],
            stronger_agr_m_per_s2=stronger[state],
            median_ratio=ratio,
            inputs_factor=inputs_factor,
            median_agr_m_per_s2=inputs_factor * spectrum.ag * ratio / float(oscillator.strength_ratio(spectrum)),
            beta_earthquakes=of_earthquakes,
            beta_inputs=float(samples.log_changes[state].std()),
            site_factor=math.exp(samples.log_demands.mean()),
            beta_site=float(samples.log_demands.std()),
            share_without_result=samples.share_without_result,
        )
    return curves, samples
