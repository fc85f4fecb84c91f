"""Whether what an option says about walls reaches one. An inherited key can swallow it without a trace."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.inheritance import THICKNESS, Content
from infillnet.assessment.entered.retrofit import EVERY
from infillnet.structure.columns import MASONRY_PROPERTIES
from infillnet.structure.frame_table import frames_in
from infillnet.structure.group import POSITION_AXIS, FrameGroup
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.lists import as_list, holds_list
from infillnet.tables.table import from_records

_OPEN = "open_ground_storey"
_MAKE_WALLS = ("masonry", THICKNESS)
_PLACE_WALLS = (*_MAKE_WALLS, _OPEN)
_DESCRIBE_WALLS = (*MASONRY_PROPERTIES, "opening_ratio")
_ANY_THICKNESS_MM = 100


def _only(table: Content, keys: Sequence[str]) -> Content:
    return {key: table[key] for key in keys if key in table}


def _depth(value: Any) -> int:
    """0 for one value, 1 for a list by storey, 2 for one by panel."""
    return 1 + max(map(_depth, as_list(value, ())), default=0) if holds_list(value) else 0


def _has_wall(frames: Sequence[FrameGroup]) -> Array:
    """Indexed [storey, bay], with the frames side by side."""
    return np.hstack([frame.wall_thicknesses_mm > 0 for frame in frames])


@dataclass(frozen=True)
class _Walls:
    """The frames that one entry of an option changes."""

    entry: Content
    names: list[str]
    before: list[Content]
    after: list[FrameGroup]
    asked: list[FrameGroup]
    """With the entry's keys alone, and a wall wherever they do not rule one out."""
    was_bare: list[bool]

    def repeats(self, keys: Sequence[str]) -> bool:
        """Whether the entry only says again what its frames inherit under these keys."""
        return all(_only(self.entry, keys).items() <= frame.items() for frame in self.before)


def _walls_of(entry: Content, inherited: dict[str, Content], building: Building) -> _Walls | None:
    """None if a value cannot be read, which the assessment then reports."""
    frames = [frame for frame in building.frames if frame.name in inherited]
    stated = _only(entry, (*_PLACE_WALLS, *_DESCRIBE_WALLS))
    asked = stated if _only(stated, _MAKE_WALLS) else stated | {THICKNESS: _ANY_THICKNESS_MM}
    records = []
    for frame in frames:
        shape = {"storeys": len(building.masses_t), "bays": frame.cells.get("bays")}
        before = _only(inherited[frame.name], _MAKE_WALLS)
        records += [shape | _only(frame.cells, _PLACE_WALLS), shape | asked, shape | before]
    try:
        rows = resolve_frames(from_records(records), ("bays",), masonry=MasonryCatalogue.of(building.masonry))
    except InputError:
        return None
    is_bad = rows.problems.bad.reshape(len(frames), -1)
    if is_bad[:, :2].any():  # an inherited list need not fit the new shape
        return None
    table = frames_in(rows.values)
    starts = range(0, len(records), 3)
    return _Walls(
        entry=entry,
        names=[frame.name for frame in frames],
        before=[inherited[frame.name] for frame in frames],
        after=[table.frame(start) for start in starts],
        asked=[table.frame(start + 1) for start in starts],
        was_bare=[not table.largest[THICKNESS][start + 2] > 0 for start in starts],
    )


def _require_open_storey_stated(walls: _Walls, is_row: bool) -> None:
    """New walls may be meant to fill an open ground storey, or to stand above it."""
    depth = max(_depth(walls.entry.get(key)) for key in _MAKE_WALLS)
    for name, after, asked, was_bare in zip(walls.names, walls.after, walls.asked, walls.was_bare, strict=True):
        describes_its_walls = is_row and not depth and not was_bare  # as a survey's column of masonry does
        is_swallowed = after.largest(_OPEN) and after.largest(THICKNESS) and asked.wall_thicknesses_mm[0].any()
        if is_swallowed and not describes_its_walls:
            raise InputError(
                f"frame {name} inherits {_OPEN} = true, so its ground storey would get none of these walls; "
                f"add {_OPEN} = false to fill it, or {_OPEN} = true to keep it open"
            )


