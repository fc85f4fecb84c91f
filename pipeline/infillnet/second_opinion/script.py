"""Writing the script: `template.py` with one structure in the place of its empty lists."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from infillnet.solver.frames import Frames
from infillnet.support.arrays import Array

_START = "# ---- The structure ----\n"
_END = "# ---- The model ----\n"
_ENDS = ("hinge_length", "start_offset", "end_offset", "ultimate_rotation")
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
    texts = [list(fields)] + [list(map(_number, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = [", ".join(map(str.rjust, row, widths)) for row in texts]
    yield f"{kind.upper()}S = ["
    yield f"    #{' ' * len(kind)}{lines[0]}"
    yield from (f"    {kind}({line})," for line in lines[1:])
    yield "]"


def _members(kind: str, records: Array, is_there: Array) -> Iterator[str]:
    fields = _FIELDS[kind]
    rows = []
    for storey, line in np.argwhere(is_there):
        member = records[storey, line]
        rows.append([storey + 1, line + 1, *(member[name] for name in fields)])
    return _listed(kind, ("storey", "line", *fields), rows)


def script_of(frames: Frames, number: int, title: str) -> str:
    """The script that pushes one of the structures. The title may be any text of the user's."""
    columns = frames.columns[number]
    beams = frames.beams[number]
    struts = frames.struts[number]
    storeys = frames.storeys[number]
    bay_lengths = storeys["height"][0] / struts["slope"][0]
    lines_at = np.cumsum([0, *bay_lengths])
    floor_forces = -np.diff(storeys["shear_share"], append=0)
    of_storeys = np.column_stack([storeys["height"], floor_forces]).tolist()
    structure = [
        f"TITLE = {title!a}",
        f"LINES_AT = [{', '.join(map(_number, lines_at))}]",
        *_listed("Storey", ("height", "floor_force"), of_storeys),
        *_members("Column", columns, columns["length"] > 0),
        *_members("Beam", beams, beams["length"] > 0),
        *_members("Strut", struts, struts["peak_force"] > 0),
    ]
    template = Path(__file__).with_name("template.py").read_text(encoding="utf-8")
    before, _ = template.split(_START)
    _, after = template.split(_END)
    return "\n".join([before + _START, *structure, "", _END + after])
