"""What the pushes of one direction say: its peak, its storey strengths, its limit states and its members."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.checks import limit_state_check
from infillnet.assessment.capacity.limits import STRUT_SHEAR, Limit, first_limit, governing_limit
from infillnet.assessment.capacity.member_uses import MemberUses
from infillnet.assessment.capacity.pushed import Pushed
from infillnet.assessment.capacity.pushes import FIRST_MODE, Push
from infillnet.assessment.capacity.second_opinion import SecondOpinion
from infillnet.assessment.capacity.storey_strengths import StoreyStrengths, hand_strengths
from infillnet.assessment.checks import Check
from infillnet.assessment.demand.torsion import Torsion
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.fragility.curves import Fragility, fragility_curves
from infillnet.assessment.fragility.direction import Basis
from infillnet.assessment.fragility.earthquakes import Earthquakes
from infillnet.methods.pushover.members.checks import AXIAL_FAILURE, COLUMN_SHEAR, MemberChecks
from infillnet.methods.pushover.members.events import Moments, earliest
from infillnet.methods.pushover.members.levels import EXPECTED, design_level
from infillnet.structure.curve import Curve
from infillnet.structure.limit_states import LIMIT_STATES, NEAR_COLLAPSE
from infillnet.support.notices import Notice


@dataclass(frozen=True)
class LimitState:
    """All but the fragility is at the design level."""

    limit: Limit
    ductile: Limit | None
    brittle: Limit | None
    """The first limit of each kind, as if the other kind were mended. None where no push reaches one."""
    agr_with_close_stirrups_m_per_s2: float
    """What the limit's agR would be if stirrups without a spacing counted fully."""
    lacks_stirrups: bool
    """Whether the column that governs fails for a brittle cause, and its stirrups are not known."""
    demand_agr_m_per_s2: float
    """The site's, for the return period of this limit state."""
    check: Check
    members: MemberUses
    fragility: Fragility

    @property
    def utilisation(self) -> float:
        return self.demand_agr_m_per_s2 / self.limit.agr_m_per_s2

    @property
    def probability(self) -> float:
        """That the site's earthquake for this limit state reaches it."""
        return self.fragility.probability_at_site(self.demand_agr_m_per_s2)


@dataclass(frozen=True)
class PushoverResults:
    """What the pushes say. The peak is that under mass times height, the weaker way."""

    peak_kn: float
    roof_at_peak_mm: float
    failing_storey: int
    curves: dict[str, Curve]
    """For each load pattern, that of its weaker way, as far as it can be expected to go."""
    strengths: StoreyStrengths
    limit_states: dict[str, LimitState]
    governing_state: str
    """Of those that the verdict rests on, the one with the highest utilisation."""
    fragility_basis: Basis
    strut_shear: Limit | None
    second_opinion: SecondOpinion | None
    """On the push that governs, if it was asked for."""
    notes: list[Notice]

    @property
    def governing(self) -> LimitState:
        return self.limit_states[self.governing_state]


def weakest_curve(directions: Iterable[PushoverResults], state: str) -> Fragility:
    """A building's curve in the shared measure is that of the direction with the lowest median."""
    return min((each.limit_states[state].fragility for each in directions), key=lambda curve: curve.in_g.median)


def _weaker_pushes(capacity: Capacity) -> dict[str, int]:
    """For each load pattern, the number of its push with the lower peak."""
    patterns = [push.pattern for push in capacity.pushes]
    peaks_kn = capacity.pushed.curves.peak_kn
    return {own: int(np.where(np.array(patterns) == own, peaks_kn, np.inf).argmin()) for own in patterns}


def _with_close_stirrups(pushed: Pushed, design: MemberChecks) -> MemberChecks:
    capacities = design.capacities
    is_assumed_wide = (capacities.stirrup_shares < 1) & (capacities.structure.stirrup_spacing_mm == 0)
    return pushed.checked(replace(capacities.level, assumes_spacing=False)) if is_assumed_wide.any() else design


