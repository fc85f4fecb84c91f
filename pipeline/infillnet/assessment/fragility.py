"""Lognormal fragility curves: the chance that an earthquake of a given strength reaches a limit state."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from infillnet.assessment.capacity import Capacity
from infillnet.assessment.limits import Limit
from infillnet.assessment.pushes import rows_to_push, with_ample_stirrups
from infillnet.assessment.resolved_building import Direction
from infillnet.assessment.site import Site
from infillnet.assessment.uncertain import ACCELERATION, MASSES, sampled_rows
from infillnet.mechanics.ductility import median_ratio_and_beta
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array, Real, Values, length_of
from infillnet.surrogate.model import Surrogate

METHOD_BETA = 0.29
"""The scatter of the pushover's peak against the laboratory tests."""
_STIRRUPS = "stirrups_mm2_per_m"
_FAR = 1.25  # times a bound of the domain


@dataclass(frozen=True)
class Samples:
    """What the uncertain inputs do to one direction."""

    log_changes: dict[str, Array]
    """For each limit state and sample: the logarithm of its agR over that of the building as entered."""
    log_demands: Array
    """The same for the site's acceleration."""
    share_outside: float
    """Of the samples that are unlike the structures that the network learned."""


NO_SAMPLES = Samples(dict.fromkeys(LIMIT_STATES, np.zeros(1)), np.zeros(1), 0.0)


def _far_beyond_bounds(variants: Values, uncertain: Collection[str], model: Surrogate) -> Array:
    """Every tail crosses some bound, and just beyond one the network still follows the trend. So only far counts."""
    is_far = np.zeros(length_of(variants), dtype=bool)
    for bound in model.domain.bounds:
        if not bound.quantity.per and bound.quantity.name in uncertain:
            values = variants[bound.quantity.name]
            is_beyond = (values < (bound.low or 0) / _FAR) | (values > (bound.high or np.inf) * _FAR)
            is_far |= is_beyond & bound.is_not_also(values)
    return is_far


def sample(nominal: Capacity, direction: Direction, model: Surrogate) -> Samples:
    """The samples always go through the network, in one call. The first variant is the building as entered."""
    building, row = nominal.building, direction.as_one_row
    if not building.uncertain.inputs:
        return NO_SAMPLES
    factors = {name: np.append(1.0, drawn) for name, drawn in building.uncertain.factors(row).items()}
    count = building.uncertain.samples + 1
    variants = sampled_rows(with_ample_stirrups(row, model), factors, count)
    rows = rows_to_push(variants, building.masses_t, nominal.pushes)
    as_entered = rows | {_STIRRUPS: rows[_STIRRUPS] * (row[_STIRRUPS] > 0)}
    output = model.run(rows)
    capacity = replace(nominal, rows=as_entered, computed=output.results, mass_factors=factors.get(MASSES, 1.0))
    with np.errstate(all="ignore"):  # far outside the domain a result may not exist
        logs = {state: np.log(capacity.agr(state).min(axis=0)) for state in LIMIT_STATES}
    is_sound = np.logical_and.reduce([np.isfinite(own[1:]) for own in logs.values()])
    is_unusual = (
        output.are_unusual if model.domain.may_be_unusual(rows).any() else ~model.checked(rows, output)[1]["in_domain"]
    )
    is_beyond = is_unusual.reshape(-1, count).any(axis=0) | _far_beyond_bounds(variants, factors, model)
    is_outside = is_beyond[1:] | ~is_sound
    changes = {state: (own[1:] - own[0])[is_sound] for state, own in logs.items()}
    if not is_sound.any() or not np.isfinite(list(changes.values())).all():
        return replace(NO_SAMPLES, share_outside=1.0)
    return Samples(changes, np.log(factors.get(ACCELERATION, np.ones(count))[1:]), float(is_outside.mean()))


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
        oscillator, spectrum = limit.oscillator, site.spectrum
        ratio, beta = median_ratio_and_beta(oscillator.law(spectrum), oscillator.period, limit.ductility)
        median_sa = ratio * oscillator.yield_force / oscillator.mass * math.exp(log_changes.mean())
        median_agr = median_sa * site.agr_m_per_s2 / float(spectrum.elastic(oscillator.period))
        return cls(median_sa, median_agr, beta, float(log_changes.std()))

    @property
    def beta(self) -> float:
        return math.hypot(self.beta_earthquakes, self.beta_method, self.beta_inputs)

    def probability_at(self, agr_m_per_s2: Real) -> Real:
        return ndtr(np.log(agr_m_per_s2 / self.median_agr_m_per_s2) / self.beta)
