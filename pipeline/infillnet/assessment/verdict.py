"""A whole assessment: each direction of a building with all its checks, and the verdict that follows from them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from infillnet.assessment.capacity.checks import check_without_curve
from infillnet.assessment.capacity.pushed import pushed_as_entered
from infillnet.assessment.capacity.pushes import pushes_of
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES, Check
from infillnet.assessment.demand.linear import Demand, linear_demands
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.resolved_building import Direction, ResolvedBuilding
from infillnet.assessment.entered.uncertain import ACCELERATION, MASSES
from infillnet.assessment.fragility.earthquakes import OF_THE_SITE, Earthquakes
from infillnet.assessment.panels.area import area_check
from infillnet.assessment.panels.bending import out_of_plane_check
from infillnet.assessment.panels.in_plane import in_plane_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.assessment.panels.strengthening import overlay_check
from infillnet.assessment.pushover_results import PushoverResults, pushover_results
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice


def worst_status(statuses: Iterable[str]) -> str:
    present = set(statuses)
    return next(status for status in (FAILS, NOT_APPLICABLE, PASSES) if status in present)


class CheckedPanel(NamedTuple):
    placed: PlacedPanel
    in_plane: Check
    out_of_plane: Check
    area: Check
    overlay: Check | None

    @property
    def checks(self) -> list[Check]:
        return [check for check in (self.in_plane, self.out_of_plane, self.area, self.overlay) if check]


@dataclass(frozen=True)
class DirectionAssessment:
    direction: Direction
    demand: Demand
    pushover: PushoverResults | None
    """None if there is no curve."""
    state_checks: dict[str, Check]
    """For each limit state."""
    panels: list[CheckedPanel]
    notes: list[Notice]

    @property
    def panel_checks(self) -> list[Check]:
        return [check for panel in self.panels for check in panel.checks]

    @property
    def checks(self) -> list[Check]:
        return [*self.state_checks.values(), *self.panel_checks]

    @property
    def failed_panel_checks(self) -> list[Check]:
        return [check for check in self.panel_checks if check.status == FAILS]

    @property
    def verdict(self) -> str:
        """A panel's check that gives no verdict does not stop a pass."""
        deciding = [check for check in self.state_checks.values() if check.decides]
        return worst_status(check.status for check in deciding + self.failed_panel_checks)

    def utilisation(self, state: str) -> float:
        """One without a curve may be worse than any."""
        return self.pushover.limit_states[state].utilisation if self.pushover else math.inf


def checked_panels(direction: Direction, demand: Demand) -> Iterator[CheckedPanel]:
    names = [frame.name for frame in direction.entered]
    for panel, bay in direction.panels:
        frame = names.index(panel.frame)
        force_kn = float(demand.strut_forces_kn[frame, panel.storey - 1])
        structure = direction.cases[frame].structure
        placed = PlacedPanel(direction.building, panel, structure, bay, force_kn, demand.period_s)
        overlay = overlay_check(placed, panel.overlay) if panel.overlay else None
        yield CheckedPanel(placed, in_plane_check(placed), out_of_plane_check(placed), area_check(placed), overlay)


def _assess_direction(
    direction: Direction, demand: Demand, opensees: bool, earthquakes: Earthquakes
) -> DirectionAssessment:
    panels = list(checked_panels(direction, demand))
    pushes = pushes_of(direction)
    try:
        pushed = pushed_as_entered(direction, pushes)
    except InputError as error:
        reason = Notice("no_curve", f"there is no curve: {error}")
        checks = {state: check_without_curve(direction.building, state, reason) for state in LIMIT_STATES}
        return DirectionAssessment(direction, demand, None, checks, panels, notes=[])
    results = pushover_results(direction, demand.torsion, pushes, pushed, opensees, earthquakes)
    checks = {name: state.check for name, state in results.limit_states.items()}
    return DirectionAssessment(direction, demand, results, checks, panels, results.notes)


@dataclass(frozen=True)
class Assessment:
    building: Building
    directions: list[DirectionAssessment]
    notes: list[Notice]
    """On the input. Each direction has its own too."""
    jacket_masses_t: Array

    @property
    def verdict(self) -> str:
        return worst_status(each.verdict for each in self.directions)

    def worse_direction(self) -> DirectionAssessment:
        """The one with the highest utilisation in the limit states that the verdict rests on."""
        states = self.building.system.limit_states
        return max(self.directions, key=lambda each: max(map(each.utilisation, states)))


def assess(resolved: ResolvedBuilding, opensees: bool = False, earthquakes: Earthquakes = OF_THE_SITE) -> Assessment:
    """Run every check. With `opensees`, the push that governs each direction is also run in OpenSees."""
    building = resolved.building
    inputs = resolved.directions[0].method.columns_read
    if unknown := building.uncertain.inputs.keys() - {*inputs, MASSES, ACCELERATION}:
        raise InputError(f"uncertain.{min(unknown)} is no input of the pushover with these settings")
    demands = zip(resolved.directions, linear_demands(building, resolved.directions), strict=True)
    directions = [_assess_direction(direction, demand, opensees, earthquakes) for direction, demand in demands]
    return Assessment(building, directions, resolved.notes, resolved.jacket_masses_t)
