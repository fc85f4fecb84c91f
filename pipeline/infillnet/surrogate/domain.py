"""Where a model was trained, and so where its intervals hold."""

from dataclasses import asdict, dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FrameGroup
from infillnet.structure.quantities import DEFAULT, member_quantities, ratio_of
from infillnet.support.arrays import Array, Values
from infillnet.tables.row_warnings import RowWarning

OUTSIDE = "outside_domain"
_ROWS_AT_ONCE = 256
_BOUND_TOLERANCE = 1e-6
_MOST_TOLERANCE = 1e-3  # of a range's width, which may be tiny beside its ends
_NARROW_SHARE = 1e-3  # of its ends, below which six digits do not show a range
_COMBINATIONS_AT_ONCE = 32
_LEVEL_TOLERANCE = 1e-3  # so that 0.667 typed by hand is the level 2/3


@dataclass(frozen=True)
class Quantity:
    """A column or a derived quantity, perhaps divided by others."""

    name: str
    per: tuple[str, ...] = ()

    def of(self, values: Values) -> Array:
        """Its value in rows with one number in each column, or for each member in `member_quantities`."""
        return ratio_of(values, self.name, self.per)

    def __str__(self) -> str:
        references = ["its default" if name == DEFAULT else name for name in self.per]
        return " / ".join([self.name, *references])


@dataclass(frozen=True)
class Bound:
    """The range in which a quantity was trained."""

    quantity: Quantity
    low: float | None
    high: float | None
    also: float | None = None
    """A single value outside the range that was trained too, such as a thickness of 0."""

    def is_not_also(self, values: Array) -> Array:
        return np.ones(values.shape, dtype=bool) if self.also is None else values != self.also

    @property
    def allowed(self) -> str:
        if self.low is None or self.high is None:
            return f"at most {self.high:g}" if self.low is None else f"at least {self.low:g}"
        digits = 12 if 0 < self.high - self.low < _NARROW_SHARE * abs(self.high) else 6
        return f"{self.low:.{digits}g} to {self.high:.{digits}g}" + ("" if self.also is None else f", or {self.also:g}")


@dataclass(frozen=True)
class Levels:
    """Quantities that were only ever seen in these combinations."""

    name: str
    quantities: tuple[Quantity, ...]
    combinations: tuple[tuple[float, ...], ...]
    allowed: str

    @cached_property
    def _table(self) -> Array:
        return np.array(self.combinations)

    def excludes(self, frames: Values) -> Array:
        """Which rows, or members, have none of the combinations."""
        values = np.array(np.broadcast_arrays(*(quantity.of(frames) for quantity in self.quantities)))
        table = self._table.reshape(self._table.shape + (1,) * (values.ndim - 1))  # [combination, quantity, ...]
        misses_all = np.ones(values.shape[1:], dtype=bool)
        for start in range(0, len(table), _COMBINATIONS_AT_ONCE):
            misses_all &= self.missed_by(values, table[start : start + _COMBINATIONS_AT_ONCE])
        return misses_all

    @staticmethod
    def missed_by(values: Array, combinations: Array) -> Array:
        """The arguments are indexed [quantity, ...] and [combination, quantity, ...]."""
        differs: Any = abs(values - combinations) > _LEVEL_TOLERANCE * abs(combinations)
        return differs.any(axis=1).all(axis=0)


@dataclass(frozen=True)
class FailedRegion:
    """A box of inputs in which a simulator failed on most rows, so that the model has learned nothing there."""

    bounds: tuple[Bound, ...]
    categories: dict[str, tuple[int, ...]]
    """For a column of texts, the positions of those that lie in it."""
    message: str

    def holds(self, frames: Values) -> Array:
        """Which rows lie in it. Where members differ the largest counts, and an empty cell is 0."""
        tests = [np.isin(frames[name], positions) for name, positions in self.categories.items()]
        for bound in self.bounds:
            values = np.nan_to_num(bound.quantity.of(frames))
            if bound.low is not None:
                tests.append(values > bound.low)
            if bound.high is not None:
                tests.append(values <= bound.high)
        return reduce(np.logical_and, tests)


