"""The form's own words for columns, choices and errors."""

import re

from infillnet.structure.catalogues import MASONRIES, NO_WALL, SECTIONS
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES
from infillnet.tables.column import Column

_NAMES = re.compile(r"(?<![\w'])(" + "|".join(name for name in BY_NAME if "_" in name) + r")(?![\w'])")
_NOTATIONS = {
    "mm2": "Type an area, or bars such as 8x16, 8d16 or 4x20 + 4x12.",
    "mm2/m": "Type an area per metre, or stirrups such as 6@200, d8/150, or 4x8@150 for four legs.",
}
_NAMED_IN_FULL = (  # their short labels need the manual
    *("ground_storey_height_mm", "floor_load_kn_per_m", "infill_thickness_mm", "column_face_steel_share"),
    *("concrete_fck_mpa", "concrete_fctk_mpa", "concrete_e_mpa", "steel_fyk_mpa", *MASONRY_PROPERTIES),
)
_WARNINGS = {  # where the usual message speaks of networks, or takes the laboratory tests as known
    "nearly_unstable": "With so long a period the frame hardly stands under its own weight.",
    "open_ground_storey": "No laboratory test had an open ground storey, so the range of the real peak is not known.",
    "open_storey": "No laboratory test had an open storey beside walls, so the range of the real peak is not known.",
}


def label_of(column: Column) -> str:
    """The field's label, without a remark in brackets."""
    if column.name in _NAMED_IN_FULL:
        return column.label
    return (column.short_label or column.label).partition(" (")[0]


def with_labels(message: str) -> str:
    """A message about columns as a sentence about the form's fields."""
    text = _NAMES.sub(lambda name: label_of(BY_NAME[name[0]]), message).replace("mm2", "mm²")
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")


def warning_text(code: str, message: str) -> str:
    """A warning as the page gives it."""
    return _WARNINGS.get(code) or with_labels(message)


def notation(column: Column) -> str:
    """How a field takes bars or stirrups, if it does."""
    return _NOTATIONS.get(column.unit, "")


def list_form(column: Column) -> str:
    """How a field takes a list, if it does."""
    if not column.runs_over or column.choices:
        return ""
    start = "the ground up" if column.runs_over[0] == "storeys" else "the left"
    return f"Where the {column.runs_over[0]} differ, give one value for each, from {start}, with ; between."


def choice_text(column: Column, choice: str) -> str:
    """A catalogue's entry with what it brings."""
    if choice == NO_WALL:
        return "no infill"
    if column.name == "section":
        sizes = "column {column_depth_mm:g}x{column_width_mm:g}, beam {beam_depth_mm:g}x{beam_width_mm:g}"
        return f"{choice}: {sizes.format_map(SECTIONS[choice])}"
    if column.name == "masonry":
        values = "{infill_thickness_mm:g} mm, {masonry_fk_mpa:g} MPa"
        return f"{choice}: {values.format_map(MASONRIES[choice])}"
    return choice
