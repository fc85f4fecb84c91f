"""Writing a script: the templates of the model and of one analysis, with numbers in the place of their empty lists."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from infillnet.solver.frames import Frames
from infillnet.solver.shaking import Excitation
from infillnet.support.arrays import Array

_HEADING = "# ---- "
_DOCSTRING_END = '"""\n'
_LINE_LENGTH = 120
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
    return f"{value:.9g}".replace("inf", "math.inf")  # as an ultimate rotation that ends nothing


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


def _structure(frames: Frames, number: int, title: str) -> list[str]:
    columns = frames.columns[number]
    beams = frames.beams[number]
    struts = frames.struts[number]
    storeys = frames.storeys[number]
    bay_lengths = storeys["height"][0] / struts["slope"][0]
    lines_at = np.cumsum([0, *bay_lengths])
    floor_forces = -np.diff(storeys["shear_share"], append=0)
    of_storeys = np.column_stack([storeys["height"], floor_forces]).tolist()
    return [
        f"TITLE = {title!a}",
        f"LINES_AT = [{', '.join(map(_number, lines_at))}]",
        *_listed("Storey", ("height", "floor_force"), of_storeys),
        *_members("Column", columns, columns["length"] > 0),
        *_members("Beam", beams, beams["length"] > 0),
        *_members("Strut", struts, struts["peak_force"] > 0),
    ]


def _masses_and_damping(excitation: Excitation) -> list[str]:
    """From matrices in the storeys' sways to a mass on each floor, and a damper from it to each floor below."""
    count = len(excitation.mass)
    to_sways = np.eye(count) - np.eye(count, k=-1)
    masses = np.diag(to_sways.T @ excitation.mass @ to_sways)
    damping = to_sways.T @ excitation.damping @ to_sways
    dampers = []
    for floor, row in enumerate(damping, 1):
        dampers.append([floor, 0, row.sum()])
        dampers += [[floor, lower_floor, -row[lower_floor - 1]] for lower_floor in range(1, floor)]
    return [
        *_listed("Floor", ("floor", "mass"), [[floor, mass] for floor, mass in enumerate(masses, 1)]),
        *_listed("Damper", ("floor", "lower_floor", "coefficient"), dampers),
    ]


def _ground_motion(excitation: Excitation) -> list[str]:
    accelerations = " ".join(f"{_number(value)}," for value in excitation.ground)
    indent = " " * 4
    return [
        f"TIME_STEP = {_number(excitation.time_step)}",
        "GROUND_ACCELERATIONS = [  # the record, and then some calm",
        *textwrap.wrap(accelerations, _LINE_LENGTH, initial_indent=indent, subsequent_indent=indent),
        "]",
    ]


def _template(name: str) -> str:
    return (Path(__file__).with_name("templates") / f"{name}.py").read_text(encoding="utf-8")


def _script(analysis: str, tables: dict[str, list[str]]) -> str:
    """The analysis's docstring, the model, and the analysis. Each table replaces the section under its heading."""
    docstring, _, rest = _template(analysis).partition(_DOCSTRING_END)
    _, _, model = _template("model").partition(_DOCSTRING_END)
    without_imports = rest[rest.index(_HEADING) :]
    # The text is split before it holds the user's title, which might look like a heading.
    opening, *sections = f"{docstring}{_DOCSTRING_END}{model}\n\n{without_imports}".split(_HEADING)
    for place, section in enumerate(sections):
        heading = section.splitlines()[0]
        if table := tables.get(heading.removesuffix(" ----")):
            sections[place] = "\n".join([heading, *table, "", ""])
    return _HEADING.join([opening, *sections])


def script_of(frames: Frames, number: int, title: str) -> str:
    """The script that pushes one of the structures. The title may be any text of the user's."""
    return _script("push", {"The structure": _structure(frames, number, title)})


def time_history_script_of(frames: Frames, number: int, excitation: Excitation, title: str) -> str:
    """The script that shakes one of the structures. The title may be any text of the user's."""
    tables = {
        "The structure": _structure(frames, number, title),
        "The masses and the damping": _masses_and_damping(excitation),
        "The ground motion": _ground_motion(excitation),
    }
    return _script("time_history", tables)
