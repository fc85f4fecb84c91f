"""The values of one frame as a reader wants them: in words, with their units, and with where they came from."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from infillnet.structure.columns import PHYSICAL, SHORTHAND
from infillnet.structure.grids import as_entered, member_values
from infillnet.support.arrays import Values
from infillnet.tables.column import Column, Formula
from infillnet.tables.resolved import FROM_DEFAULT


class UsedValue(NamedTuple):
    """One line of a table of inputs."""

    name: str
    label: str
    value: str
    unit: str = ""
    origin: str = ""
    """Empty for a value that was entered."""


def unit_text(column: Column) -> str:
    return column.unit.replace("ratio", "").replace("2", "²")


def list_text(entry: Any) -> str:
    """A value, or a list of them, as it could be typed."""
    if isinstance(entry, list | tuple | np.ndarray):
        return f"[{'; '.join(map(list_text, entry))}]"
    return "-" if entry is None else entry if isinstance(entry, str) else f"{entry:.6g}"


def used_values(
    frame: Values, names: Collection[str], cells: Mapping[str, Any], origins: Mapping[Column, str]
) -> list[UsedValue]:
    """The catalogue entries that a frame's `cells` name, and then those of its columns `names` that have a value."""
    named = [(column, cells.get(column.name)) for column in SHORTHAND]
    lines = [
        UsedValue(column.name, column.label, list_text(cell))
        for column, cell in named
        if column.choices and cell is not None and list_text(cell).strip() not in ("", "nan")
    ]
    members = member_values(frame)
    for column in PHYSICAL:
        if column.name not in names or np.isnan(value := members[column.name]).all():
            continue
        origin = origins.get(column, "")
        if origin == FROM_DEFAULT and isinstance(column.default, Formula):
            origin = f"default: {column.default_text}"
        shown = list_text(as_entered(column.name, value.tolist())) if np.ndim(value) else column.show(value)
        lines.append(UsedValue(column.name, column.label, shown, unit_text(column), origin))
    return lines
