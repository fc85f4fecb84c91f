"""A building with every value of its frames filled in, and the frames of each direction together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.assessment.entered.building import Building, Frame
from infillnet.assessment.entered.panel import Panel
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.buildings import as_building
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice
from infillnet.support.strict import checked
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import from_records


@dataclass(frozen=True)
class Direction:
    """The parallel frames that carry the load in one direction."""

    name: str
    building: Building
    method: Pushover
    entered: list[Frame]
    frames: FrameTable
    """A row for each."""
    cases: list[PushoverCase]
    panels: list[tuple[Panel, int]]
    """Those in these frames, each with its bay, counted from 0."""

    @cached_property
    def as_one_row(self) -> FrameTable:
        """The frames under common floors. Its floor forces are still to be set."""
        return as_building(self.frames)


@dataclass(frozen=True)
class ResolvedBuilding:
    """All that an assessment starts from."""

    building: Building
    directions: list[Direction]
    notes: list[Notice]
    """What the reader has to say about the input."""


def _frame_cells(building: Building, frame: Frame) -> dict[str, Any]:
    """A frame's own keys, with those that the building sets for all its frames."""
    heights = building.system.storey_height_mm
    given = frame.model_extra or {}
    shared = {
        "storeys": len(building.masses_t),
        "storey_height_mm": heights[0] if len(heights) == 1 else heights,
        "ground_storey_height_mm": float(building.heights_mm[0]),
    }
    for key, value in shared.items():
        if given.get(key, value) != value:
            shown = f"{value:g}" if not isinstance(value, list) else value
            raise InputError(f"{key} is {given[key]!r}, which contradicts the {shown} that [building] gives")
    return given | shared


def _resolved_frames(building: Building, method: Pushover) -> ResolvedRows:
    """All frames in one table. Only after a fault is each read alone, which gives the plainest reason."""

    def resolved(frames: list[Frame]) -> ResolvedRows:
        rows = method.resolve(from_records([_frame_cells(building, frame) for frame in frames]))
        if rows.problems:
            raise InputError("; ".join(rows.problems.reasons(int(rows.problems.bad.argmax()))))
        return rows

    try:
        return resolved(building.frames)
    except InputError:
        for number, frame in enumerate(building.frames, 1):
            try:
                resolved([frame])
            except InputError as error:
                raise InputError(f"frames[{number}] ({frame.name}): {error}") from None
        raise


def _bay_of(panel: Panel, case: PushoverCase) -> int:
    """The bay that a panel names. It need name none if the walls of its storey are all alike."""
    walls = case.structure.walls
    storey = panel.storey - 1
    walled = np.flatnonzero(walls.thickness[storey] > 0)
    allowed = ", ".join(map(str, walled + 1))
    if not len(walled):
        raise InputError(f"storey is {panel.storey}, where frame {panel.frame} has no infill")
    if panel.bay is not None and panel.bay - 1 not in walled:
        raise InputError(f"bay is {panel.bay}; allowed: {allowed}, where frame {panel.frame} has walls in that storey")
    around = case.structure.panels
    traits = (walls.thickness, walls.opening_ratio, walls.fk, walls.modulus, around.column_inertia)
    sizes = (around.panel.length, around.panel.height)
    if panel.bay is None and any(np.ptp(trait[storey, walled]) for trait in (*traits, *sizes)):
        raise InputError(f"bay is missing, and the walls of that storey differ; allowed: {allowed}")
    return int(walled[0]) if panel.bay is None else panel.bay - 1


def _resolved(building: Building) -> ResolvedBuilding:
    plain = Pushover(building.settings)
    plain.require_engine()
    method = plain.with_masonry(building.masonry)
    rows = _resolved_frames(building, method)
    frames = frames_in(rows.values)
    names = [frame.name for frame in building.frames]
    cases = [method.case_of(frames.frame(row)) for row in range(len(frames))]
    panels = []
    for number, panel in enumerate(building.panels, 1):
        try:
            panels.append((panel, _bay_of(panel, cases[names.index(panel.frame)])))
        except InputError as error:
            raise InputError(f"panels[{number}].{error}") from None
    directions = []
    for name in building.directions:
        own = np.flatnonzero([frame.direction == name for frame in building.frames])
        entered = [building.frames[row] for row in own]
        own_panels = [(panel, bay) for panel, bay in panels if names.index(panel.frame) in own]
        own_cases = [cases[row] for row in own]
        directions.append(Direction(name, building, method, entered, frames[own], own_cases, own_panels))
    notes = [
        Notice(warning.code, f"Frame {names[row]}: {warning.message}.")
        for warning in rows.warnings
        for row in np.flatnonzero(warning.rows)
    ]
    notes += [Notice("input", f"Note: {note}.") for note in (*method.notes, *rows.notes)]
    return ResolvedBuilding(building, directions, notes)


def resolve_building(content: dict[str, Any], source: str) -> ResolvedBuilding:
    """`content` is that of a file, with all that it inherits. `source` names it in errors."""
    building = checked(Building, content, source)
    try:
        return _resolved(building)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
