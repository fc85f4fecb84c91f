"""A design space: what a config may say about the frames to calculate."""

import math
from collections.abc import Collection, Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from infillnet.structure.catalogues import ASPECT_BRINGS, CATALOGUES, NO_WALL
from infillnet.structure.columns import BY_NAME, PHYSICAL
from infillnet.structure.own_masonry import SHIPPED_MASONRY, MasonryCatalogue
from infillnet.structure.quantities import DEFAULT, DERIVED
from infillnet.structure.reading.masonry import MODULUS, STRENGTH
from infillnet.support.arrays import Array
from infillnet.support.errors import not_one_of
from infillnet.support.strict import ListOrRange, Strict
from infillnet.surrogate.domain import Bound, Domain, Levels, Quantity
from infillnet.tables.cells import read_cell
from infillnet.tables.column import Column, Formula
from infillnet.tables.table import MAX_COLUMNS

MAX_FRAMES = 100_000_000
MAX_STEPS = 10_000
Share = Annotated[float, Field(ge=0, le=1)]


def _value_of(given: Any, column: Column) -> float:
    """A config's value, read like a table's cell in the column's own unit."""
    return read_cell(given, column, factor=1.0, marks=frozenset("."), point_is_usual=True)


def _may_hold(column: Column, value: float) -> bool:
    if column.kind == "count" and value % 1 != 0:
        return False
    return column.low <= value <= column.high or (value == 0 and bool(column.zero_means))


class ExtraValue(Strict):
    """One more value beside a range, which a share of the frames gets."""

    value: float
    share: Annotated[float, Field(gt=0, lt=1)]


class Factor(ListOrRange):
    """One column's values. With `times` they are ratios to other columns."""

    steps: Annotated[int, Field(ge=2, le=MAX_STEPS)] | None = None
    times: list[str] = []  # noqa: RUF012
    also: ExtraValue | None = None

    @model_validator(mode="after")
    def _has_a_range_to_add_to(self) -> Self:
        if self.values is not None and (self.steps or self.also):
            raise ValueError("steps and also go with min and max, not with values")
        return self

    def levels(self, column: Column) -> list[float] | None:
        """The factor's values as floats, or None for a continuous range."""
        if self.values is not None:
            return [_value_of(value, column) for value in self.values]
        low, high = self.ends
        if self.steps:
            spaced = np.geomspace if self.scale == "log" else np.linspace
            levels = spaced(low, high, self.steps).tolist()
        elif column.kind == "count":
            levels = list(range(math.ceil(low), math.floor(high) + 1))
        else:
            return None
        return [*levels, self.also.value] if self.also else levels

    def drawn(self, column: Column, uniform: Array) -> Array:
        """The factor's values for numbers that are uniform from 0 to 1."""
        if (levels := self.levels(column)) is not None:
            return np.array(levels)[(uniform * len(levels)).astype(int)]
        if self.also is None:
            return self._along(uniform)
        in_range = self._along((uniform - self.also.share) / (1 - self.also.share))
        return np.where(uniform < self.also.share, self.also.value, in_range)

    def _along(self, share: Array) -> Array:
        """The values at these shares of the way through the range."""
        low, high = self.ends
        return low * (high / low) ** share if self.scale == "log" else low + (high - low) * share

    def is_range(self, column: Column) -> bool:
        return self.levels(column) is None

    def bound_on(self, quantity: Quantity) -> Bound:
        """What a domain allows of a factor that is a range."""
        return Bound(quantity, *self.ends, self.also.value if self.also else None)


class Constraint(Strict):
    """A limit on a quantity of a frame, or on its ratio to others."""

    quantity: str
    per: list[str] = []  # noqa: RUF012
    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min is {self.min:g}, which is more than max, {self.max:g}, so no frame meets it")
        return self

    @property
    def bound(self) -> Bound:
        return Bound(Quantity(self.quantity, tuple(self.per)), self.min, self.max)


