"""How much a building's jackets and wraps take."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.retrofitted import entry_numbers
from infillnet.assessment.verdict import Assessment
from infillnet.mechanics.wraps import wrapped_perimeter
from infillnet.support.arrays import Array
from infillnet.support.text import counted


class Quantities(NamedTuple):
    """A column is one storey high."""

    wrapped_columns: int
    fibre_m2: float
    """Of all layers over the clear height, without overlaps."""
    jacketed_columns: int
    concrete_m3: float
    """Over the storey's height, since a jacket runs through the joint."""

    def __bool__(self) -> bool:
        return bool(self.wrapped_columns or self.jacketed_columns)

    def __str__(self) -> str:
        jackets = f"jackets on {counted(self.jacketed_columns, 'column')} ({self.concrete_m3:.1f} m3 of concrete)"
        wraps = f"wraps on {counted(self.wrapped_columns, 'column')} ({self.fibre_m2:.1f} m2 of fibre)"
        parts = [words for words, count in ((jackets, self.jacketed_columns), (wraps, self.wrapped_columns)) if count]
        return " and ".join(parts) or "no retrofit"


def _wraps_by_storey(direction: Direction, row: int) -> tuple[Array, Array]:
    """The columns and the square metres of one frame."""
    structure = direction.cases[row].structure
    wraps = direction.building.wraps
    numbers = entry_numbers("wraps", wraps, direction.entered[row].name, direction.frames.frame(row))
    layers = np.array([0, *(wrap.layers for wrap in wraps)])[numbers]
    fibre_mm2 = layers * wrapped_perimeter(structure.columns, structure.wraps) * structure.clear_heights_mm
    return (layers > 0).sum(axis=1), fibre_mm2.sum(axis=1) / 1e6


def _jackets_by_storey(direction: Direction, row: int) -> tuple[Array, Array]:
    """The columns and the cubic metres of one frame."""
    structure = direction.cases[row].structure
    columns = structure.columns
    both_sides_mm = 2 * structure.jacket_thicknesses_mm
    jackets_mm2 = columns.area - (columns.depth - both_sides_mm) * (columns.width - both_sides_mm)
    return (jackets_mm2 > 0).sum(axis=1), jackets_mm2.sum(axis=1) * structure.storey_heights_mm / 1e9


def quantities_of(assessment: Assessment) -> Quantities:
    """A storey's jackets are those of the direction that has more, as in the masses. Wraps count in each."""
    building = assessment.building
    directions = [each.direction for each in assessment.directions]
    if not building.wraps and not building.jackets:
        return Quantities(0, 0.0, 0, 0.0)

    def summed(of_frame: Callable[[Direction, int], tuple[Array, Array]]) -> Array:
        """Indexed [direction, quantity, storey]."""
        return np.array(
            [np.sum([of_frame(each, row) for row in range(len(each.cases))], axis=0) for each in directions]
        )

    wrapped, fibre_m2 = summed(_wraps_by_storey).sum(axis=(0, 2)).tolist()
    jacketed, concrete_m3 = summed(_jackets_by_storey).max(axis=0).sum(axis=1).tolist()
    return Quantities(int(wrapped), fibre_m2, int(jacketed), concrete_m3)
