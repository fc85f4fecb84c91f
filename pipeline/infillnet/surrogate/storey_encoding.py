"""From frames and buildings to what a network sees of each of their storeys."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Values, length_of
from infillnet.surrogate.encoding import Encoding
from infillnet.surrogate.features.catalogue import STOREY_FEATURE_SETS
from infillnet.surrogate.storey_network import OF_WEAKEST, StoreyBlock, StoreyNetwork
from infillnet.tables.schema import Schema

_FARTHEST = 12.0  # standard deviations; a rare feature must not swamp the others


def raw_blocks(schema: Schema, constants: dict[str, Any], rows: Values) -> Iterator[StoreyBlock]:
    """The rows' features before scaling, one block for each number of storeys."""
    compute = STOREY_FEATURE_SETS[schema.features].compute
    groups = Structure.groups_of(rows, dtype=np.float32)
    for storeys, alike in itertools.groupby(groups, key=lambda group: group[1].storeys):
        with np.errstate(all="ignore"):  # far outside the domain a feature may not exist
            computed = [(positions, *compute(structure, constants)) for positions, structure in alike]
        positions = np.concatenate([own for own, _, _ in computed])
        features = np.empty((len(computed[0][1]), storeys, len(positions)), dtype=np.float32)
        estimates = np.zeros((len(schema.learned), storeys, len(positions)), dtype=np.float32)
        start = 0
        for own, own_features, own_estimates in computed:
            part, start = slice(start, start + len(own)), start + len(own)
            for row, values in zip(features, own_features, strict=True):
                row[:, part] = values
            for row, name in zip(estimates, schema.learned, strict=True):
                row[:, part] = own_estimates.get(name, 0)
        yield StoreyBlock(positions, features, estimates)


class StoreyEncoding(Encoding):
    """The encoding of a network that works storey by storey. The hand estimates go in, so nothing is added after."""

    def encode(self, rows: Values) -> tuple[list[StoreyBlock], Array]:
        blocks = list(raw_blocks(self.schema, self.constants, rows))
        for _, features, _ in blocks:
            features -= self.features.mean[..., None]
            features /= self.features.spread[..., None]
            np.clip(features, -_FARTHEST, _FARTHEST, out=features)
        return blocks, np.zeros((len(self.schema.learned), length_of(rows)), dtype=np.float32)

    @cached_property
    def pooling(self) -> tuple[float | None, ...]:
        rules = STOREY_FEATURE_SETS[self.schema.features].pooling
        return tuple(None if t.rule == "storey" else rules.get(t.name, OF_WEAKEST) for t in self.schema.targets)

    def network(self, weights: Sequence[Array], activation: str) -> StoreyNetwork:
        return StoreyNetwork(tuple(weights), activation, self.pooling)


def encoding_class(schema: Schema) -> type[Encoding]:
    return StoreyEncoding if schema.features in STOREY_FEATURE_SETS else Encoding
