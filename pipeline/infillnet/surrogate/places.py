"""Where in its domain a row lies, and how much wider or narrower its intervals are there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from infillnet.structure.buildings import is_building
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.domain import Bound, Domain

EDGE_SHARE = 0.02
"""The outermost part of a range, at each of its ends."""
KINDS = ("regular_frames", "irregular_frames", "buildings")


def kind_of(frames: FrameTable) -> Array:
    """For each row, the position of its kind in `KINDS`."""
    return np.select([is_building(frames), frames.is_irregular], [2, 1], 0)


def continuous_bounds(domain: Domain, frames: FrameTable) -> list[Bound]:
    """The bounds with two ends, between which these rows take so many values that the edges hold few of them."""
    closed = [bound for bound in domain.bounds if bound.low is not None and bound.high is not None]
    return [bound for bound in closed if len(np.unique(bound.quantity.of(frames.largest))) > 1 / EDGE_SHARE]


def share_at_edges(bounds: Sequence[Bound], frames: FrameTable) -> Array:
    """For each row, the share of these bounds at whose edge it lies."""
    count = np.zeros(len(frames))
    for bound in bounds:
        assert bound.low is not None and bound.high is not None
        values = bound.quantity.of(frames.largest)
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

    def applied(self, half_widths: Values, domain: Domain, frames: FrameTable) -> dict[str, Array]:
        """The half widths times each frame's factor."""
        bounds = [bound for bound in domain.bounds if str(bound.quantity) in self.quantities]
        share = share_at_edges(bounds, frames)
        kind = kind_of(frames)
        return {
            name: widths * np.array(self.of_kinds[name])[kind] * np.exp(self.edge_slopes[name] * share)
            for name, widths in half_widths.items()
        }
