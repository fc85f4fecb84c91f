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
from infillnet.assessment.entered.uncertain import ACCELERATION
from infillnet.assessment.variants import variants_of
from infillnet.mechanics.ductility import median_ratio_and_beta
from infillnet.methods.method import FAILURE
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array, Real, Values, concatenate, take
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice
from infillnet.tables.problems import Problems

METHOD_BETA = 0.29
"""The scatter of the pushover's peak against the laboratory tests."""
_COLUMNS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Samples:
    """What the uncertain inputs do to one direction."""

    log_changes: dict[str, Array]
    """For each limit state and sample: the logarithm of its agR over that of the building as entered."""
    log_demands: Array
    """The same for the site's acceleration."""
    share_without_result: float = 0.0
    """Of the samples, since they do not stand or cannot be analysed."""

    def probability(self, curve: "Fragility", demand_agr: float) -> float:
        """That the site's earthquake reaches a limit state. A sample without a result counts as reaching it."""
        by_curve = float(np.mean(curve.probability_at(demand_agr * np.exp(self.log_demands))))
        return self.share_without_result + (1 - self.share_without_result) * by_curve

    def notes(self, direction: str) -> list[Notice]:
        message = (
            f"In direction {direction}, {100 * self.share_without_result:.3g} % of the samples do not stand or cannot "
            "be analysed. The chance at the site counts each as reaching every limit state, and the median and beta "
            "count it like the weakest of the others."
        )
        return [Notice("samples_without_result", message)] if self.share_without_result else []


def _analysed_in_parts(direction: Direction, rows: FrameTable) -> Values:
    """An analysis keeps every step of its rows until it is done, so all samples at once would fill the memory."""
    columns = sum(case.structure.columns.depth.size for case in direction.cases)
    size = max(_COLUMNS_AT_ONCE // columns, 1)
    return concatenate([direction.method.analyze(rows[start : start + size]) for start in range(0, len(rows), size)])


def sample(nominal: Capacity) -> Samples:
    """Analyse each sample, under the pushes that govern a limit state of the building as entered."""
    direction = nominal.direction
    building = direction.building
    count = building.uncertain.samples
    factors = building.uncertain.factors(direction.as_one_row)
    log_demands = np.log(factors.pop(ACCELERATION, np.ones(1)))
    if not factors:
        return Samples(dict.fromkeys(LIMIT_STATES, np.zeros(1)), log_demands)
    variants = variants_of(direction, factors, count)
    problems = Problems(count)
    direction.method.check(variants.rows, problems)
    governing = sorted({int(nominal.agr(state).argmin()) for state in LIMIT_STATES})
    pushes = [nominal.pushes[push] for push in governing]
    rows = rows_to_push(variants.rows, building.masses_t, pushes)
    computed = _analysed_in_parts(direction, rows)

    is_sound = (computed[FAILURE] == "").reshape(len(pushes), count).all(axis=0) & ~problems.bad
    if not is_sound.any():
        raise InputError(
            f"in direction {direction.name}, none of the {count} samples of [uncertain] stands; "
            "a distribution gives factors on the entered value, such as min = 0.8 and max = 1.2"
        )
    kept = np.flatnonzero(np.tile(is_sound, len(pushes)))
    masses = variants.mass_factors[is_sound]
    sampled = replace(nominal, pushes=pushes, rows=rows[kept], computed=take(computed, kept), mass_factors=masses)
    changes = {}
    for state in LIMIT_STATES:
        of_sound = np.log(sampled.agr(state).min(axis=0) / nominal.agr(state).min())
        changes[state] = np.full(count, of_sound.min())
        changes[state][is_sound] = of_sound
    return Samples(changes, log_demands, float(np.mean(~is_sound)))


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
