"""The values of one frame as a reader wants them: in words, with their units, and with where they came from."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from infillnet.structure.columns import BY_NAME, PHYSICAL, SHORTHAND, SPACING
from infillnet.structure.group import FrameGroup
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
    if entry is None:
        return "-"
    return entry if isinstance(entry, str) else f"{entry:.6g}"


def used_values(
    frame: FrameGroup, names: Collection[str], cells: Mapping[str, Any], origins: Mapping[Column, str]
) -> list[UsedValue]:
    """The catalogue entries that a frame's `cells` name, and then those of its columns `names` that have a value."""
    named = [(column, cells.get(column.name)) for column in SHORTHAND]
    lines = [
        UsedValue(column.name, column.label, list_text(cell))
        for column, cell in named
        if column.choices and cell is not None and list_text(cell).strip() not in ("", "nan")
    ]
    for column in PHYSICAL:
        if column.name not in names or np.isnan(frame.largest(column.name)):
            continue
        if column.name == SPACING and not frame.largest(SPACING):
            continue  # its 0 is no value
        origin = origins.get(column, "")
        if origin == FROM_DEFAULT and isinstance(column.default, Formula):
            source = BY_NAME.get(column.default_text)
            origin = f"default: {source.short_label.lower() if source else column.default_text}"
        value = frame.as_entered(column.name)
        shown = list_text(value) if isinstance(value, list) else column.show(value)
        lines.append(UsedValue(column.name, column.label, shown, unit_text(column), origin))
    return lines
