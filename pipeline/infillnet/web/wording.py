"""The form's own words for columns, choices and errors."""

import re

from infillnet.structure.catalogues import MASONRIES, NO_WALL, SECTIONS
from infillnet.structure.columns import BY_NAME
from infillnet.tables.column import Column

_NAMES = re.compile(r"(?<![\w'])(" + "|".join(name for name in BY_NAME if "_" in name) + r")(?![\w'])")
_NOTATIONS = {
    "mm2": "Type an area, or bars such as 8x16, 8d16 or 4x20 + 4x12.",
    "mm2/m": "Type an area per metre, or stirrups such as 6@200, d8/150, or 4x8@150 for four legs.",
}


def label_of(column: Column) -> str:
    """The field's label, without a remark in brackets."""
    return (column.short_label or column.label).partition(" (")[0]


def with_labels(message: str) -> str:
    """A message about columns as a sentence about the form's fields."""
    text = _NAMES.sub(lambda name: label_of(BY_NAME[name[0]]), message).replace("mm2", "mm²")
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")


def accepted_forms(column: Column) -> str:
    """What else than a plain number a field takes."""
    forms = [_NOTATIONS.get(column.unit, "")]
    if column.runs_over and not column.choices:
        start = "the ground up" if column.runs_over[0] == "storeys" else "the left"
        forms.append(f"Where the {column.runs_over[0]} differ, give one value for each, from {start}, with ; between.")
    return " ".join(filter(None, forms))


def choice_text(column: Column, choice: str) -> str:
    """A catalogue's entry with what it brings."""
    if choice == NO_WALL:
        return "no infill"
    if column.name == "section":
        sizes = "column {column_depth_mm:g}x{column_width_mm:g}, beam {beam_depth_mm:g}x{beam_width_mm:g}"
        return f"{choice}: {sizes.format_map(SECTIONS[choice])}"
    if column.name == "masonry":
        return f"{choice}, {MASONRIES[choice]['infill_thickness_mm']:g} mm"
    return choice
