"""Writing the script: `template.py` with one structure in the place of its empty lists."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from infillnet.solver.frames import Frames
from infillnet.support.arrays import Array

_START, _END = "# ---- The structure ----\n", "# ---- The model ----\n"
_ENDS = ("hinge_length", "start_offset", "end_offset")
_FIELDS = {
    "Column": (
        *("depth", "width", "fc", "concrete_modulus", "fy", "face_bars_area", "middle_bars_area", "bars_lever"),
        *("bending_stiffness", *_ENDS, "weight"),
    ),
    "Beam": ("plastic_moment", "hinge_stiffness", "bending_stiffness", *_ENDS),
    "Strut": ("cracking_force", "peak_force", "residual_force", "cracking_sway", "peak_sway", "residual_sway"),
}


def _number(value: float) -> str:
    return f"{value:.9g}"


def _listed(kind: str, fields: tuple[str, ...], rows: list[list[float]]) -> Iterator[str]:
    """A list of named tuples, in aligned columns under their names."""
    texts = [list(fields), *([_number(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    header, *lines = (", ".join(map(str.rjust, row, widths)) for row in texts)
    yield f"{kind.upper()}S = ["
    yield f"    #{' ' * len(kind)}{header}"
    yield from (f"    {kind}({line})," for line in lines)
    yield "]"


def _members(kind: str, records: Array, is_there: Array) -> Iterator[str]:
    fields = _FIELDS[kind]
    rows = [[*(place + 1), *(records[name][tuple(place)] for name in fields)] for place in np.argwhere(is_there)]
    return _listed(kind, ("storey", "line", *fields), rows)


def script_of(frames: Frames, number: int, title: str) -> str:
    """The script that pushes one of the structures. The title may be any text of the user's."""
    columns, beams, struts, storeys = (records[number] for records in frames)
    lines_at = np.cumsum([0, *storeys["height"][0] / struts["slope"][0]])
    floor_forces = -np.diff(storeys["shear_share"], append=0)
    of_storeys = np.column_stack([storeys["height"], floor_forces, storeys["near_collapse_drift"]]).tolist()
    structure = [
        f"TITLE = {title!a}",
        f"LINES_AT = [{', '.join(map(_number, lines_at))}]",
        *_listed("Storey", ("height", "floor_force", "near_collapse_drift"), of_storeys),
        *_members("Column", columns, columns["length"] > 0),
        *_members("Beam", beams, beams["length"] > 0),
        *_members("Strut", struts, struts["peak_force"] > 0),
    ]
    template = Path(__file__).with_name("template.py").read_text(encoding="utf-8")
    before, after = template.split(_START)[0], template.split(_END)[1]
    return "\n".join([before + _START, *structure, "", _END + after])
