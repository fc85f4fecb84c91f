"""Where a model was trained, and so where its intervals hold."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.structure.quantities import DEFAULT, ratio_of
from infillnet.support.arrays import Array, Values
from infillnet.tables.row_warnings import RowWarning

OUTSIDE = "outside_domain"
_BOUND_TOLERANCE = 1e-6
_LEVEL_TOLERANCE = 1e-3  # so that 0.667 typed by hand is the level 2/3


@dataclass(frozen=True)
class Quantity:
    """A column or a derived quantity, perhaps divided by others."""

    name: str
    per: tuple[str, ...] = ()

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

    @property
    def allowed(self) -> str:
        if self.low is None or self.high is None:
            return f"at most {self.high:g}" if self.low is None else f"at least {self.low:g}"
        return f"{self.low:g} to {self.high:g}" + ("" if self.also is None else f", or {self.also:g}")


@dataclass(frozen=True)
class Levels:
    """Quantities that were only ever seen in these combinations."""

    name: str
    quantities: tuple[Quantity, ...]
    combinations: tuple[tuple[float, ...], ...]
    allowed: str

    @cached_property
    def _table(self) -> Array:
        return np.array(self.combinations)[:, :, None]

    def excludes(self, frames: Values) -> Array:
        values = np.array([ratio_of(frames, quantity.name, quantity.per) for quantity in self.quantities])
        return (abs(values - self._table) > _LEVEL_TOLERANCE * abs(self._table)).any(axis=1).all(axis=0)


@dataclass(frozen=True)
class Domain:
    """The inputs that a model was trained on. NaN, as for the masonry of a bare frame, passes every check."""

    bounds: tuple[Bound, ...] = ()
    levels: tuple[Levels, ...] = ()
    radius: float | None = None
    """For a model of a table: how far a row may lie from the nearest anchor, in scaled features."""

    @cached_property
    def _limits(self) -> tuple[Array, Array]:
        low = np.array([[-np.inf if bound.low is None else bound.low] for bound in self.bounds])
        high = np.array([[np.inf if bound.high is None else bound.high] for bound in self.bounds])
        return low - _BOUND_TOLERANCE * abs(low), high + _BOUND_TOLERANCE * abs(high)

    def warnings(self, frames: Values) -> list[RowWarning]:
        """A warning for each bound or set of levels that some row misses."""
        warnings = []
        if self.bounds:
            values = np.array([ratio_of(frames, bound.quantity.name, bound.quantity.per) for bound in self.bounds])
            outside = (values < self._limits[0]) | (values > self._limits[1])
            for position in np.flatnonzero(outside.any(axis=1)).tolist():
                bound = self.bounds[position]
                rows = outside[position] if bound.also is None else outside[position] & (values[position] != bound.also)
                warnings.append(
                    RowWarning(OUTSIDE, f"{bound.quantity} is outside the trained range, {bound.allowed}", rows)
                )
        for levels in self.levels:
            message = f"{levels.name} is none of the trained values, {levels.allowed}"
            warnings.append(RowWarning(OUTSIDE, message, levels.excludes(frames)))
        return [warning for warning in warnings if np.count_nonzero(warning.rows)]

    def describe(self) -> dict[str, str]:
        lines = {levels.name: levels.allowed for levels in self.levels}
        return lines | {str(bound.quantity): bound.allowed for bound in self.bounds}

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Domain":
        def quantity(fields: dict[str, Any]) -> Quantity:
            return Quantity(fields["name"], tuple(fields["per"]))

        bounds = (Bound(quantity(b["quantity"]), b["low"], b["high"], b["also"]) for b in stored["bounds"])
        levels = (
            Levels(s["name"], tuple(map(quantity, s["quantities"])), tuple(map(tuple, s["combinations"])), s["allowed"])
            for s in stored["levels"]
        )
        return cls(tuple(bounds), tuple(levels), stored["radius"])


def nearest_distance(rows: Array, anchors: Array) -> Array:
    rows, anchors = rows.astype(float), anchors.astype(float)
    squares, nearest = (anchors**2).sum(axis=1), np.empty(len(rows))
    for start in range(0, len(rows), 256):
        block = rows[start : start + 256]
        nearest[start : start + 256] = (squares - 2 * block @ anchors.T).min(axis=1) + (block**2).sum(axis=1)
    return np.sqrt(np.maximum(nearest, 0))