class Irregularities(Strict):
    """A config's [space.variety.irregularities]: the share of irregular frames and buildings that has each."""

    unequal_bays: Share = 0.7
    unequal_storeys: Share = 0.2
    tapering_columns: Share = 0.6
    unequal_columns: Share = 0.5
    jackets: Share = 0.2
    unequal_beams: Share = 0.45
    unequal_floor_loads: Share = 0.55
    empty_bays: Share = 0.35
    empty_panels: Share = 0.25
    open_storey: Share = 0.1
    mixed_masonry: Share = 0.35
    mixed_openings: Share = 0.4
    scatter: Share = 0.12
    other_load_pattern: Share = 0.25
    """A building always has one."""


class Variety(Strict):
    """A config's [space.variety]: how many of the structures are not regular frames, and in which ways."""

    irregular: Share = 0.0
    buildings: Share = 0.0
    corners: Share = 0.0
    """The share with most of their ranges at an end."""
    proportioned: Share = 0.0
    """The share whose columns are sized for their load and whose beams are sized for their span, as people build."""
    frames: Annotated[list[Annotated[int, Field(ge=2, le=20)]], Field(min_length=1)] = [2, 3, 4]  # noqa: RUF012
    """The numbers of frames that a building may have. A repeat makes one more likely."""
    most_bays: Annotated[int, Field(ge=2, le=200)] = 30
    """In all frames of a building together."""
    irregularities: Irregularities = Irregularities()

    @property
    def has_lists(self) -> bool:
        """Whether any structure has members that differ, or several frames."""
        return bool(self.irregular or self.buildings)

    @property
    def is_only_corners(self) -> bool:
        return bool(self.corners) and not (self.has_lists or self.proportioned)

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        totals = {
            "irregular and buildings": self.irregular + self.buildings,
            "corners and proportioned": self.corners + self.proportioned,
        }
        for names, total in totals.items():
            if total > 1:
                raise ValueError(f"{names} add up to {total:g}; allowed: at most 1")
        return self


