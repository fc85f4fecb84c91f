"""A proposal's jackets and wraps as the tables of a building's file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from infillnet.assessment.entered.retrofit import Wrap
from infillnet.structure.bars import bars_mm2
from infillnet.structure.group import FrameGroup
from infillnet.support.arrays import Array

Entry = dict[str, Any]


class JacketSize(NamedTuple):
    thickness_mm: int
    bar_ratio: float
    """Of the whole new section, at least."""


JACKET_SIZES = (JacketSize(75, 0.01), JacketSize(100, 0.015), JacketSize(150, 0.02))
_JACKET_STEEL_MPA = 550
_JACKET_MATERIALS = {
    "concrete_fck_mpa": 38,  # the mean strengths of C30/37 and of B500
    "steel_fyk_mpa": _JACKET_STEEL_MPA,
    "stirrups_mm2_per_m": "d10/100",
    "cover_mm": 45,
}
_BARS = (*((8, size) for size in (14, 16, 18, 20, 25)), (12, 25), (12, 28), (16, 28), (16, 32), (24, 32), (32, 32))
"""Counts and diameters, by rising area. The bars are spread evenly over the four sides."""


def _jacket(frame: FrameGroup, storey: int, size: JacketSize) -> Entry:
    """Its bars replace the old ones in the analysis, so they must be at least as strong."""
    depth_mm = frame["column_depth_mm"][storey] + 2 * size.thickness_mm
    width_mm = frame["column_width_mm"][storey] + 2 * size.thickness_mm
    like_old_bars_mm2 = frame["column_steel_mm2"][storey] * frame.largest("steel_fyk_mpa") / _JACKET_STEEL_MPA
    needed_mm2 = np.maximum(size.bar_ratio * depth_mm * width_mm, like_old_bars_mm2).max()
    count, diameter_mm = next((bars for bars in _BARS if bars_mm2(*bars) >= needed_mm2), _BARS[-1])
    on_two_faces = count / 2 + 2
    bars = {"column_steel_mm2": f"{count}d{diameter_mm}", "column_face_steel_share": round(on_two_faces / count, 3)}
    return {"thickness_mm": size.thickness_mm} | bars | _JACKET_MATERIALS


def _merged(placed: Iterable[tuple[str, int, Entry]], frames: Sequence[str]) -> list[Entry]:
    """From a frame, a storey and what it gets, to one entry for all storeys that are alike, or for all frames."""
    storeys: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    contents = {}
    for frame, storey, content in placed:
        contents[repr(content)] = content
        storeys[repr(content)][frame].append(storey + 1)
    entries = []
    for key, of_frames in storeys.items():
        first = next(iter(of_frames.values()))
        if all(of_frames.get(frame) == first for frame in frames):
            entries.append({"storeys": first} | contents[key])
        else:
            entries += [{"frame": frame, "storeys": own} | contents[key] for frame, own in of_frames.items()]
    return entries


def jacket_entries(frames: Mapping[str, FrameGroup], sizes: Array) -> list[Entry]:
    """`sizes` is indexed [frame, storey]. It counts the `JACKET_SIZES` from 1, and 0 is no jacket."""
    placed = [
        (name, storey, _jacket(frame, storey, JACKET_SIZES[size - 1]))
        for (name, frame), own in zip(frames.items(), sizes.tolist(), strict=True)
        for storey, size in enumerate(own)
        if size
    ]
    return _merged(placed, list(frames))


def wrap_entries(layers: Mapping[str, Array], fibre: Wrap) -> list[Entry]:
    """`layers` holds those of each frame's columns, indexed [storey, line]."""
    material = fibre.model_dump(exclude={"frame", "storeys", "columns", "layers"})
    placed = []
    for name, of_frame in layers.items():
        for storey, of_storey in enumerate(of_frame):
            for count in np.unique(of_storey[of_storey > 0]).tolist():
                is_meant = of_storey == count
                columns = {} if is_meant.all() else {"columns": (np.flatnonzero(is_meant) + 1).tolist()}
                placed.append((name, storey, columns | {"layers": count} | material))
    return _merged(placed, list(layers))
