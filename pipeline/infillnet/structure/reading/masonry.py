"""What the catalogue gives to a wall. A whole frame and a single panel follow the same rules."""

from collections.abc import Mapping

import numpy as np

from infillnet.structure.catalogues import NO_WALL
from infillnet.structure.columns import BY_NAME
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.support.arrays import Array
from infillnet.tables.column import Column

THICKNESS = "infill_thickness_mm"
STRENGTH = "masonry_fk_mpa"
MODULUS = "masonry_e_mpa"
IN_PROPORTION = "masonry, in proportion to its strength"
"""The origin of a modulus that followed a typed strength."""


def is_no_wall(kinds: Array) -> Array:
    """Which values of the column `masonry` are `no-wall`."""
    return kinds == BY_NAME["masonry"].choices.index(NO_WALL)


def brought_to_walls(kinds: Array, typed_fk_mpa: Array, catalogue: MasonryCatalogue) -> dict[str, Array]:
    """The catalogue's values. Another strength takes the modulus along, so their ratio stays that of real masonry."""
    entry = np.where(np.isnan(kinds), -1, kinds).astype(int)
    brought = {name: column[entry] for name, column in catalogue.brought.items()}
    strength_ratio = np.where(np.isnan(typed_fk_mpa), 1.0, typed_fk_mpa / brought[STRENGTH])
    return brought | {MODULUS: brought[MODULUS] * strength_ratio}


def modulus_follows_strength(origins: Mapping[Column, str]) -> bool:
    """Whether the masonry's modulus was not typed. Both the catalogue's and the default are in proportion to fk."""
    return BY_NAME[MODULUS] in origins


def thickness_without_wall(thickness_mm: float) -> str:
    """The reason to refuse a thickness that `no-wall` would overrule."""
    return (
        f"{THICKNESS} is {thickness_mm:g} where masonry is {NO_WALL}; for a wall, name its masonry or leave masonry "
        "empty, and for no wall, write 0 as the thickness"
    )
