"""How much a building's jackets and wraps take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.resolved_building import Direction
from infillnet.assessment.entered.retrofitted import entry_numbers
from infillnet.mechanics.wraps import wrapped_perimeter
from infillnet.support.text import counted


class Quantities(NamedTuple):
    """A column is one storey high. One that stands in frames of both directions counts in each."""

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


def _of_frame(direction: Direction, row: int) -> Quantities:
    structure = direction.cases[row].structure
    columns = structure.columns
    wraps = direction.building.wraps
    numbers = entry_numbers("wraps", wraps, direction.entered[row].name, direction.frames.frame(row))
    layers = np.array([0, *(wrap.layers for wrap in wraps)])[numbers]
    fibre_mm2 = layers * wrapped_perimeter(columns, structure.wraps) * structure.clear_heights_mm
    both_sides_mm = 2 * structure.jacket_thicknesses_mm
    jackets_mm2 = columns.area - (columns.depth - both_sides_mm) * (columns.width - both_sides_mm)
    concrete_mm3 = jackets_mm2 * structure.storey_heights_mm[:, None]
    return Quantities((layers > 0).sum(), fibre_mm2.sum() / 1e6, (jackets_mm2 > 0).sum(), concrete_mm3.sum() / 1e9)


def quantities_of(directions: Sequence[Direction]) -> Quantities:
    building = directions[0].building
    if not building.wraps and not building.jackets:
        return Quantities(0, 0.0, 0, 0.0)
    of_frames = [_of_frame(direction, row) for direction in directions for row in range(len(direction.entered))]
    wrapped, fibre_m2, jacketed, concrete_m3 = np.sum(of_frames, axis=0).tolist()
    return Quantities(int(wrapped), fibre_m2, int(jacketed), concrete_m3)