def _lacks_stirrups(pushed: Pushed, limit: Limit) -> bool:
    kind, storey, line, push, _ = limit.event
    stirrups = pushed.case.structure.stirrups_mm2_per_m
    return kind in (COLUMN_SHEAR, AXIAL_FAILURE) and bool(stirrups[storey, line, push] == 0)


def _limit_states(
    capacity: Capacity,
    design: MemberChecks,
    reached: dict[str, tuple[Moments, Limit]],
    torsion: Torsion,
    curves: dict[str, Fragility],
) -> dict[str, LimitState]:
    building = capacity.direction.building
    pushed = capacity.pushed
    close = _with_close_stirrups(pushed, design)
    states = {}
    for state, (moments, limit) in reached.items():
        if_close = moments if close is design else pushed.moments(close, state)
        states[state] = LimitState(
            limit=limit,
            ductile=first_limit(capacity, {kind: own for kind, own in moments.items() if not kind.is_brittle}),
            brittle=first_limit(capacity, {kind: own for kind, own in moments.items() if kind.is_brittle}),
            agr_with_close_stirrups_m_per_s2=float(capacity.agr(earliest(if_close)).min()),
            lacks_stirrups=_lacks_stirrups(pushed, limit),
            demand_agr_m_per_s2=building.site.agr_by_limit_state[state],
            check=limit_state_check(building, state, limit, torsion),
            members=MemberUses.of(capacity, design, state),
            fragility=curves[state],
        )
    return states


def pushover_results(
    direction: Direction, torsion: Torsion, pushes: list[Push], pushed: Pushed, opensees: bool, earthquakes: Earthquakes
) -> PushoverResults:
    """With `opensees`, the push that governs is also run in OpenSees."""
    system = direction.building.system
    by_hand_kn, wall_shares = hand_strengths(direction.case)
    capacity = Capacity(direction, pushes, pushed, wall_shares, torsion.largest)
    design = pushed.checked(design_level(system.knowledge_level))
    expected = pushed.checked(EXPECTED)
    moments = {state: pushed.moments(design, state) for state in LIMIT_STATES}
    reached: dict[str, tuple[Moments, Limit]] = {
        state: (own, governing_limit(capacity, own)) for state, own in moments.items()
    }
    periods_s = {state: float(limit.oscillator.period) for state, (_, limit) in reached.items()}
    fragilities, basis, notes = fragility_curves(capacity, expected, periods_s, torsion.expected, earthquakes)
    states = _limit_states(capacity, design, reached, torsion, fragilities)
    governing_state = max(system.limit_states, key=lambda state: states[state].utilisation)
    opinion = SecondOpinion.on(direction, states[governing_state].limit) if opensees else None

    weaker = _weaker_pushes(capacity)
    first_mode = weaker[FIRST_MODE]
    last_moments = np.maximum(*(earliest(pushed.moments(checks, NEAR_COLLAPSE)) for checks in (design, expected)))
    last_roofs_mm = capacity.plane_roofs_mm(last_moments)
    return PushoverResults(
        peak_kn=float(pushed.curves.peak_kn[first_mode]),
        roof_at_peak_mm=float(pushed.curves.roof[first_mode, pushed.curves.peak[first_mode]]),
        failing_storey=int(pushed.failing_storeys[first_mode]) + 1,
        curves={pattern: pushed.curve(push, last_roofs_mm[push]) for pattern, push in weaker.items()},
        strengths=StoreyStrengths.of(by_hand_kn, capacity, expected, first_mode),
        limit_states=states,
        governing_state=governing_state,
        fragility_basis=basis,
        strut_shear=first_limit(capacity, {STRUT_SHEAR: design.thrust.first_moments}),
        second_opinion=opinion,
        notes=notes + (opinion.notes if opinion else []),
    )
