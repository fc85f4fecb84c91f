"""Where in its domain a row lies, and how much wider or narrower its intervals are there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from infillnet.structure.buildings import is_building
from infillnet.structure.grids import is_irregular
from infillnet.structure.quantities import ratio_of
from infillnet.support.arrays import Array, Values, length_of
from infillnet.surrogate.domain import Bound, Domain

EDGE_SHARE = 0.02
"""The outermost part of a range, at each of its ends."""
KINDS = ("regular_frames", "irregular_frames", "buildings")


def kind_of(rows: Values) -> Array:
    """For each row, the position of its kind in `KINDS`."""
    return np.select([is_building(rows), is_irregular(rows)], [2, 1], 0)


def continuous_bounds(domain: Domain, rows: Values) -> list[Bound]:
    """The bounds with two ends, between which these rows take so many values that the edges hold few of them."""
    return [
        bound
        for bound in domain.bounds
        if bound.low is not None
        and bound.high is not None
        and len(np.unique(ratio_of(rows, bound.quantity.name, bound.quantity.per))) > 1 / EDGE_SHARE
    ]


def share_at_edges(bounds: Sequence[Bound], rows: Values) -> Array:
    """For each row, the share of these bounds at whose edge it lies."""
    count = np.zeros(length_of(rows))
    for bound in bounds:
        assert bound.low is not None and bound.high is not None
        values = ratio_of(rows, bound.quantity.name, bound.quantity.per)
        margin = EDGE_SHARE * (bound.high - bound.low)
        count += ((values < bound.low + margin) | (values > bound.high - margin)) & bound.is_not_also(values)
    return count / max(len(bounds), 1)


@dataclass(frozen=True)
class PlaceFactors:
    """Factors on the half widths, so that intervals hold in the corners and for each kind of structure.

    A target's factor is `of_kinds[target][kind] * exp(edge_slopes[target] * share at edges)`.
    """

    quantities: Sequence[str]
    """The quantities whose edges count."""
    edge_slopes: dict[str, float]
    of_kinds: dict[str, list[float]]

    def applied(self, half_widths: Values, domain: Domain, rows: Values) -> dict[str, Array]:
        bounds = [bound for bound in domain.bounds if str(bound.quantity) in self.quantities]
        share, kind = share_at_edges(bounds, rows), kind_of(rows)
        return {
            name: widths * np.array(self.of_kinds[name])[kind] * np.exp(self.edge_slopes[name] * share)
            for name, widths in half_widths.items()
        }
