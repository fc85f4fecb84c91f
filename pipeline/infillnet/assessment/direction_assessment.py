"""The assessment of one direction: its capacity, all its checks, and the verdict that follows from them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.assessment import fragility
from infillnet.assessment.capacity.accelerations import PEAK, STRUT_SHEAR, Capacity
from infillnet.assessment.capacity.checks import DECIDING_STATE, CapacityChecks, checks_without_curves
from infillnet.assessment.capacity.limits import Limit, governing_limit, limit_under
from infillnet.assessment.capacity.pushes import FIRST_MODE, Pushed
from infillnet.assessment.capacity.second_opinion import SecondOpinion
from infillnet.assessment.capacity.storey_strengths import HandStrengths, StoreyStrengths
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES, Check
from infillnet.assessment.demand.linear import Demand, drift_check
from infillnet.assessment.entered.resolved_building import Direction, ResolvedBuilding
from infillnet.assessment.fragility import Fragility
from infillnet.assessment.panels.area import area_check
from infillnet.assessment.panels.bending import out_of_plane_check
from infillnet.assessment.panels.in_plane import in_plane_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.assessment.panels.strengthening import overlay_check
from infillnet.mechanics.seismic import storey_shears
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.shear_results import OWN_SHEAR
from infillnet.methods.pushover.walls import WallLayout
from infillnet.structure.curve import Curve
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice


@dataclass(frozen=True)
class LimitState:
    """One limit state of one direction."""

    limit: Limit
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


class CheckedPanel(NamedTuple):
    """A panel with its checks."""

    placed: PlacedPanel
    in_plane: Check
    out_of_plane: Check
    area: Check
    overlay: Check | None


@dataclass(frozen=True)
class DirectionAssessment:
    """One direction with its demand, its capacity and all its checks."""

    direction: Direction
    demand: Demand
    pushover: PushoverResults | None
    """None if there is no curve."""
    capacity_checks: list[Check]
    drift_check: Check
    panels: list[CheckedPanel]
    notes: list[Notice]

    @property
    def building_checks(self) -> list[Check]:
        return [*self.capacity_checks, self.drift_check]

    @property
    def panel_checks(self) -> list[Check]:
        return [check for _, *checks in self.panels for check in checks if check]

    @property
    def checks(self) -> list[Check]:
        return self.building_checks + self.panel_checks

    @property
    def failed_checks(self) -> list[Check]:
        return [check for check in self.checks if check.decides and check.status == FAILS]

    @property
    def open_checks(self) -> list[Check]:
        """The building's own checks that the verdict rests on, and that give none."""
        return [check for check in self.building_checks if check.decides and check.status == NOT_APPLICABLE]

    @property
    def verdict(self) -> str:
        return FAILS if self.failed_checks else NOT_APPLICABLE if self.open_checks else PASSES


def _checked_panels(resolved: ResolvedBuilding, direction: Direction, demand: Demand) -> Iterator[CheckedPanel]:
    building, names = resolved.building, [frame.name for frame in direction.entered]
    for panel, bay in zip(building.panels, resolved.panel_bays, strict=True):
        if panel.frame not in names:
            continue
        number = names.index(panel.frame)
        force = float(demand.strut_forces_kn[number, panel.storey - 1])
        placed = PlacedPanel(building, panel, direction.cases[number].structure, bay, force, demand.period_s)
        overlay = overlay_check(placed, panel.overlay) if panel.overlay else None
        yield CheckedPanel(placed, in_plane_check(placed), out_of_plane_check(placed), area_check(placed), overlay)


