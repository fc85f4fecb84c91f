"""Turning a share of a space's regular frames into corners of the space, irregular frames and buildings."""

import itertools
import math

import numpy as np

from infillnet.datasets.irregularities import (
    IRREGULARITIES,
    VARIED_COLUMNS,
    Chance,
    Draft,
    other_load_pattern,
    spacing_follows_stirrups,
    unequal_frames,
)
from infillnet.datasets.space import Space, Variety
from infillnet.structure.columns import BY_NAME, MASONRY_PROPERTIES, PHYSICAL
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FLOOR_FORCES, FrameGroup, member_shape
from infillnet.structure.quantities import reference_of
from infillnet.structure.reading.masonry import MODULUS, STRENGTH
from infillnet.support.arrays import Array, Real, Values, length_of, row_of
from infillnet.tables.column import Formula

_BEAM_AND_WALL_KN_PER_M = 10
_SHARES_AT_ENDS = (0.3, 1.2)  # of a corner's ranges; above 1, so that many have all of them there


def listed_columns(space: Space) -> tuple[str, ...]:
    """The columns in which the samples of a space may have lists."""
    return (*VARIED_COLUMNS, FLOOR_FORCES) if space.has_lists else ()


def moved_to_corners(space: Space, share: float, drawn: Values, random: np.random.Generator) -> dict[str, Array]:
    """The draws with a share of them in a corner, as `Varier` does it row by row, but quick enough for millions."""
    count = length_of(drawn)
    moved = dict(drawn)
    share_at_ends = np.where(random.random(count) < share, random.uniform(*_SHARES_AT_ENDS, count), 0)
    for name, factor in space.columns.items():
        if factor.values is None and not factor.steps:
            is_extra = drawn[name] == factor.also.value if factor.also else np.zeros(count, dtype=bool)
            is_moved = (random.random(count) < share_at_ends) & ~is_extra
            moved[name] = np.where(is_moved, random.choice(factor.ends, count), drawn[name])
    return moved


