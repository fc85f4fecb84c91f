"""What a building's uncertain inputs do to the ground acceleration that reaches each limit state."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushed import Pushed, pushed_in_parts
from infillnet.assessment.capacity.pushes import Push, rows_to_push
from infillnet.assessment.entered.uncertain import ACCELERATION
from infillnet.assessment.fragility.variants import Variants, variants_of
from infillnet.methods.pushover.members.events import earliest
from infillnet.methods.pushover.members.levels import EXPECTED
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice
from infillnet.tables.problems import Problems

_COLUMNS_AT_ONCE = 50_000  # the solver's input for all samples at once would fill the memory


@dataclass(frozen=True)
class Samples:
    """What the uncertain inputs do to one direction, at the expected level."""

    log_changes: dict[str, Array]
    """For each limit state and sample: the logarithm of its agR over that of the building as entered."""
    log_demands: Array
    """The same for the site's acceleration."""
    share_without_result: float = 0.0
    """Of the samples, since they do not stand or cannot be analysed."""

    def notes(self, direction: str) -> list[Notice]:
        message = (
            f"In direction {direction}, {100 * self.share_without_result:.3g} % of the samples do not stand or cannot "
            "be analysed. The chance at the site counts each as reaching every limit state, and the median and beta "
            "count it like the weakest of the others."
        )
        return [Notice("samples_without_result", message)] if self.share_without_result else []


def _of_part(nominal: Capacity, push: Push, pushed: Pushed, mass_factors: Array) -> Array:
    """The agR of each limit state and push; NaN where it has no result. The checks' arrays are freed on return."""
    masses = mass_factors[pushed.response.pushes]
    capacity = replace(nominal, pushes=[push] * len(masses), pushed=pushed, mass_factors=masses)
    checks = pushed.checked(EXPECTED)
    with np.errstate(all="ignore"):  # where a push has failed
        of_states = [capacity.agr(earliest(pushed.moments(checks, state))) for state in LIMIT_STATES]
    return np.where(pushed.failures == "", of_states, np.nan)


def _accelerations(nominal: Capacity, variants: Variants, push: Push) -> Array:
    """The same for all variants under one push."""
    direction = nominal.direction
    rows = rows_to_push(variants.rows, direction.building.masses_t, [push])
    size = max(_COLUMNS_AT_ONCE // sum(case.structure.columns.depth.size for case in direction.cases), 1)
    parts = []
    for start in range(0, len(rows), size):
        own = slice(start, start + size)
        for pushed in pushed_in_parts(direction, rows[own]):
            parts.append(_of_part(nominal, push, pushed, variants.mass_factors[own]))
    return np.concatenate(parts, axis=1)


def sample(nominal: Capacity, expected: Mapping[str, Limit]) -> Samples:
    """Analyse each sample, under the pushes that govern the `expected` limit states of the building as entered."""
    direction = nominal.direction
    uncertain = direction.building.uncertain
    count = uncertain.samples
    factors = uncertain.factors(direction.as_one_row)
    log_demands = np.log(factors.pop(ACCELERATION, np.ones(1)))
    if not factors:
        return Samples(dict.fromkeys(LIMIT_STATES, np.zeros(1)), log_demands)
    variants = variants_of(direction, factors, count)
    problems = Problems(count)
    direction.method.check(variants.rows, problems)
    governing = sorted({limit.event.push for limit in expected.values()})
    accelerations = np.min([_accelerations(nominal, variants, nominal.pushes[push]) for push in governing], axis=0)

    is_sound = np.isfinite(accelerations).all(axis=0) & ~problems.bad
    if not is_sound.any():
        raise InputError(
            f"in direction {direction.name}, none of the {count} samples of [uncertain] stands; "
            "a distribution gives factors on the entered value, such as min = 0.8 and max = 1.2"
        )
    changes = {}
    for state, of_samples in zip(LIMIT_STATES, accelerations, strict=True):
        or_the_weakest = np.where(is_sound, of_samples, of_samples[is_sound].min())
        changes[state] = np.log(or_the_weakest / expected[state].agr_m_per_s2)
    return Samples(changes, log_demands, float(np.mean(~is_sound)))
