"""Stirrups that are typed as `d8/150` give their spacing too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from infillnet.structure.bars import noted_spacing_mm
from infillnet.structure.columns import SPACING, STIRRUPS
from infillnet.structure.reading.lists import Lists
from infillnet.support.arrays import Array
from infillnet.tables.parse import Parsed
from infillnet.tables.table import Table

NOTED_SPACING = "<noted spacing>"
"""Among a table's values and lists: the spacing that the stirrups' notation gives, or NaN."""
_SAME_WITHIN_MM = 0.5


def _spacings_mm(cells: Array) -> Array:
    listed = cells.tolist()
    of_texts = {text: noted_spacing_mm(text) for text in {cell for cell in listed if isinstance(cell, str)}}
    if np.isnan(list(of_texts.values())).all():
        return np.full(len(cells), np.nan)
    return np.array([of_texts[cell] if isinstance(cell, str) else np.nan for cell in listed])


def noted_in_cells(table: Table, parsed: Parsed) -> Array:
    """For each row, the spacing that its stirrups give if they are no list."""
    noted = np.full(len(table), np.nan)
    for header, name in parsed.read.items():
        if name == STIRRUPS and table.columns[header].dtype == object:
            noted = np.fmax(noted, _spacings_mm(table.columns[header]))
    return noted


def noted_in_lists(lists: Sequence[tuple[str, Lists]]) -> list[tuple[str, Lists]]:
    """The lists of stirrups that give any spacing, with that in the place of their entries."""
    of_stirrups = [(given, _spacings_mm(given.typed_entries)) for name, given in lists if name == STIRRUPS]
    return [
        (NOTED_SPACING, replace(given, entries=np.append(spacings, np.nan)))
        for given, spacings in of_stirrups
        if not np.isnan(spacings).all()
    ]


def settled(entered_mm: Array, noted_mm: Array) -> tuple[Array, Array]:
    """Each spacing from either source, and where the two contradict each other."""
    contradicts = (entered_mm > 0) & (abs(entered_mm - noted_mm) > _SAME_WITHIN_MM)
    return np.where(np.isnan(noted_mm), entered_mm, noted_mm), contradicts


def contradiction(entered_mm: float, noted_mm: float) -> str:
    return (
        f"{SPACING} is {entered_mm:g}, but {STIRRUPS} gives a spacing of {noted_mm:g} mm; "
        f"leave {SPACING} out, and type the spacing with the stirrups, as in d8/{entered_mm:g}"
    )


def settle_regular(parsed: Parsed, noted_mm: Array, rows: Array) -> None:
    """Give the frames in the mask `rows`, which have no lists, the spacing of their stirrups."""
    entered_mm = parsed.values[SPACING]
    parsed.values[SPACING], contradicts = settled(entered_mm, np.where(rows, noted_mm, np.nan))
    parsed.problems.add(contradicts, lambda row: contradiction(entered_mm[row], noted_mm[row]), SPACING)