@dataclass(frozen=True)
class Domain:
    """The inputs that a model was trained on. NaN, as for the masonry of a bare frame, passes every check."""

    bounds: tuple[Bound, ...] = ()
    levels: tuple[Levels, ...] = ()
    radius: float | None = None
    """How far a row's features may lie from those that were trained, by `Encoding.distance`."""
    takes_irregular: bool = False
    """Whether it holds frames whose members differ. Each member must then lie within the bounds."""
    regular_frames_fill_it: bool = True
    """As those of a space do. If it takes irregular frames, the regular ones then need no test against `radius`."""
    failed_regions: tuple[FailedRegion, ...] = ()

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        """The low and the high end of each bound, with the tolerance."""
        low = np.array([-np.inf if bound.low is None else bound.low for bound in self.bounds])
        high = np.array([np.inf if bound.high is None else bound.high for bound in self.bounds])
        most = np.where(high > low, _MOST_TOLERANCE * (high - low), np.inf)
        below, above = np.minimum(_BOUND_TOLERANCE * np.abs([low, high]), most)
        return low - below, high + above

    @cached_property
    def _messages(self) -> list[str]:
        """For each bound, and then each set of levels."""
        of_bounds = [f"{bound.quantity} is outside the trained range, {bound.allowed}" for bound in self.bounds]
        return of_bounds + [f"{levels.name} is none of the trained values, {levels.allowed}" for levels in self.levels]

    def missed_by_regular(self, frames: Values) -> Array:
        """Which frames miss each bound and then each set of levels, going by one number in each column."""
        missed_levels = [levels.excludes(frames) for levels in self.levels]
        if not self.bounds:
            return np.array(missed_levels)
        low, high = self.limits
        values = np.array([bound.quantity.of(frames) for bound in self.bounds])
        outside = (values < low[:, None]) | (values > high[:, None])
        for position in np.flatnonzero(outside.any(axis=1)).tolist():
            outside[position] &= self.bounds[position].is_not_also(values[position])
        return np.vstack([outside, *missed_levels]) if missed_levels else outside

    def _missed_by_members(self, group: FrameGroup) -> Array:
        """The same for a group, in which any member may miss."""
        members = member_quantities(group)
        missed = []
        for bound, low, high in zip(self.bounds, *self.limits, strict=True):
            values = bound.quantity.of(members)
            missed.append(((values < low) | (values > high)) & bound.is_not_also(values))
        missed += [levels.excludes(members) for levels in self.levels]
        return np.array([of_members.reshape(-1, len(group.rows)).any(axis=0) for of_members in missed])

    def warnings(self, frames: FrameTable) -> list[RowWarning]:
        """A warning for each bound or set of levels that some row misses, and each failed region that holds one."""
        warnings = self._beyond_the_ranges(frames)
        for region in self.failed_regions:
            rows = region.holds(frames.largest)
            for warning in warnings:  # a region is open at the ends of the ranges, where nothing was tried
                rows = rows & ~warning.rows
            if rows.any():
                warnings.append(RowWarning(OUTSIDE, region.message, rows))
        return warnings

    def _beyond_the_ranges(self, frames: FrameTable) -> list[RowWarning]:
        if not self.bounds and not self.levels:
            return []
        missed = self.missed_by_regular(frames.largest)
        for group in frames.irregular_groups:
            missed[:, group.rows] = self._missed_by_members(group)
        warnings = [RowWarning(OUTSIDE, self._messages[at], missed[at]) for at in np.flatnonzero(missed.any(axis=1))]
        if frames.irregular_groups and not self.takes_irregular:
            message = "its members differ, but only regular frames were trained"
            warnings.insert(0, RowWarning(OUTSIDE, message, frames.is_irregular))
        return warnings

    def may_be_unusual(self, frames: FrameTable) -> Array:
        """The rows that `radius` applies to."""
        if self.takes_irregular and self.regular_frames_fill_it:
            return frames.is_irregular
        return np.ones(len(frames), dtype=bool)

    def quantities_reaching_zero(self) -> set[str]:
        """The names of the bounded quantities that may be zero or less, and so have no logarithm."""
        ends = [(bound.quantity.name, end) for bound in self.bounds for end in (bound.low, bound.also)]
        return {name for name, end in ends if end is not None and end <= 0}

    def describe(self) -> dict[str, str]:
        """For each quantity, its trained values in words."""
        lines = {levels.name: levels.allowed for levels in self.levels}
        lines |= {str(bound.quantity): bound.allowed for bound in self.bounds}
        return lines | {f"left out ({at})": region.message for at, region in enumerate(self.failed_regions, 1)}

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Domain":
        def quantity(fields: dict[str, Any]) -> Quantity:
            return Quantity(fields["name"], tuple(fields["per"]))

        def bound(fields: dict[str, Any]) -> Bound:
            return Bound(quantity(fields["quantity"]), fields["low"], fields["high"], fields["also"])

        def levels(fields: dict[str, Any]) -> Levels:
            quantities = tuple(map(quantity, fields["quantities"]))
            return Levels(fields["name"], quantities, tuple(map(tuple, fields["combinations"])), fields["allowed"])

        def region(fields: dict[str, Any]) -> FailedRegion:
            categories = {name: tuple(positions) for name, positions in fields["categories"].items()}
            return FailedRegion(tuple(map(bound, fields["bounds"])), categories, fields["message"])

        flags = {key: stored[key] for key in ("takes_irregular", "regular_frames_fill_it") if key in stored}
        return cls(
            tuple(map(bound, stored["bounds"])),
            tuple(map(levels, stored["levels"])),
            stored["radius"],
            failed_regions=tuple(map(region, stored.get("failed_regions", ()))),
            **flags,
        )


def squared_distance_to_nearest(rows: Array, anchors: Array) -> Array:
    return ((anchors**2).sum(axis=1) - 2 * rows @ anchors.T).min(axis=1) + (rows**2).sum(axis=1)


def nearest_distance(rows: Array, anchors: Array) -> Array:
    """Each row's distance from the anchor that is nearest to it. Both are indexed [row, feature]."""
    anchors = anchors.astype(float)
    squares = np.empty(len(rows))
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        squares[part] = squared_distance_to_nearest(rows[part].astype(float), anchors)
    return np.sqrt(np.maximum(squares, 0))
