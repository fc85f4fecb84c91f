"""A whole assessment: each direction of a building with all its checks, and the verdict that follows from them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from infillnet.assessment.capacity.checks import DECIDING_STATE, checks_without_curves
from infillnet.assessment.capacity.pushes import Pushed
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES, Check
from infillnet.assessment.demand.linear import Demand, drift_check, linear_demands
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.resolved_building import Direction, ResolvedBuilding
from infillnet.assessment.entered.uncertain import ACCELERATION, MASSES
from infillnet.assessment.panels.area import area_check
from infillnet.assessment.panels.bending import out_of_plane_check
from infillnet.assessment.panels.in_plane import in_plane_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.assessment.panels.strengthening import overlay_check
from infillnet.assessment.pushover_results import PushoverResults, pushover_results
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice


class CheckedPanel(NamedTuple):
    placed: PlacedPanel
    in_plane: Check
    out_of_plane: Check
    area: Check
    overlay: Check | None


@dataclass(frozen=True)
class DirectionAssessment:
    direction: Direction
    demand: Demand
    pushover: PushoverResults | None
    """None if there is no curve."""
    building_checks: list[Check]
    drift_check: Check
    """The last of `building_checks`."""
    panels: list[CheckedPanel]
    notes: list[Notice]

    @property
    def panel_checks(self) -> list[Check]:
        return [check for _, *checks in self.panels for check in checks if check]

    @property
    def checks(self) -> list[Check]:
        return self.building_checks + self.panel_checks

    @property
    def failed_checks(self) -> list[Check]:
        """Only those that the verdict rests on."""
        return [check for check in self.checks if check.decides and check.status == FAILS]

    @property
    def open_checks(self) -> list[Check]:
        """The building's own checks that the verdict rests on, and that give none."""
        return [check for check in self.building_checks if check.decides and check.status == NOT_APPLICABLE]

    @property
    def verdict(self) -> str:
        if self.failed_checks:
            return FAILS
        return NOT_APPLICABLE if self.open_checks else PASSES


def _checked_panels(direction: Direction, demand: Demand) -> Iterator[CheckedPanel]:
    names = [frame.name for frame in direction.entered]
    for panel, bay in direction.panels:
        frame = names.index(panel.frame)
        force_kn = float(demand.strut_forces_kn[frame, panel.storey - 1])
        structure = direction.cases[frame].structure
        placed = PlacedPanel(direction.building, panel, structure, bay, force_kn, demand.period_s)
        overlay = overlay_check(placed, panel.overlay) if panel.overlay else None
        yield CheckedPanel(placed, in_plane_check(placed), out_of_plane_check(placed), area_check(placed), overlay)


def _assess_direction(direction: Direction, demand: Demand, opensees: bool) -> DirectionAssessment:
    try:
        pushed = Pushed.of(direction)
    except InputError as error:
        results = None
        notes = []
        checks = checks_without_curves(direction, Notice("no_curve", f"there is no curve: {error}"))
    else:
        results = pushover_results(direction, demand, pushed, opensees)
        checks = results.checks
        notes = results.notes
    drift = drift_check(direction.building, demand)
    panels = list(_checked_panels(direction, demand))
    return DirectionAssessment(direction, demand, results, [*checks, drift], drift, panels, notes)


@dataclass(frozen=True)
class Assessment:
    building: Building
    directions: list[DirectionAssessment]
    notes: list[Notice]
    """On the input. Each direction has its own too."""

    @property
    def verdict(self) -> str:
        """The worst of its directions' verdicts."""
        verdicts = {each.verdict for each in self.directions}
        return next(verdict for verdict in (FAILS, NOT_APPLICABLE, PASSES) if verdict in verdicts)

    def worse_direction(self, state: str = DECIDING_STATE) -> DirectionAssessment:
        """The one that reaches this limit state first. One without a curve may be worse than any."""

        def agr(each: DirectionAssessment) -> float:
            return each.pushover.limit_states[state].limit.agr_m_per_s2 if each.pushover else 0.0

        return min(self.directions, key=agr)


def assess(resolved: ResolvedBuilding, opensees: bool = False) -> Assessment:
    """Run every check. With `opensees`, the push that governs each direction is also run in OpenSees."""
    building = resolved.building
    inputs = resolved.directions[0].method.schema.inputs
    if unknown := building.uncertain.inputs.keys() - {*inputs, MASSES, ACCELERATION}:
        raise InputError(f"uncertain.{min(unknown)} is no input of the pushover with these settings")
    demands = zip(resolved.directions, linear_demands(building, resolved.directions), strict=True)
    directions = [_assess_direction(direction, demand, opensees) for direction, demand in demands]
    return Assessment(building, directions, resolved.notes)
