"""The ways in which real frames differ from regular ones. Each changes a draft of one structure at random.

Stored datasets grow by these very draws, so their order and their shares never change.
"""

import math
import random
from collections.abc import Callable, Mapping

import numpy as np

from infillnet.datasets.space import Factor
from infillnet.structure.columns import BY_NAME, PHYSICAL, SPACING, STIRRUPS
from infillnet.structure.group import member_shape
from infillnet.structure.structure import MATERIALS
from infillnet.support.arrays import Array, Real, mask_of

_COLUMN_SIZES = ("column_depth_mm", "column_width_mm")
_OF_COLUMNS = (*_COLUMN_SIZES, "column_steel_mm2", "stirrups_mm2_per_m")
_OF_BEAMS = ("beam_depth_mm", "beam_width_mm", "beam_steel_mm2")
_OF_WALLS = ("infill_thickness_mm", "masonry_fk_mpa", "masonry_e_mpa", "masonry_fvk_mpa", "masonry_ftk_mpa")
VARIED_COLUMNS = (*(column.name for column in PHYSICAL if column.runs_over), *MATERIALS)
"""Those in which the members of a varied structure may differ."""
_EVERYWHERE = np.array(True)


class Chance:
    """Random numbers. All come from `random.random`, whose sequence Python promises to keep."""

    def __init__(self, seed: str) -> None:
        self._uniform = random.Random(seed).random

    def uniform(self, *shape: int) -> Array:
        return np.array([self._uniform() for _ in range(math.prod(shape))]).reshape(shape)

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._uniform()

    def happens(self, share: float) -> bool:
        return self._uniform() < share

    def position(self, count: int) -> int:
        """One of 0 to count - 1."""
        return int(count * self._uniform())

    def factors(self, most: float, *shape: int) -> Array:
        """Factors between 1/most and most, with a spread that is itself drawn."""
        return most ** (self.between(0.2, 1) * (2 * self.uniform(*shape) - 1))


class Draft:
    """One structure while it is being varied. Its values are as the space gives them, so some are ratios.

    Only the columns that the space gives as a range are varied, and they stay within it.
    """

    def __init__(
        self, ranges: Mapping[str, Factor], drawn: Mapping[str, float], storeys: int, bays: int, chance: Chance
    ) -> None:
        self.ranges = ranges
        self.storeys = storeys
        self.bays = bays
        self.chance = chance
        names = [name for name in VARIED_COLUMNS if name in ranges]
        self.members = {name: np.full(member_shape(name, storeys, bays), drawn[name]) for name in names}
        """Indexed [storey, position]."""
        self.has_wall = np.ones((storeys, bays), dtype=bool)
        self.floor_forces: Callable[[Array], Array] | None = None
        """From the floors' levels to their forces."""

    def scale(self, name: str, factors: Real, where: Array = _EVERYWHERE) -> None:
        """Multiply a column's values. Its extra value, such as the thickness 0, stays."""
        if name in self.members:
            values = self.members[name]
            factor = self.ranges[name]
            is_in_range = values != factor.also.value if factor.also else _EVERYWHERE
            self.members[name] = np.where(where & is_in_range, (values * factors).clip(*factor.ends), values)

    def redraw(self, name: str, shape: tuple[int, ...], where: Array = _EVERYWHERE) -> None:
        """Draw a column anew: one value for each entry of `shape`, which is stretched over its members."""
        if name in self.members:
            values = self.ranges[name].drawn(BY_NAME[name], self.chance.uniform(*shape))
            self.members[name] = np.where(where, values, self.members[name])

    def panel_pattern(self) -> tuple[int, int]:
        """The shape of something that differs by bay, by storey or by panel."""
        return [(1, self.bays), (self.storeys, 1), (self.storeys, self.bays)][self.chance.position(3)]

    def storeys_from(self, first: int, end: int) -> Array:
        """A mask of the storeys from `first` up to, but not including, `end`."""
        storeys = np.arange(self.storeys)[:, None]
        return (storeys >= first) & (storeys < end)


def unequal_bays(draft: Draft) -> None:
    if draft.chance.happens(0.3):
        draft.redraw("bay_length_mm", (1, draft.bays))
    else:
        draft.scale("bay_length_mm", draft.chance.factors(1.7, 1, draft.bays))


def unequal_storeys(draft: Draft) -> None:
    draft.scale("storey_height_mm", draft.chance.factors(1.3, draft.storeys, 1))


def tapering_columns(draft: Draft) -> None:
    """Sections shrink with height, at some of the floors."""
    chance = draft.chance
    sizes = chance.uniform(draft.storeys, 1)
    steps = np.where(chance.uniform(draft.storeys, 1) < chance.between(0.3, 1), sizes, 0)
    steps[0] = 0
    way_up = np.cumsum(steps, axis=0) / max(steps.sum(), 1e-9)
    draft.scale("column_depth_mm", chance.between(0.45, 1) ** way_up)
    for name, low, high in (
        ("column_width_mm", 0.5, 1),
        ("column_steel_mm2", 0.55, 1.4),
        ("stirrups_mm2_per_m", 0.6, 1),
    ):
        if chance.happens(0.7):
            draft.scale(name, chance.between(low, high) ** way_up)


def unequal_columns(draft: Draft) -> None:
    """The outer columns differ from the inner ones, or each line from the others."""
    chance = draft.chance
    lines = draft.bays + 1
    is_outer = mask_of([0, lines - 1], lines)
    by_line = chance.happens(0.6) or lines == 2
    for name in (*_OF_COLUMNS, "column_face_steel_share"):
        most = 1.25 if name == "column_face_steel_share" else 1.9
        if name == "column_depth_mm" or chance.happens(0.6):
            draft.scale(
                name, chance.factors(most, lines) if by_line else np.where(is_outer, chance.factors(most, 1), 1)
            )


