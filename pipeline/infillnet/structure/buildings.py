"""A building's frames as one frame with gaps, which a pushover or its network takes like any other."""

import numpy as np

from infillnet.structure.columns import BAYS, BY_NAME, COLUMNS, STOREYS
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FLOOR_FORCES, MEMBER_AXES, OF_THE_WHOLE_FRAME, POSITION_AXIS, FrameGroup
from infillnet.support.arrays import Array, take

_NONE_IN_A_GAP = ("bay_length_mm", "infill_thickness_mm")


def is_building(frames: FrameTable) -> Array:
    """Which rows hold more than one frame."""
    has_gap = np.zeros(len(frames), dtype=bool)
    for rows, lengths in frames.lists("bay_length_mm"):
        has_gap[rows] = (lengths == 0).any(axis=MEMBER_AXES)
    return has_gap


def _runs_over(name: str) -> tuple[str, ...]:
    """What is no column of a table belongs to a retrofit."""
    return BY_NAME[name].runs_over if name in BY_NAME else (STOREYS, COLUMNS)


def _side_by_side(name: str, frames: list[FrameGroup]) -> Array:
    """The frames' values of one column in a row. In a gap, a bay's other values repeat those of the bay before."""
    parts = []
    for frame in frames:
        values = frame.wall_thicknesses_mm if name == "infill_thickness_mm" else frame[name]
        parts.append(values)
        if BAYS in _runs_over(name) and frame is not frames[-1]:
            last_bay = values[:, -1:]
            parts.append(np.zeros_like(last_bay) if name in _NONE_IN_A_GAP else last_bay)
    return np.hstack(parts)


def as_building(frames: FrameTable) -> FrameTable:
    """One row for these frames under common, rigid floors. They must have the same storeys."""
    singles = [frames.frame(row) for row in range(len(frames))]
    first = singles[0]
    gaps = len(singles) - 1
    bays = sum(frame.bays for frame in singles) + gaps
    members = {}
    for name in first.values:
        if _runs_over(name) == (STOREYS,):
            members[name] = first[name][..., None]
        elif name not in OF_THE_WHOLE_FRAME:
            members[name] = _side_by_side(name, singles)[..., None]
    of_the_whole = take(frames.largest, slice(1)) | {"bays": np.array([float(bays)]), "open_ground_storey": np.zeros(1)}
    return FrameTable(of_the_whole).with_members([FrameGroup(np.arange(1), first.storeys, bays, members)])


def _mirrored_positions(is_gap: Array) -> tuple[Array, Array]:
    """The order of a building's column lines, and of its bays, once each frame is mirrored where it stands."""
    lines = np.split(np.arange(len(is_gap) + 1), np.flatnonzero(is_gap) + 1)
    bays_and_gap = [np.append(own[-2::-1], own[-1]) for own in lines]
    return np.concatenate([own[::-1] for own in lines]), np.concatenate(bays_and_gap)[:-1]


def with_each_frame_mirrored(variants: FrameTable) -> FrameTable:
    """Rows of one building. A symmetric frame stays exactly as it is, so that both ways give it the very same push."""
    (group,) = variants.groups
    order = {len(own): own for own in _mirrored_positions(group["bay_length_mm"][0, :, 0] == 0)}
    across = [name for name in variants.listed_names if group[name].shape[POSITION_AXIS] > 1]
    mirrored = {name: group[name][:, order[group[name].shape[POSITION_AXIS]]] for name in across}
    return variants.with_members([FrameGroup(group.rows, group.storeys, group.bays, mirrored)])


def with_floor_forces(frames: FrameTable, forces: Array) -> FrameTable:
    """The frames with this lateral load on each floor, in any unit."""
    loads = {FLOOR_FORCES: forces[:, None, None]}
    return frames.with_members(FrameGroup(group.rows, group.storeys, group.bays, loads) for group in frames.groups)
