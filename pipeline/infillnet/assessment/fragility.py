"""Lognormal fragility curves: the chance that an earthquake of a given strength reaches a limit state."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import rows_to_push
from infillnet.assessment.entered.site import Site
from infillnet.assessment.entered.uncertain import ACCELERATION, MASSES, sampled_rows
from infillnet.mechanics.ductility import median_ratio_and_beta
from infillnet.methods.method import FAILURE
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
    notes: list[Notice]


def sample(nominal: Capacity) -> Samples:
    """Analyse each sample, under the pushes that govern a limit state of the building as entered."""
    direction = nominal.direction
    building = direction.building
    unchanged = Samples(dict.fromkeys(LIMIT_STATES, np.zeros(1)), np.zeros(1), notes=[])
    if not building.uncertain.inputs:
        return unchanged
    samples = building.uncertain.samples
    factors = building.uncertain.factors(direction.as_one_row)
    if factors.keys() <= {MASSES, ACCELERATION}:  # these change no push
        count = 1
        variants = direction.as_one_row
    else:
        count = samples
        variants = sampled_rows(direction.as_one_row, factors, count)
    problems = Problems(count)
    direction.method.check(variants, problems)
    governing = sorted({int(nominal.agr(state).argmin()) for state in LIMIT_STATES})
    pushes = [nominal.pushes[push] for push in governing]
    rows = rows_to_push(variants, building.masses_t, pushes)
    computed = direction.method.analyze(rows)

    has_results = (computed[FAILURE] == "").reshape(len(pushes), count).all(axis=0)
    is_sound = np.broadcast_to(has_results & ~problems.bad, samples)
    message = (
        f"In direction {direction.name}, {np.count_nonzero(~is_sound)} of the {samples} samples do not stand or cannot "
        "be analysed. Each counts like the weakest of the others, so the fragility may be too low."
    )
    notes = [] if is_sound.all() else [Notice("samples_without_result", message)]
    if not is_sound.any():
        return replace(unchanged, notes=notes)
    row_of_sample = np.arange(len(pushes) * count).reshape(len(pushes), count)
    kept = np.broadcast_to(row_of_sample, (len(pushes), samples))[:, is_sound].ravel()
    masses = factors[MASSES][is_sound] if MASSES in factors else 1.0
    sampled = replace(nominal, pushes=pushes, rows=rows[kept], computed=take(computed, kept), mass_factors=masses)
    changes = {}
    for state in LIMIT_STATES:
        of_sound = np.log(sampled.agr(state).min(axis=0) / nominal.agr(state).min())
        changes[state] = np.full(samples, of_sound.min())
        changes[state][is_sound] = of_sound
    return Samples(changes, np.log(factors.get(ACCELERATION, np.ones(samples))), notes)


@dataclass(frozen=True)
class Fragility:
    """One limit state's curve. Each beta is the standard deviation of a logarithm. The JSON has these keys."""

    median_sa_m_per_s2: float
    median_agr_m_per_s2: float
    beta: float
    """Of the three parts together."""
    beta_earthquakes: float
    beta_method: float
    beta_inputs: float

    @classmethod
    def of(cls, limit: Limit, site: Site, log_changes: Array) -> "Fragility":
        """`log_changes` are those of `Samples` for this limit state."""
        oscillator = limit.oscillator
        spectrum = site.spectrum
        ratio, of_earthquakes = median_ratio_and_beta(oscillator.law(spectrum), oscillator.period, limit.ductility)
        median_sa = ratio * oscillator.yield_force / oscillator.mass * math.exp(log_changes.mean())
        median_agr = median_sa * site.agr_m_per_s2 / float(spectrum.elastic(oscillator.period))
        betas = (of_earthquakes, METHOD_BETA, float(log_changes.std()))
        return cls(median_sa, median_agr, math.hypot(*betas), *betas)

    def probability_at(self, agr_m_per_s2: Real) -> Real:
        """The chance that this ground acceleration on rock reaches the limit state."""
        return ndtr(np.log(agr_m_per_s2 / self.median_agr_m_per_s2) / self.beta)
