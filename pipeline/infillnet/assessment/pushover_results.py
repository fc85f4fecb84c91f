"""What the pushes of one direction say: its peak, its storey strengths and its limit states, with their checks."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.accelerations import PEAK, STRUT_SHEAR, Capacity
from infillnet.assessment.capacity.checks import DECIDING_STATE, CapacityChecks
from infillnet.assessment.capacity.limits import Limit, governing_limit, limit_under
from infillnet.assessment.capacity.pushes import FIRST_MODE, Pushed
from infillnet.assessment.capacity.second_opinion import SecondOpinion
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths, hand_strengths
from infillnet.assessment.checks import Check
from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.fragility import Fragility, Samples, sample
from infillnet.methods.pushover.results.walls import WallLayout
from infillnet.structure.curve import Curve
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.notices import Notice


@dataclass(frozen=True)
class LimitState:
    limit: Limit
    demand_agr_m_per_s2: float
    """The site's, for the return period of this limit state."""
    check: Check
    fragility: Fragility
    probability: float
    """That the site's earthquake for this limit state reaches it."""


@dataclass(frozen=True)
class PushoverResults:
    """What the pushes say. The peak is that under mass times height, the weaker way."""

    peak_kn: float
    roof_at_peak_mm: float
    failing_storey: int
    curves: dict[str, Curve]
    """For each load pattern, that of its weaker way."""
    strengths: StoreyStrengths
    limit_states: dict[str, LimitState]
    strut_shear: Limit | None
    peaks: list[tuple[Limit, Check]]
    """For each load pattern: the peak or an earlier shear failure, and its N2 check."""
    second_opinion: SecondOpinion | None
    """On the push that governs significant damage, if it was asked for."""
    checks: list[Check]
    notes: list[Notice]


def _weaker_pushes(pushed: Pushed) -> dict[str, int]:
    """For each load pattern, the number of its push with the lower peak."""
    patterns = [push.pattern for push in pushed.pushes]
    peaks_kn = pushed.computed["capacity_kn"]
    return {own: int(np.where(np.array(patterns) == own, peaks_kn, np.inf).argmin()) for own in patterns}


def _test_range(direction: Direction) -> tuple[float, float] | None:
    """The measured over the calculated peak in 90 % of laboratory tests. None where no test is like these walls."""
    (low,), (high,) = WallLayout.of(direction.as_one_row, direction.method.chosen).real_peak_factors
    return None if np.isnan(low) else (float(low), float(high))


def _limit_state(state: str, capacity: Capacity, checker: CapacityChecks, samples: Samples) -> LimitState:
    site = capacity.direction.building.site
    limit = governing_limit(capacity, state)
    demand_agr = site.agr_by_limit_state[state]
    curve = Fragility.of(limit, site, samples.log_changes[state])
    probability = samples.probability(curve, demand_agr)
    return LimitState(limit, demand_agr, checker.of_acceleration(state, limit, demand_agr), curve, probability)


def pushover_results(direction: Direction, demand: Demand, pushed: Pushed, opensees: bool) -> PushoverResults:
    """With `opensees`, the push that governs significant damage is also run in OpenSees."""
    by_hand_kn, wall_shares = hand_strengths(direction)
    capacity = Capacity(direction, pushed.pushes, pushed.rows, pushed.computed, wall_shares, demand.torsion.largest)
    checker = CapacityChecks(direction, demand, pushed.cautions)
    weaker = _weaker_pushes(pushed)

    test_range = _test_range(direction)
    peak_limits = [governing_limit(capacity, PEAK, pattern) for pattern in weaker]
    peaks = [(limit, checker.of_peak(limit, test_range)) for limit in peak_limits]
    checks = [check for _, check in peaks]

    first_mode = weaker[FIRST_MODE]
    first_mode_peak = limit_under(capacity, PEAK, first_mode)
    strengths = StoreyStrengths.of(by_hand_kn, first_mode_peak, direction.building.masses_t)
    checks += checker.of_storey_shears(strengths, first_mode_peak.is_brittle)

    samples = sample(capacity)
    limit_states = {state: _limit_state(state, capacity, checker, samples) for state in LIMIT_STATES}
    checks += [state.check for state in limit_states.values()]

    strut_shear = None
    if any(case.has_strut.any() for case in direction.cases):
        if np.isfinite(capacity.agr(STRUT_SHEAR)).any():
            strut_shear = governing_limit(capacity, STRUT_SHEAR)
        checks.append(checker.of_acceleration(STRUT_SHEAR, strut_shear, direction.building.site.agr_m_per_s2))

    opinion = SecondOpinion.on(direction, limit_states[DECIDING_STATE].limit) if opensees else None
    return PushoverResults(
        peak_kn=first_mode_peak.peak_kn,
        roof_at_peak_mm=float(pushed.computed["displacement_mm"][first_mode]),
        failing_storey=int(pushed.computed["failing_storey"][first_mode]),
        curves={pattern: pushed.curves[push] for pattern, push in weaker.items()},
        strengths=strengths,
        limit_states=limit_states,
        strut_shear=strut_shear,
        peaks=peaks,
        second_opinion=opinion,
        checks=checks,
        notes=samples.notes(direction.name) + (opinion.notes if opinion else []),
    )
