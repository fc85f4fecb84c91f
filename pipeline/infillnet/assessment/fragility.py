"""Lognormal fragility curves: the chance that an earthquake of a given strength reaches a limit state."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import rows_to_push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.site import Site
from infillnet.assessment.entered.uncertain import ACCELERATION, MASSES, sampled_rows
from infillnet.mechanics.ductility import median_ratio_and_beta
from infillnet.methods.method import FAILURE, Method
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array, Real, take
from infillnet.support.notices import Notice
from infillnet.tables.problems import Problems

METHOD_BETA = 0.29
"""The scatter of the pushover's peak against the laboratory tests."""


@dataclass(frozen=True)
class Samples:
    """What the uncertain inputs do to one direction."""

    log_changes: dict[str, Array]
    """For each limit state and sample: the logarithm of its agR over that of the building as entered."""
    log_demands: Array
    """The same for the site's acceleration."""
    count: int
    without_result: int
    """How many samples do not stand, or are no building that can be analysed. Each counts like the weakest other."""

    def notes(self, direction: Direction) -> list[Notice]:
        if not self.without_result:
            return []
        message = (
            f"In direction {direction.name}, {self.without_result} of the {self.count} samples do not stand or cannot "
            "be analysed. Each counts like the weakest of the others, so the fragility may be too low."
        )
        return [Notice("samples_without_result", message)]


_NO_SAMPLES = Samples(dict.fromkeys(LIMIT_STATES, np.zeros(1)), np.zeros(1), count=0, without_result=0)


def sample(nominal: Capacity, direction: Direction, method: Method) -> Samples:
    """Analyse each sample, under the pushes that govern a limit state of the building as entered."""
    building = nominal.building
    if not building.uncertain.inputs:
        return _NO_SAMPLES
    samples = building.uncertain.samples
    factors = building.uncertain.factors(direction.as_one_row)
    if factors.keys() <= {MASSES, ACCELERATION}:  # these change no push
        count = 1
        variants = direction.as_one_row
    else:
        count = samples
        variants = sampled_rows(direction.as_one_row, factors, count)
    problems = Problems(count)
    method.check(variants, problems)
    governing = sorted({int(nominal.agr(state).argmin()) for state in LIMIT_STATES})
    pushes = [nominal.pushes[push] for push in governing]
    rows = rows_to_push(variants, building.masses_t, pushes)
    computed = method.analyze(rows)

    has_results = (computed[FAILURE] == "").reshape(len(pushes), count).all(axis=0)
    is_sound = np.broadcast_to(has_results & ~problems.bad, samples)
    if not is_sound.any():
        return replace(_NO_SAMPLES, count=samples, without_result=samples)
    row_of_sample = np.arange(len(pushes) * count).reshape(len(pushes), count)
    kept = np.broadcast_to(row_of_sample, (len(pushes), samples))[:, is_sound].ravel()
    masses = factors[MASSES][is_sound] if MASSES in factors else 1.0
    sampled = replace(nominal, pushes=pushes, rows=rows[kept], computed=take(computed, kept), mass_factors=masses)
    changes = {}
    for state in LIMIT_STATES:
        of_sound = np.log(sampled.agr(state).min(axis=0) / nominal.agr(state).min())
        changes[state] = np.full(samples, of_sound.min())
        changes[state][is_sound] = of_sound
    log_demands = np.log(factors.get(ACCELERATION, np.ones(samples)))
    return Samples(changes, log_demands, samples, int(np.count_nonzero(~is_sound)))


@dataclass(frozen=True)
class Fragility:
    """One limit state's curve. Each beta is the standard deviation of a logarithm."""

    median_sa_m_per_s2: float
    median_agr_m_per_s2: float
    beta_earthquakes: float
    beta_inputs: float
    beta_method: float = METHOD_BETA

    @classmethod
    def of(cls, limit: Limit, site: Site, log_changes: Array) -> "Fragility":
        """`log_changes` are those of `Samples` for this limit state."""
        oscillator = limit.oscillator
        spectrum = site.spectrum
        ratio, beta = median_ratio_and_beta(oscillator.law(spectrum), oscillator.period, limit.ductility)
        median_sa = ratio * oscillator.yield_force / oscillator.mass * math.exp(log_changes.mean())
        median_agr = median_sa * site.agr_m_per_s2 / float(spectrum.elastic(oscillator.period))
        return cls(median_sa, median_agr, beta, float(log_changes.std()))

    @property
    def beta(self) -> float:
        return math.hypot(self.beta_earthquakes, self.beta_method, self.beta_inputs)

    def probability_at(self, agr_m_per_s2: Real) -> Real:
        """The chance that this ground acceleration on rock reaches the limit state."""
        return ndtr(np.log(agr_m_per_s2 / self.median_agr_m_per_s2) / self.beta)
