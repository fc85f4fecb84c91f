"""From frames and buildings to what a network sees of each of their storeys."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FLOOR_FORCES, FrameGroup
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, fill
from infillnet.surrogate.encoding import Encoding
from infillnet.surrogate.features.catalogue import STOREY_FEATURE_SETS
from infillnet.surrogate.storey_network import OF_WEAKEST, StoreyBlock, StoreyNetwork

_FARTHEST = 12.0  # standard deviations; a rare feature must not swamp the others
_NARROWEST_HALF_RANGE = 1e-3  # of a feature that did not vary
MOST_ROWS_IN_DOUBLE_PRECISION = 10_000
"""An optimiser's small steps need it. Larger tables take single precision, which is twice as quick."""


def _in_single_precision(group: FrameGroup) -> FrameGroup:
    """Without floor forces, `storeys/1` would go over to double precision, which only frames of one storey need."""
    if FLOOR_FORCES not in group and group.storeys > 1:
        group = group.with_values({FLOOR_FORCES: np.array(np.nan)})
    return group.astype(np.float32)


def raw_blocks(schema: Schema, constants: dict[str, Any], frames: FrameTable) -> Iterator[StoreyBlock]:
    """The frames' features before scaling, one block for each number of storeys."""
    feature_set = STOREY_FEATURE_SETS[schema.features]
    is_double = feature_set.takes_double_precision and len(frames) <= MOST_ROWS_IN_DOUBLE_PRECISION
    for _, alike in itertools.groupby(frames.groups, lambda group: group.storeys):
        groups = [group.astype(float) if is_double else _in_single_precision(group) for group in alike]
        with np.errstate(all="ignore"):  # far outside the domain a feature may not exist
            features, estimates = feature_set.compute(groups, constants)
        table = np.empty((len(schema.learned), *features.shape[1:]), dtype=features.dtype)
        fill(table, [estimates.get(name, 0) for name in schema.learned])
        yield StoreyBlock(np.concatenate([group.rows for group in groups]), features, table)


class StoreyEncoding(Encoding):
    """The encoding of a network that works storey by storey. The hand estimates go in, so nothing is added after."""

    def encode(self, frames: FrameTable) -> tuple[list[StoreyBlock], Array]:
        blocks = list(raw_blocks(self.schema, self.constants, frames))
        for _, features, _ in blocks:
            features -= self.features.mean[..., None]
            features /= self.features.spread[..., None]
            np.clip(features, -_FARTHEST, _FARTHEST, out=features)
        return blocks, np.zeros((len(self.schema.learned), len(frames)), dtype=np.float32)

    def distance(self, features: Sequence[StoreyBlock], anchors: Array) -> Array:
        """How far the most unusual feature of any storey lies from its middle, in halves of its usual range.

        The anchors are each feature's low and high end of that range.
        """
        middle = anchors.mean(axis=0)[:, None]
        half = np.maximum(np.diff(anchors, axis=0).T / 2, _NARROWEST_HALF_RANGE)
        distances = np.empty(sum(len(block.rows) for block in features))
        for rows, own, _ in features:
            distances[rows] = (np.maximum(own.max(axis=1) - middle, middle - own.min(axis=1)) / half).max(axis=0)
        return distances

    @cached_property
    def pooling(self) -> tuple[float | None, ...]:
        """As `StoreyNetwork.pooling`."""
        rules = STOREY_FEATURE_SETS[self.schema.features].pooling
        return tuple(None if t.rule == "storey" else rules.get(t.name, OF_WEAKEST) for t in self.schema.learned_targets)

    def network(self, weights: Sequence[Array], activation: str) -> StoreyNetwork:
        return StoreyNetwork(tuple(weights), activation, self.pooling)


def encoding_class(schema: Schema) -> type[Encoding]:
    return StoreyEncoding if schema.features in STOREY_FEATURE_SETS else Encoding