class Varier:
    """Varies the frames of one sampling, block after block. What becomes of each depends on its number and the seed."""

    def __init__(self, space: Space, variety: Variety, seed: int) -> None:
        self._space = space
        self._variety = variety
        self._ranges = {name: factor for name, factor in space.columns.items() if factor.is_range(space.column(name))}
        self._draw_chances = (Chance(f"draw {seed} {number}") for number in itertools.count())
        self._chances = (Chance(f"variety {seed} {number}") for number in itertools.count())

    def moved(self, drawn: Values) -> dict[str, Array]:
        """The draws, some of them moved into a corner of the space, and some to the proportions that people build."""
        variety = self._variety
        moved = {name: values.copy() for name, values in drawn.items()}
        for row, chance in zip(range(length_of(drawn)), self._draw_chances, strict=False):
            kind = chance.between(0, 1)
            if kind < variety.corners + variety.proportioned:
                frame = row_of(drawn, row)
                changes = self._corner(frame, chance) if kind < variety.corners else self._proportioned(frame, chance)
                for name, value in changes.items():
                    moved[name][row] = value
        return moved

    def _corner(self, drawn: Values, chance: Chance) -> dict[str, float]:
        share_at_ends = min(chance.between(*_SHARES_AT_ENDS), 1)
        return {
            name: factor.ends[chance.position(2)]
            for name, factor in self._ranges.items()
            if chance.happens(share_at_ends) and not (factor.also and drawn[name] == factor.also.value)
        }

    def _proportioned(self, drawn: Values, chance: Chance) -> dict[str, float]:
        """Members by a designer's rules of thumb. It takes a space that gives what they need in plain numbers."""
        plain = {name: value for name, value in drawn.items() if not self._space.columns[name].times}
        if not {"bay_length_mm", "storeys", "concrete_fck_mpa"} <= plain.keys():
            return {}
        span = plain["bay_length_mm"]
        floor_load = chance.between(5, 35)
        load_n = plain["storeys"] * span * (floor_load + _BEAM_AND_WALL_KN_PER_M)
        axial_load_ratio = chance.between(0.12, 0.5)
        area = load_n / (axial_load_ratio * plain["concrete_fck_mpa"])
        depth_over_width = chance.between(0.8, 1.8)
        sizes: dict[str, Real] = {
            "floor_load_kn_per_m": floor_load,
            "column_depth_mm": max(math.sqrt(area * depth_over_width), chance.between(170, 350)),
            "column_width_mm": max(math.sqrt(area / depth_over_width), chance.between(170, 300)),
            "beam_depth_mm": max(span / chance.between(8, 14), chance.between(250, 550)),
            "column_face_steel_share": chance.between(0.65, 1.15),
        }
        ranges = {name: factor for name, factor in self._ranges.items() if name in plain}
        return {name: float(np.clip(size, *ranges[name].ends)) for name, size in sizes.items() if name in ranges}

    def varied(self, drawn: Values, regular: Values) -> FrameTable:
        """The complete, regular frames of these draws, some of them made irregular or into buildings."""
        variety = self._variety
        bays = regular["bays"].astype(float)
        groups = []
        for row, chance in zip(range(len(bays)), self._chances, strict=False):
            kind = chance.between(0, 1)
            if kind < variety.buildings + variety.irregular:
                frame = row_of(regular, row)
                first = int(frame["bays"])
                of_each_frame = self._bays_of_frames(first, chance) if kind < variety.buildings else [first]
                *gaps, bays_with_gaps = (np.cumsum(np.add(of_each_frame, 1)) - 1).tolist()
                as_drawn = row_of(drawn, row)
                draft = Draft(self._ranges, as_drawn, int(frame["storeys"]), bays_with_gaps, chance)
                self._vary(draft, gaps)
                spacing_follows_stirrups(draft, as_drawn)
                bays[row] = draft.bays
                members = {name: values[..., None] for name, values in self._members(draft, frame, gaps).items()}
                groups.append(FrameGroup(np.array([row]), draft.storeys, draft.bays, members))
        columns = {name: cells.astype(float) for name, cells in regular.items()}
        return FrameTable(columns | {"bays": bays, FLOOR_FORCES: np.full(len(bays), np.nan)}).with_members(groups)

    def _bays_of_frames(self, first: int, chance: Chance) -> list[int]:
        """The bays of each frame of a building. Half of them are as long as the first, as far as there is room."""
        variety = self._variety
        factor = self._space.columns.get("bays")
        bays = [first]
        for _ in range(1, variety.frames[chance.position(len(variety.frames))]):
            more = first
            if factor is not None and not chance.happens(0.5):
                more = int(factor.drawn(BY_NAME["bays"], chance.uniform(1))[0])
            if sum(bays) + more <= variety.most_bays:
                bays.append(more)
        return bays

    def _vary(self, draft: Draft, gaps: list[int]) -> None:
        for irregularity in IRREGULARITIES:
            if draft.chance.happens(getattr(self._variety.irregularities, irregularity.__name__)):
                irregularity(draft)
        if gaps:
            unequal_frames(draft, gaps)
            other_load_pattern(draft)

    def _members(self, draft: Draft, frame: Values, gaps: list[int]) -> dict[str, Array]:
        """A draft's values in their columns' own units, with what follows from them."""
        values: dict[str, Real] = dict(frame) | draft.members
        for name, factor in self._space.columns.items():
            if factor.times and name in draft.members:
                values[name] = draft.members[name] * reference_of(values, name, factor.times)
        for name, default in self._defaults_in_use(frame).items():
            values[name] = default.compute(values)
        if self._space.modulus_follows_strength:
            values[MODULUS] = frame[MODULUS] * values[STRENGTH] / frame[STRENGTH]
        members = {
            name: np.full(member_shape(name, draft.storeys, draft.bays), values[name]) for name in VARIED_COLUMNS
        }
        members["bay_length_mm"][:, gaps] = 0
        members["infill_thickness_mm"] *= draft.has_wall & (members["bay_length_mm"] > 0)
        for name in MASONRY_PROPERTIES:
            members[name][members["infill_thickness_mm"] == 0] = np.nan
        heights = members.pop("storey_height_mm")
        heights[0] = frame["ground_storey_height_mm"]
        if draft.storeys > 1 and np.ptp(heights[1:]) > 0:
            members["storey_height_mm"] = heights
        else:
            heights[1:] = frame["storey_height_mm"]
        if draft.floor_forces and draft.storeys > 1:
            members[FLOOR_FORCES] = draft.floor_forces(np.cumsum(heights, axis=0))
        return members

    def _defaults_in_use(self, frame: Values) -> dict[str, Formula]:
        """The formulas that gave this frame a value which may differ from member to member."""
        free = [c for c in PHYSICAL if c.name in VARIED_COLUMNS and c.name not in self._space.columns]
        formulas = {column.name: column.default for column in free if isinstance(column.default, Formula)}
        return {name: formula for name, formula in formulas.items() if frame[name] == formula.compute(frame)}
