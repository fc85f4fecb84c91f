"""A building with every value of its frames filled in, and the frames of each direction together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.assessment.entered.building import Building, Frame
from infillnet.assessment.entered.gravity import FLOOR_LOAD, Weights, derived_loads, require_agreement, states_load
from infillnet.assessment.entered.measures import in_own_units
from infillnet.assessment.entered.panel import Panel
from infillnet.assessment.entered.retrofitted import with_retrofit
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.buildings import as_building
from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice
from infillnet.support.strict import checked
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.table import from_records

MAX_COLUMN_LINES = 500
MAX_COLUMNS = 4000
MAX_SAMPLED_COLUMNS = 2_000_000
"""In one direction: the columns of one storey, those of all storeys, and those of all its fragility samples."""
_PARTS_ARE_IDLE = Notice(
    "input", "Note: non_structural_parts has no effect; the walls set the drift that damages them."
)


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
    weights: Weights
    panels: list[tuple[Panel, int]]
    """Those in these frames, each with its bay, counted from 0."""

    @cached_property
    def as_one_row(self) -> FrameTable:
        """The frames under common floors. Its floor forces are still to be set."""
        return as_building(self.frames)

    @property
    def case(self) -> PushoverCase:
        """That of this one row."""
        return self.method.case_of(self.as_one_row.frame(0))


@dataclass(frozen=True)
class ResolvedBuilding:
    """All that an assessment starts from."""

    building: Building
    directions: list[Direction]
    notes: list[Notice]
    """What the reader has to say about the input."""
    jacket_masses_t: Array
    """What the jackets add to each floor. The building's masses include it."""


def _frame_cells(building: Building, frame: Frame) -> dict[str, Any]:
    """A frame's own keys, with those that the building sets for all its frames."""
    heights = building.system.storey_height_mm
    shared = {
        "storeys": len(building.masses_t),
        "storey_height_mm": heights[0] if len(heights) == 1 else heights,
        "ground_storey_height_mm": float(building.heights_mm[0]),
    }
    try:
        given = in_own_units(frame.cells, {key: BY_NAME[key] for key in shared})
    except ValueError as error:
        raise InputError(str(error)) from None
    for key, value in shared.items():
        if given.get(key, value) != value:
            shown = f"{value:g}" if not isinstance(value, list) else value
            raise InputError(f"{key} is {given[key]!r}, which contradicts the {shown} that [building] gives")
    return given | shared


def _resolved_frames(building: Building, method: Pushover, loads: Mapping[str, Any]) -> ResolvedRows:
    """All frames in one table, with the floor `loads` of those that state none.

    Only after a fault is each read alone, which gives the plainest reason.
    """

    def cells(frame: Frame) -> dict[str, Any]:
        load = {FLOOR_LOAD: loads[frame.name]} if frame.name in loads else {}
        return _frame_cells(building, frame) | load

    def resolved(frames: list[Frame]) -> ResolvedRows:
        rows = method.resolve(from_records(list(map(cells, frames))))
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


def _rows_of(building: Building, direction: str) -> list[int]:
    return [row for row, frame in enumerate(building.frames) if frame.direction == direction]


def _require_size(building: Building, direction: str, bays: Array) -> None:
    """Refuse a direction that would take too long to push. `bays` are those of each of its frames."""
    lines = int((bays + 1).sum())
    columns = lines * len(building.masses_t)
    if lines > MAX_COLUMN_LINES or columns > MAX_COLUMNS:
        raise InputError(
            f"direction {direction} has {lines:,} columns in each storey and {columns:,} in all; the limits are "
            f"{MAX_COLUMN_LINES} and {MAX_COLUMNS:,}. Assess the parts between the building's joints one by one"
        )
    samples = building.uncertain.samples
    if building.uncertain.inputs and samples * columns > MAX_SAMPLED_COLUMNS:
        raise InputError(
            f"uncertain.samples is {samples:,}; allowed with the {columns:,} columns of direction {direction}: "
            f"at most {MAX_SAMPLED_COLUMNS // columns:,}"
        )


def _loaded_frames(building: Building, method: Pushover) -> ResolvedRows:
    """The frames as if the loads that follow from the floor masses had been typed."""
    unloaded = {frame.name: 0 for frame in building.frames if not states_load(frame)}
    rows = _resolved_frames(building, method, unloaded)
    frames = frames_in(rows.values)
    for direction in building.directions:
        _require_size(building, direction, frames.largest["bays"][_rows_of(building, direction)])
    if not unloaded:
        return rows
    loads: dict[str, list[float]] = {}
    for direction in building.directions:
        loads |= derived_loads(building, direction, [frames.frame(row) for row in _rows_of(building, direction)])
    try:
        return _resolved_frames(building, method, loads)
    except InputError as error:
        raise InputError(
            f"{error}. Its load follows from floor_masses_t: give the masses in tonnes, and all frames that carry them"
        ) from None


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


def _with_frames(direction: Direction, frames: FrameTable) -> Direction:
    singles = [frames.frame(row) for row in range(len(frames))]
    cases = list(map(direction.method.case_of, singles))
    weights = Weights.of(singles, [case.structure for case in cases])
    return replace(direction, frames=frames, cases=cases, weights=weights)


def _retrofitted(plain: ResolvedBuilding, frames: FrameTable) -> ResolvedBuilding:
    """The same column may stand in frames of both directions, so a floor gains the larger of their jackets' weights."""
    frames = with_retrofit(frames, plain.building)
    directions = [
        _with_frames(each, frames[np.array(_rows_of(plain.building, each.name))]) for each in plain.directions
    ]
    gains_t = [new.weights.own_t - old.weights.own_t for new, old in zip(directions, plain.directions, strict=True)]
    added_t = np.max(gains_t, axis=0)
    building = plain.building.with_added_masses(added_t)
    return ResolvedBuilding(building, [replace(each, building=building) for each in directions], plain.notes, added_t)


def _resolved(building: Building) -> ResolvedBuilding:
    plain = Pushover(building.settings)
    plain.require_engine()
    method = plain.with_masonry(building.masonry)
    rows = _loaded_frames(building, method)
    frames = frames_in(rows.values)
    names = [frame.name for frame in building.frames]
    singles = [frames.frame(row) for row in range(len(frames))]
    cases = list(map(method.case_of, singles))
    panels = []
    for number, panel in enumerate(building.panels, 1):
        try:
            panels.append((panel, _bay_of(panel, cases[names.index(panel.frame)])))
        except InputError as error:
            raise InputError(f"panels[{number}].{error}") from None
    directions = []
    for name in building.directions:
        own = _rows_of(building, name)
        own_panels = [(panel, bay) for panel, bay in panels if names.index(panel.frame) in own]
        own_cases = [cases[row] for row in own]
        weights = Weights.of([singles[row] for row in own], [case.structure for case in own_cases])
        require_agreement(building, name, weights)
        entered = building.frames_of(name)
        own_frames = frames[np.array(own)]
        directions.append(Direction(name, building, method, entered, own_frames, own_cases, weights, own_panels))
    notes = [Notice("input", f"Note: {note}.") for note in (*method.notes, *rows.notes)]
    if building.system.non_structural_parts != "brittle":
        notes.append(_PARTS_ARE_IDLE)
    as_built = ResolvedBuilding(building, directions, notes, np.zeros(len(building.masses_t)))
    return _retrofitted(as_built, frames) if building.jackets or building.wraps else as_built


def resolve_building(content: dict[str, Any], source: str) -> ResolvedBuilding:
    """`content` is that of a file, with all that it inherits. `source` names it in errors."""
    building = checked(Building, content, source)
    try:
        return _resolved(building)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