def _require_walls_built(walls: _Walls, is_row: bool) -> None:
    """An inherited thickness of 0 swallows a masonry, and an inherited `no-wall` a thickness."""
    with_walls = [at for at, frame in enumerate(walls.after) if frame.largest(THICKNESS) > 0]
    counted = with_walls or range(len(walls.after))  # beside infilled frames, a bare one stays bare
    asked = _has_wall([walls.asked[at] for at in counted])
    built = np.hstack([walls.after[at][THICKNESS] > 0 for at in counted])
    depth = max(_depth(walls.entry.get(key)) for key in _MAKE_WALLS)
    if depth > 1:
        lacks_walls = (asked & ~built).any(axis=POSITION_AXIS)
    else:
        lacks_walls = asked.any(axis=POSITION_AXIS) & ~built.any(axis=POSITION_AXIS)
    if lacks_walls.all() or (lacks_walls.any() and (depth or not is_row)):
        given, missing = _MAKE_WALLS if "masonry" in walls.entry else reversed(_MAKE_WALLS)
        raise InputError(
            f"{given} asks for walls in storey {lacks_walls.argmax() + 1}, where the inherited {missing} leaves "
            f"none; give {missing} too"
        )


def _require_ground_walls(walls: _Walls) -> None:
    has_wall = _has_wall(walls.after)
    is_closed = not walls.asked[0].largest(_OPEN)
    if is_closed and has_wall.any() and not has_wall[0].any():
        raise InputError(
            f"{_OPEN} is false, but the inherited lists leave the ground storey without walls; "
            f"give {THICKNESS} and masonry too"
        )


def _require_wall_to_describe(walls: _Walls, key: str) -> None:
    """Each value of a key must reach at least one wall."""
    asked = np.hstack([frame[key] for frame in walls.asked])
    has_wall = _has_wall(walls.after)
    is_lost = (asked > 0) & ~np.isin(asked, asked[has_wall])
    if is_lost.any():
        storey, bay = np.argwhere(is_lost)[0]
        raise InputError(
            f"{key} is {asked[storey, bay]:g} in storey {storey + 1}, where there is no wall for it; a list runs from "
            f"the ground up, and a new wall needs masonry, {THICKNESS} or {_OPEN} = false"
        )


def _require_effect(walls: _Walls, states_open_storey: bool, is_row: bool) -> None:
    entry = walls.entry
    if _only(entry, _MAKE_WALLS):
        if is_row and walls.repeats(_MAKE_WALLS):
            return
        if not states_open_storey:
            _require_open_storey_stated(walls, is_row)
        _require_walls_built(walls, is_row)
    elif _OPEN in entry:
        _require_ground_walls(walls)
    else:
        for key in _only(entry, _DESCRIBE_WALLS):
            if not walls.repeats([key]):
                _require_wall_to_describe(walls, key)


def require_effect_on_walls(entries: list[Content], inherited: list[Content], building: Building, is_row: bool) -> None:
    """`entries` are an option's [[frames]], and `building` is the outcome. A row of a stock may describe its walls."""
    by_name = {entry["name"]: entry for entry in entries}
    kept = {frame.name for frame in building.frames}
    for name, entry in by_name.items():
        if name == EVERY:
            own_walls = {other for other in kept if _only(by_name.get(other, {}), _PLACE_WALLS)}
            reached = kept - own_walls
        else:
            reached = kept & {name}
        frames = {frame["name"]: frame for frame in inherited if frame["name"] in reached}
        if not frames or not _only(entry, (*_PLACE_WALLS, *_DESCRIBE_WALLS)):
            continue
        if walls := _walls_of(entry, frames, building):
            try:
                _require_effect(walls, _OPEN in entry or _OPEN in by_name.get(EVERY, {}), is_row)
            except InputError as error:
                raise InputError(f"frames {name!r}: {error}") from None