class _Assessor:
    """Reads one direction's results off its pushes, and gathers its checks and notes on the way."""

    def __init__(self, resolved: ResolvedBuilding, direction: Direction, demand: Demand, pushed: Pushed) -> None:
        self._resolved, self._direction, self._pushed = resolved, direction, pushed
        self._hand = HandStrengths.of(direction)
        self._capacity = Capacity(
            resolved.building,
            pushed.pushes,
            pushed.rows,
            pushed.computed,
            self._hand.wall_shares,
            demand.torsion.largest,
        )
        self._checker = CapacityChecks(direction, demand, pushed, self._capacity)
        self.checks: list[Check] = []
        self.notes: list[Notice] = []

    def _weaker_push(self, pattern: str) -> int:
        is_meant = [push.pattern == pattern for push in self._pushed.pushes]
        return int(np.where(is_meant, self._pushed.computed["capacity_kn"], np.inf).argmin())

    def _strengths(self, push: int) -> StoreyStrengths:
        limit, computed = limit_under(self._capacity, self._direction, PEAK, push), self._pushed.computed
        base_kn, is_brittle = computed["capacity_kn"][push], limit.cause == OWN_SHEAR
        if is_brittle:
            base_kn = min(base_kn, computed[quantities.SHEAR[quantities.ALONG_COLUMN].load_kn][push])
        shares = storey_shears(self._resolved.building.masses_t * limit.push.shape)
        strengths = StoreyStrengths.of(self._hand, base_kn * shares / shares[0], limit.storey - 1)
        self.checks += self._checker.of_storey_shears(strengths, is_brittle)
        return strengths

    def _limit_states(self) -> Iterator[tuple[str, LimitState]]:
        building = self._resolved.building
        site = building.site
        samples = fragility.sample(self._capacity, self._direction, self._resolved.method)
        if samples.without_result:
            message = (
                f"In direction {self._direction.name}, {samples.without_result} of the {building.uncertain.samples} "
                "samples do not stand or cannot be analysed. Each counts like the weakest of the others, so the "
                "fragility may be too low."
            )
            self.notes.append(Notice("samples_without_result", message))
        for state in LIMIT_STATES:
            limit = governing_limit(self._capacity, self._direction, state)
            assert limit is not None
            curve = Fragility.of(limit, site, samples.log_changes[state])
            chance = curve.probability_at(site.agr_by_limit_state[state] * np.exp(samples.log_demands)).mean()
            check = self._checker.of_limit_state(state, limit)
            self.checks.append(check)
            yield state, LimitState(limit, check, curve, float(chance))

    def _second_opinion(self, limit: Limit) -> SecondOpinion:
        own_peak_kn = float(self._capacity.of("capacity_kn")[self._capacity.number_of(limit.push), 0])
        opinion = SecondOpinion.on(self._resolved, self._direction, limit.push, own_peak_kn)
        self.notes += opinion.notes(self._direction)
        return opinion

    def results(self, opensees: bool) -> PushoverResults:
        pushed, direction = self._pushed, self._direction
        (low,), (high,) = WallLayout(direction.as_one_row, self._resolved.method.chosen).real_peak_factors
        patterns = dict.fromkeys(push.pattern for push in pushed.pushes)
        test_range = None if np.isnan(low) else (float(low), float(high))
        peaks = [self._checker.at_peak(pattern, test_range) for pattern in patterns]
        self.checks += [check for _, check in peaks]
        push = self._weaker_push(FIRST_MODE)
        strengths, limit_states = self._strengths(push), dict(self._limit_states())
        strut_shear = governing_limit(self._capacity, direction, STRUT_SHEAR) if direction.has_walls else None
        if direction.has_walls:
            self.checks.append(self._checker.of_strut_shear(strut_shear))
        return PushoverResults(
            peak_kn=float(pushed.computed["capacity_kn"][push]),
            roof_at_peak_mm=float(pushed.computed["displacement_mm"][push]),
            failing_storey=int(pushed.computed["failing_storey"][push]),
            curves={pattern: pushed.curves[self._weaker_push(pattern)] for pattern in patterns},
            strengths=strengths,
            limit_states=limit_states,
            strut_shear=strut_shear,
            peaks=peaks,
            second_opinion=self._second_opinion(limit_states[DECIDING_STATE].limit) if opensees else None,
        )


def _note_on_masses(resolved: ResolvedBuilding, direction: Direction) -> Iterator[Notice]:
    carried = sum(case.structure.floor_masses_t.sum() for case in direction.cases) / resolved.building.masses_t.sum()
    if not 0.75 <= carried <= 1.35:
        yield Notice(
            "masses_differ",
            f"The own weight and floor loads of the frames in direction {direction.name} come to {carried:.0%} of the "
            "floor masses. Only they bear on the columns and their P-delta: "
            "check floor_load_kn_per_m and floor_masses_t.",
        )


def assess_direction(
    resolved: ResolvedBuilding, direction: Direction, demand: Demand, opensees: bool
) -> DirectionAssessment:
    """With `opensees`, the governing push is also run in OpenSees."""
    notes = list(_note_on_masses(resolved, direction))
    try:
        assessor = _Assessor(resolved, direction, demand, Pushed.of(resolved, direction))
    except InputError as error:
        results, checks = None, checks_without_curves(direction, Notice("no_curve", f"there is no curve: {error}"))
    else:
        results, checks = assessor.results(opensees), assessor.checks
        notes += assessor.notes
    drift, panels = drift_check(resolved.building, demand), list(_checked_panels(resolved, direction, demand))
    return DirectionAssessment(direction, demand, results, checks, drift, panels, notes)