def jackets(draft: Draft) -> None:
    """Larger and better reinforced columns, mostly from the ground up, on all lines or on some."""
    chance = draft.chance
    first = 0 if chance.happens(0.85) else chance.position(draft.storeys)
    further_storeys = 0 if chance.happens(0.6) else chance.position(draft.storeys)
    where = draft.storeys_from(first, first + 1 + further_storeys)
    if chance.happens(0.35):
        where = where & (chance.uniform(draft.bays + 1) < 0.5)
    added_mm = chance.between(80, 250)
    for name in _COLUMN_SIZES:
        if name in draft.members and not draft.ranges[name].times:
            draft.scale(name, 1 + added_mm / draft.members[name], where)
    draft.scale("column_steel_mm2", chance.between(0.8, 3), where)
    draft.scale("stirrups_mm2_per_m", chance.between(1, 8), where)


def unequal_beams(draft: Draft) -> None:
    pattern = draft.panel_pattern()
    for name in _OF_BEAMS:
        if draft.chance.happens(0.7):
            draft.scale(name, draft.chance.factors(1.7, *pattern))


def unequal_floor_loads(draft: Draft) -> None:
    """They may differ by bay or storey, and the roof always has its own."""
    name = "floor_load_kn_per_m"
    chance = draft.chance
    if chance.happens(0.25):
        draft.redraw(name, draft.panel_pattern())
    elif chance.happens(0.5):
        draft.scale(name, chance.factors(2, *draft.panel_pattern()))
    draft.scale(name, chance.between(0.3, 1.5), draft.storeys_from(draft.storeys - 1, draft.storeys))


def empty_bays(draft: Draft) -> None:
    is_kept = draft.chance.uniform(draft.bays) < draft.chance.between(0.2, 0.8)
    is_kept[draft.chance.position(draft.bays)] = True
    draft.has_wall &= is_kept


def empty_panels(draft: Draft) -> None:
    draft.has_wall &= draft.chance.uniform(draft.storeys, draft.bays) < draft.chance.between(0.4, 0.95)


def open_storey(draft: Draft) -> None:
    draft.has_wall[draft.chance.position(draft.storeys)] = False


def mixed_masonry(draft: Draft) -> None:
    """A second kind of wall in some bays, storeys or panels."""
    where = draft.chance.uniform(*draft.panel_pattern()) < 0.5
    for name in _OF_WALLS if draft.chance.happens(0.7) else ["infill_thickness_mm"]:
        draft.redraw(name, (1, 1), where)


def mixed_openings(draft: Draft) -> None:
    draft.redraw("opening_ratio", draft.panel_pattern())


def scatter(draft: Draft) -> None:
    """Every member and wall differs from every other, as in a survey."""
    for name in (*_OF_COLUMNS, *_OF_BEAMS, "infill_thickness_mm", "masonry_fk_mpa"):
        if name in draft.members:
            draft.scale(name, draft.chance.factors(1.4, *draft.members[name].shape))


def other_load_pattern(draft: Draft) -> None:
    """Mass times height, mass alone, or something between, with uneven masses."""
    chance = draft.chance
    power = [1.0, 1.0, 0.0, 0.0, chance.between(0, 1)][chance.position(5)]
    masses = chance.factors(1.6 if chance.happens(0.3) else 1.1, draft.storeys, 1)
    masses[-1] *= chance.between(0.4, 1.1) if chance.happens(0.7) else 1
    draft.floor_forces = lambda levels: masses * (levels / levels[-1]) ** power


def unequal_frames(draft: Draft, gaps: list[int]) -> None:
    """Give each frame of a building its own walls, and often its own members, loads or materials."""
    chance = draft.chance
    has_own_materials = chance.happens(0.15)
    frame_of_line = np.searchsorted(gaps, np.arange(draft.bays + 1))
    for frame in range(len(gaps) + 1):
        lines = frame_of_line == frame
        bays = lines[:-1]
        if chance.happens(0.3):
            draft.has_wall &= ~bays
        elif chance.happens(0.3):
            for name in (*_OF_WALLS, "opening_ratio"):
                draft.redraw(name, (1, 1), bays)
        for names, where in ((_OF_COLUMNS, lines), (_OF_BEAMS, bays)):
            if chance.happens(0.45):
                for name in names:
                    draft.scale(name, chance.factors(2, 1), where)
        draft.scale("floor_load_kn_per_m", chance.factors(3, 1), bays)
        for name in MATERIALS if has_own_materials else ():
            draft.scale(name, chance.factors(1.5, 1), lines)


def spacing_follows_stirrups(draft: Draft, drawn: Mapping[str, float]) -> None:
    """A column with more stirrups than the drawn ones has closer ones, thicker ones, or something of both."""
    if SPACING in draft.members and STIRRUPS in draft.members:
        by_spacing = [0.0, 1.0, draft.chance.between(0, 1)][draft.chance.position(3)]
        draft.scale(SPACING, (drawn[STIRRUPS] / draft.members[STIRRUPS]) ** by_spacing)


IRREGULARITIES: tuple[Callable[[Draft], None], ...] = (
    *(unequal_bays, unequal_storeys, tapering_columns, unequal_columns, jackets, unequal_beams, unequal_floor_loads),
    *(empty_bays, empty_panels, open_storey, mixed_masonry, mixed_openings, scatter, other_load_pattern),
)
"""Each has its share in the config under its own name."""
