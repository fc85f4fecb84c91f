"""A whole assessment: every check of a building, and the verdict that follows from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from infillnet.assessment.building import Building, doubts_about_input, read_building
from infillnet.assessment.capacity import TOO_CLOSE, BuildingCurve, n2_check, storey_capacities_kn, storey_checks
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES, Check
from infillnet.assessment.demand import Demand, drift_check, linear_demand
from infillnet.assessment.frame_curves import FIRST_MODE, UNIFORM, CurveSource
from infillnet.assessment.panels.area import area_check
from infillnet.assessment.panels.bending import out_of_plane_check
from infillnet.assessment.panels.in_plane import in_plane_check
from infillnet.assessment.panels.placed import PlacedPanel
from infillnet.assessment.panels.strengthening import overlay_check
from infillnet.calculate.models import method_of
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.method import Pushover
from infillnet.support.arrays import Array, Values
from infillnet.support.notices import Notice
from infillnet.surrogate import storage
from infillnet.surrogate.model import Surrogate


@dataclass(frozen=True)
class Assessment:
    """A building with its demand, its capacity and all its checks."""

    building: Building
    frames: Sequence[Values]
    method: Pushover
    demand: Demand
    capacities_kn: Array
    """Indexed [frame, storey]."""
    curves: list[BuildingCurve]
    building_checks: list[Check]
    panel_checks: list[Check]
    notes: list[Notice]

    @property
    def checks(self) -> list[Check]:
        return self.building_checks + self.panel_checks

    @property
    def failed_checks(self) -> list[Check]:
        return [check for check in self.checks if check.status == FAILS]

    @property
    def verdict(self) -> str:
        """The building fails if any check does, and passes only if all checks of the building itself pass."""
        if self.failed_checks:
            return FAILS
        return PASSES if all(check.status == PASSES for check in self.building_checks) else NOT_APPLICABLE

    @property
    def needs_confirming(self) -> bool:
        """Whether the network's own error could overturn the verdict."""
        if self.verdict == FAILS:
            return all(check.has_reason(TOO_CLOSE.code) for check in self.failed_checks)
        return self.verdict == PASSES and any(check.has_reason(TOO_CLOSE.code) for check in self.checks)


def _panel_checks(building: Building, frames: Sequence[Values], demand: Demand) -> Iterator[Check]:
    names = [frame.name for frame in building.frames]
    for panel in building.panels:
        number = names.index(panel.frame)
        force = float(demand.strut_forces_kn[number, panel.storey - 1])
        placed = PlacedPanel(building, panel, frames[number], force, demand.period_s)
        yield from (in_plane_check(placed), out_of_plane_check(placed), area_check(placed))
        if panel.overlay:
            yield overlay_check(placed, panel.overlay)


def _notes(building: Building, cases: Sequence[PushoverCase], method: Pushover) -> Iterator[Notice]:
    carried = sum(case.structure.floor_masses_t.sum() for case in cases) / building.masses_t.sum()
    if not 0.75 <= carried <= 1.25:
        yield Notice(
            "masses_differ",
            f"The frames' own weight and floor loads come to {carried:.0%} of the floor masses. Only they bear on the "
            "columns and their P-delta: check floor_load_kn_per_m and floor_masses_t.",
        )
    yield Notice("method", f"Capacities come from the method pushover: {method.meaning}")
    yield Notice(
        "laboratory_tests",
        "Its laboratory tests have one bay and one storey. Its column shear check cut most of them off, at about "
        "two thirds of the load that they carried. It misses the short column that a sliding wall leaves.",
    )
    yield Notice(
        "scope",
        "One direction is checked, with the recommended values of EN 1998-1:2004; a national annex may differ. "
        "The standards were read only through secondary sources.",
    )


def assess(building: Building, frames: Sequence[Values], method: Pushover, model: Surrogate | None) -> Assessment:
    """Run every check. Without a model, OpenSees gives every curve, under both load patterns."""
    cases = [method.case_of(frame) for frame in frames]
    demand, source = linear_demand(building, frames, cases), CurveSource(building, method, model)
    patterns_differ = len(building.masses_t) > 1
    lacks_uniform = patterns_differ and model is not None
    patterns = [FIRST_MODE, UNIFORM] if patterns_differ and not lacks_uniform else [FIRST_MODE]
    by_pattern = [source.under(pattern, frames, cases) for pattern in patterns]
    n2_checks, curves = zip(*(n2_check(building, demand, each, lacks_uniform) for each in by_pattern), strict=True)
    return Assessment(
        building=building,
        frames=frames,
        method=method,
        demand=demand,
        capacities_kn=storey_capacities_kn(building, by_pattern[0]),
        curves=[curve for curve in curves if curve],
        building_checks=[*n2_checks, *storey_checks(building, demand, by_pattern[0]), drift_check(building, demand)],
        panel_checks=list(_panel_checks(building, frames, demand)),
        notes=[*doubts_about_input(building, method), *source.notes, *_notes(building, cases, method)],
    )


def assess_file(path: Path, opensees: bool) -> Assessment:
    """Assess a building's file with version 1 of the pushover: by its network, or by OpenSees."""
    model = storage.load(storage.model_folder("pushover-1"))
    method = method_of(model)
    assert isinstance(method, Pushover)
    building, frames = read_building(path, method)
    if opensees:
        method.require_engine()
    return assess(building, frames, method, None if opensees else model)
