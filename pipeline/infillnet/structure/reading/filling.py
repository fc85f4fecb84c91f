"""What shorthand and defaults bring to the empty cells of frames."""

import numpy as np

from infillnet.structure.catalogues import ASPECT_BRINGS, brought_by
from infillnet.structure.columns import BY_NAME, PHYSICAL
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.reading.masonry import (
    IN_PROPORTION,
    MODULUS,
    STRENGTH,
    THICKNESS,
    brought_to_walls,
    is_no_wall,
    thickness_without_wall,
)
from infillnet.support.arrays import Array
from infillnet.tables.column import Formula
from infillnet.tables.parse import Parsed, check_limits
from infillnet.tables.resolved import FROM_DEFAULT

ASPECT_TOLERANCE = 0.005  # an aspect typed with two decimals does not contradict the lengths


class Filler:
    """Fills empty cells, and remembers where their values came from."""

    def __init__(self, parsed: Parsed) -> None:
        self.values = parsed.values
        self.origins: dict[str, str] = {}

    def fill(self, name: str, offered: Array, origin: str) -> None:
        """Give the empty cells of a column, or all if it is absent, the offered values."""
        if name in self.values:
            is_used = np.isnan(self.values[name]) & ~np.isnan(offered)
            if not is_used.any():
                return
            offered = np.where(is_used, offered, self.values[name])
        self.values[name] = offered
        self.origins[name] = f"{self.origins[name]} or {origin}" if name in self.origins else origin


def _expand_aspect(parsed: Parsed, filler: Filler) -> None:
    values = parsed.values
    aspect = values["aspect"]
    if "bay_length_mm" in values:
        length = values["bay_length_mm"]
        height = values.get("storey_height_mm")
        if height is not None:
            parsed.problems.add(
                abs(length / height - aspect) > ASPECT_TOLERANCE,
                lambda row: (
                    f"aspect is {aspect[row]:g}, which contradicts bay_length_mm / storey_height_mm = "
                    f"{length[row]:g} / {height[row]:g} = {length[row] / height[row]:.3g}; give two of the three"
                ),
            )
        filler.fill("storey_height_mm", length / aspect, "aspect")
    filler.fill("storey_height_mm", np.where(np.isfinite(aspect), ASPECT_BRINGS["storey_height_mm"], np.nan), "aspect")
    filler.fill("bay_length_mm", aspect * values["storey_height_mm"], "aspect")
    check_limits((BY_NAME["bay_length_mm"], BY_NAME["storey_height_mm"]), parsed)


def _expand_member_shorthand(shorthand: str, filler: Filler) -> None:
    """For `section` and `concrete`."""
    values = filler.values
    entry = np.where(np.isnan(values[shorthand]), -1, values[shorthand]).astype(int)
    brought = {name: column[entry] for name, column in brought_by(shorthand).items()}
    if shorthand == "concrete" and "concrete_fck_mpa" in values:
        # A class name is itself a statement of strength: its fctk must not stay beside another fck.
        brought["concrete_fctk_mpa"][abs(values["concrete_fck_mpa"] - brought["concrete_fck_mpa"]) > 0] = np.nan
    for name, offered in brought.items():
        filler.fill(name, offered, shorthand)


def _expand_masonry(parsed: Parsed, filler: Filler, catalogue: MasonryCatalogue, has_wall_list: Array) -> None:
    values = parsed.values
    typed_fk_mpa = values.get(STRENGTH, np.full(len(has_wall_list), np.nan))
    brought = brought_to_walls(values["masonry"], typed_fk_mpa, catalogue)
    has_other_strength = abs(typed_fk_mpa - brought[STRENGTH]) > 0
    if has_other_strength.any():
        filler.fill(MODULUS, np.where(has_other_strength, brought[MODULUS], np.nan), IN_PROPORTION)
    for name, offered in brought.items():
        filler.fill(name, offered, "masonry")
    thickness = values[THICKNESS]
    has_no_wall = is_no_wall(values["masonry"])
    is_contradicted = has_no_wall & (thickness > 0) & ~has_wall_list
    parsed.problems.add(is_contradicted, lambda row: thickness_without_wall(thickness[row]), THICKNESS)
    values[THICKNESS] = np.where(has_no_wall, 0.0, thickness)


def expand_shorthand(parsed: Parsed, filler: Filler, catalogue: MasonryCatalogue, has_wall_list: Array) -> None:
    """The rows that have a list of walls are filled again later, panel by panel."""
    for shorthand in ("section", "concrete"):
        if shorthand in parsed.values:
            _expand_member_shorthand(shorthand, filler)
    if "masonry" in parsed.values:
        _expand_masonry(parsed, filler, catalogue, has_wall_list)
    if "aspect" in parsed.values:
        _expand_aspect(parsed, filler)


def fill_defaults(filler: Filler, count: int) -> None:
    """Afterwards every physical column is there, if only as NaN."""
    nothing = np.full(count, np.nan)
    for column in PHYSICAL:
        if isinstance(column.default, Formula):
            filler.fill(column.name, column.default.compute(filler.values), FROM_DEFAULT)
        elif column.default is not None:
            filler.fill(column.name, np.full(count, float(column.default)), FROM_DEFAULT)
        else:
            filler.values.setdefault(column.name, nothing)