class Space(Strict):
    """A config's [space]."""

    sampling: Literal["factorial", "sobol", "latin_hypercube"] = "sobol"
    samples: Annotated[int, Field(ge=1)] | None = None
    columns: Annotated[dict[str, Factor], Field(min_length=1, max_length=MAX_COLUMNS)]
    constraints: list[Constraint] = []  # noqa: RUF012
    variety: Variety | None = None
    frames: str | None = None
    """A table of further frames to calculate, relative to the config."""
    frames_sheet: str | None = None
    _masonry: MasonryCatalogue = PrivateAttr(SHIPPED_MASONRY)
    _keeps_catalogue_modulus: bool = PrivateAttr(False)

    def model_post_init(self, context: MasonryCatalogue | None) -> None:
        self._masonry = SHIPPED_MASONRY if context is None else context

    def column(self, name: str) -> Column:
        """The column that a factor of this name fills."""
        if name not in BY_NAME:
            raise ValueError(not_one_of("a key in space.columns", name, BY_NAME))
        return self._masonry.column if name == "masonry" else BY_NAME[name]

    def _references(self) -> list[str]:
        """What a constraint may name, and what a factor may be a ratio to."""
        return [*(column.name for column in PHYSICAL), *DERIVED]

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        columns = [self.column(name) for name in self.columns]
        for constraint in self.constraints:
            for name in (constraint.quantity, *constraint.per):
                if name not in self._references():
                    raise ValueError(not_one_of("a quantity in constraints", name, self._references()))
        for column in columns:
            self._check_factor(column, self.columns[column.name])
        if self.sampling != "factorial" and self.samples is None:
            raise ValueError(f"samples is missing; {self.sampling} sampling needs it")
        if self.sampling == "factorial" and self.samples is not None:
            raise ValueError("samples is set, but factorial sampling takes every combination; use sobol sampling")
        if self.sampling == "factorial" and self.variety:
            raise ValueError("variety is drawn at random, which factorial sampling is not; use sobol sampling")
        if self.frames_sheet and not self.frames:
            raise ValueError("frames_sheet needs frames, a workbook of further frames")
        if self.size > MAX_FRAMES:
            size = f"samples is {self.size:,}" if self.samples else f"the grid has {self.size:,} frames"
            raise ValueError(f"{size}; allowed: up to {MAX_FRAMES:,}")
        return self

    def _check_factor(self, column: Column, factor: Factor) -> None:
        key = f"columns.{column.name}"
        if column.kind in ("choice", "flag") and (factor.values is None or factor.times):
            raise ValueError(f"{key} must be a list; allowed: {column.allowed}")
        names = list(self.columns)
        pending = [name for name in names[names.index(column.name) :] if self.columns[name].times]
        references = [name for name in self._references() if name not in pending]
        if column.default:
            references.append(DEFAULT)
        for name in factor.times:
            if name not in references:
                raise ValueError(not_one_of(f"a name in {key}.times", name, references))
        named = list(factor.ends) if factor.values is None else factor.values
        if factor.also:
            named = [*named, factor.also.value]
        for given in named:
            try:
                value = _value_of(given, column)
            except ValueError as error:
                raise ValueError(f"{key} has {given!r}, {error}") from None
            is_allowed = value >= 0 if factor.times else _may_hold(column, value)
            if not is_allowed:
                raise ValueError(f"{key} has {given!r}; allowed: {column.allowed}")
        if self.sampling == "factorial" and factor.is_range(column):
            raise ValueError(f"{key} is a range without steps, which factorial sampling needs")

    @property
    def has_lists(self) -> bool:
        return self.variety is not None and self.variety.has_lists

    @property
    def grid(self) -> dict[str, list[float]]:
        """Each factor's levels without repeats. A continuous range has none."""
        grid = {}
        for name, factor in self.columns.items():
            levels = factor.levels(self.column(name))
            grid[name] = [] if levels is None else list(dict.fromkeys(levels))
        return grid

    @property
    def size(self) -> int:
        """The number of frames, before the constraints of a grid take some away."""
        return self.samples if self.samples else math.prod(map(len, self.grid.values()))

    def with_samples(self, samples: int) -> Self:
        """The same space with so many samples. A grid stays as it is."""
        return self.model_copy(update={"samples": samples}) if self.samples else self

    @property
    def has_other_masonry_strength(self) -> bool:
        """Whether it gives the catalogue's masonry a strength, and no modulus."""
        return {"masonry", STRENGTH} <= self.columns.keys() and MODULUS not in self.columns

    @property
    def modulus_follows_strength(self) -> bool:
        return self.has_other_masonry_strength and not self._keeps_catalogue_modulus

    def with_catalogue_modulus(self) -> Self:
        """The same space as earlier releases drew it, in which the modulus stays that of the catalogue."""
        earlier = self.model_copy()
        earlier._keeps_catalogue_modulus = True
        return earlier

    def _chosen(self, shorthand: str) -> list[str]:
        """The names of the catalogue's entries that a factor such as `masonry` chooses."""
        return [self.column(shorthand).show(level) for level in self.grid.get(shorthand, ())]

    def gives(self, name: str) -> bool:
        """Whether every wall gets this property of masonry, from a factor or from the catalogue."""
        walls = [self._masonry.entries[kind] for kind in self._chosen("masonry") if kind != NO_WALL]
        return name in self.columns or (bool(walls) and all(name in entry for entry in walls))

    def masonry_without(self, names: Collection[str]) -> dict[str, list[str]]:
        """The chosen kinds of masonry that get some of these properties from nowhere, each with those."""
        walls = [kind for kind in self._chosen("masonry") if kind != NO_WALL]
        given = {kind: {*self._masonry.entries[kind], *self.columns} for kind in walls}
        lacking = {kind: [name for name in names if name not in own] for kind, own in given.items()}
        return {kind: own for kind, own in lacking.items() if own}

    def domain(self, inputs: Collection[str]) -> Domain:
        """The domain of a model of this space. Each input is tied to its factor, its shorthand or its default."""
        parts = [*self._own_parts(inputs), *self._shorthand_parts(inputs)]
        bounds = [part for part in parts if isinstance(part, Bound)]
        levels = [part for part in parts if isinstance(part, Levels)]
        tied = {bound.quantity.name for bound in bounds}
        tied |= {quantity.name for part in levels for quantity in part.quantities}
        for name in inputs:
            column = BY_NAME[name]
            if name in tied or column.default is None:
                continue
            if isinstance(column.default, Formula):
                levels.append(Levels(name, (Quantity(name, (DEFAULT,)),), ((1.0,),), column.default_text))
            else:
                levels.append(Levels(name, (Quantity(name),), ((column.default,),), column.default_text))
        bounds += [constraint.bound for constraint in self.constraints]
        variety = Variety() if self.variety is None else self.variety
        if variety.has_lists:
            bounds.append(Bound(Quantity("frames"), 1, max(variety.frames) if variety.buildings else 1))
        if variety.buildings:
            bounds.append(Bound(Quantity("bays_in_all"), None, variety.most_bays))
        return Domain(tuple(bounds), tuple(levels), takes_irregular=variety.has_lists)

    def _own_parts(self, inputs: Collection[str]) -> Iterator[Bound | Levels]:
        for name, levels in self.grid.items():
            if name not in (*inputs, "aspect"):
                continue
            factor = self.columns[name]
            column = self.column(name)
            quantity = Quantity(name, tuple(factor.times))
            if not levels:
                yield factor.bound_on(quantity)
            elif column.kind != "number" and _are_consecutive(levels):
                yield Bound(quantity, min(levels), max(levels))
            else:
                allowed = ", ".join(map(column.show, levels))
                yield Levels(str(quantity), (quantity,), tuple((level,) for level in levels), allowed)

    def _shorthand_parts(self, inputs: Collection[str]) -> Iterator[Levels]:
        if "aspect" in self.columns and not {"bay_length_mm", "storey_height_mm"} & set(self.columns):
            for name, value in ASPECT_BRINGS.items():
                yield Levels(name, (Quantity(name),), ((value,),), f"{value:g}")
        for shorthand, catalogue in (CATALOGUES | {"masonry": self._masonry.entries}).items():
            chosen = self._chosen(shorthand)
            entries = [_with_defaults(catalogue[name]) for name in chosen]
            brought = dict.fromkeys(name for entry in entries for name in entry)
            names = [name for name in brought if name in inputs and name not in self.columns]
            if shorthand == "concrete" and "concrete_fck_mpa" in self.columns:
                names = []
            if names:
                follows = shorthand == "masonry" and self.modulus_follows_strength
                quantities = tuple(Quantity(name, (STRENGTH,) if follows and name == MODULUS else ()) for name in names)
                combinations = tuple(tuple(_level(entry, quantity) for quantity in quantities) for entry in entries)
                allowed = f"{', '.join(chosen)}, each with all its own values of {', '.join(map(str, quantities))}"
                yield Levels(shorthand, quantities, combinations, allowed)


def _level(entry: dict[str, Any], quantity: Quantity) -> float:
    """Its value in an entry of a catalogue, or 0 if the entry lacks it."""
    return float(quantity.of(entry)) if quantity.name in entry else 0.0


def _are_consecutive(levels: list[float]) -> bool:
    return len(levels) > 1 and max(levels) - min(levels) == len(levels) - 1


def _with_defaults(entry: Any) -> dict[str, Any]:
    """A catalogue entry with its tensile strength, which some concrete classes leave to the default."""
    default = BY_NAME["concrete_fctk_mpa"].default
    if "concrete_fck_mpa" in entry and isinstance(default, Formula):
        return {"concrete_fctk_mpa": default.compute(entry), **entry}
    return dict(entry)
