"""A network that works storey by storey, and its forward pass in NumPy.

One small network serves every storey. Each layer also sees a part of the state of the storeys above and below, of the
mean storey, and of the weakest storeys. The last layer corrects each storey's hand estimates, which are then pooled.
`training/storey_keras.py` builds the same in Keras.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.network import activate, scaled_layers

# Storeys are pooled as t*log(sum(exp(value/t))). The values are logarithms, so each t gives another rule.
SUM = 1.0
RECIPROCAL_SUM = -1.0
LEAST = -0.02
MOST = 0.05
OF_WEAKEST = 0.0
"""In place of a t: the mean over the storeys, each weighted by how nearly it is the weakest."""
WEAKEST_WITHIN = 0.06
"""A storey whose strength is this much higher, as a logarithm, weighs 1/e as much."""
CHOICE_GAIN = 8.0
"""Choosing between two storeys takes large outputs, which training would reach only slowly."""
SHARED_PARTS = 4
"""One in so many of a layer's units is passed to other storeys."""
STRENGTH_GAIN = 0.25
"""So much of a layer's last unit corrects the log of a storey's strength, when the weakest storeys are sought."""
_RIVAL_WITHIN = 0.03  # of the least strength
_STOREYS_IN_CACHE = 3000
_NEGLIGIBLE_LOG = -40.0  # far below this, products become subnormal numbers, which are slow

StoreyEstimates = tuple[Array, dict[str, Array]]
"""A feature set's features, and its hand estimate of each learned quantity, all indexed [storey, structure]."""


class StoreyBlock(NamedTuple):
    """Structures with the same number of storeys."""

    rows: Array
    features: Array
    """Indexed [feature, storey, structure]."""
    estimates: Array
    """Indexed [learned quantity, storey, structure]. The first quantity is the strength."""


class Reading(NamedTuple):
    """What the network gives for some structures. Each array is indexed [quantity, structure]."""

    outputs: Array
    units: Array
    """Those of the last layer, in the weakest and in the mean storey."""
    doubts: Array
    """How near other storeys come in each choice and in strength, and how far the hand estimate of that was off."""


def _rivals(logits: Array) -> Array:
    """From logits by [choice, storey, structure] to the chance that another storey than the likeliest is right."""
    odds = np.exp(np.maximum(logits - logits.max(axis=1, keepdims=True), _NEGLIGIBLE_LOG))
    return 1 - 1 / odds.sum(axis=1)


def _weakest_weights(log_strengths: Array) -> Array:
    """How nearly each storey is the weakest. The weights of a structure add up to 1."""
    logs = -log_strengths / WEAKEST_WITHIN
    weights = np.exp(np.maximum(logs - logs.max(axis=0), _NEGLIGIBLE_LOG))
    return weights / weights.sum(axis=0)


def _pooled(values: Array, ts: Array) -> Array:
    """From values indexed [quantity, storey, structure] to each structure's, by each quantity's t."""
    scaled = values / ts[:, None, None]
    most = scaled.max(axis=1)
    terms = np.exp(np.maximum(scaled - most[:, None], _NEGLIGIBLE_LOG))
    return ts[:, None] * (most + np.log(terms.sum(axis=1)))


def _weighted_mean(units: Array, weights: Array) -> Array:
    return np.einsum("usm,sm->um", units, weights)


def _storey_mean(units: Array) -> Array:
    storeys = units.shape[1]
    return np.full(storeys, 1 / storeys, dtype=units.dtype) @ units  # faster than `mean`


@dataclass(frozen=True)
class StoreyNetwork:
    """The weights of the network, and how each of its outputs is pooled."""

    weights: tuple[Array, ...]
    """Kernel and bias of each layer in turn, as Keras holds them."""
    activation: str
    pooling: tuple[float | None, ...]
    """For each learned quantity its t, or None where the quantity is the choice of a storey."""

    @property
    def unit_count(self) -> int:
        """That of `Reading.units`."""
        return 2 * len(self.weights[1])

    @cached_property
    def _layers(self) -> list[Array]:
        """Each kernel with its bias as a first column, which meets a row of ones."""
        pairs = zip(self.weights[::2], self.weights[1::2], strict=True)
        return scaled_layers([np.vstack([bias, kernel]).T for kernel, bias in pairs], self.activation)

    def _add_activated(self, sums: Array, hidden: Array) -> None:
        change = np.empty_like(sums)
        activate(self.activation, sums, change)
        hidden += change

    def _last_hidden(self, features: Array, strengths: Array) -> Array:
        """A row of ones and then the last layer's units, indexed [unit, storey, structure]."""
        width = len(self.weights[1])
        shared = width // SHARED_PARTS
        # A layer's inputs for each storey: a one, the storey's own units, some of both neighbours', and its weight.
        own = 1 + width + 2 * shared + 1
        state = np.zeros((own, *strengths.shape), features.dtype)
        state[0] = 1
        hidden = state[1 : 1 + width]
        above = state[1 + width : 1 + width + shared]
        below = state[1 + width + shared : -1]
        weights = state[-1]
        sums = np.empty_like(hidden)
        flat_sums = sums.reshape(width, -1)

        first = self._layers[0]
        np.matmul(first[:, 1:], features.transpose(1, 0, 2), out=sums.transpose(1, 0, 2))  # a reshape would copy
        flat_sums += first[:, :1]
        self._add_activated(sums, hidden)
        for layer in self._layers[1:-1]:
            above[:, :-1] = hidden[:shared, 1:]
            below[:, 1:] = hidden[:shared, :-1]
            weights[:] = _weakest_weights(strengths + STRENGTH_GAIN * hidden[-1])
            of_weakest = _weighted_mean(hidden[shared : 2 * shared], weights)
            of_structure = np.vstack([_storey_mean(hidden[2 * shared : 3 * shared]), of_weakest])
            np.matmul(layer[:, :own], state.reshape(own, -1), out=flat_sums)
            sums += (layer[:, own:] @ of_structure)[:, None]
            self._add_activated(sums, hidden)
        return state[: 1 + width]

    def _read(self, features: Array, estimates: Array) -> Reading:
        ts = np.array(self.pooling, dtype=np.float32)  # with NaN for None
        is_pooled = abs(ts) > 0
        is_mean = ts == OF_WEAKEST
        is_choice = np.isnan(ts)
        hidden = self._last_hidden(features, estimates[0])
        corrections = (self._layers[-1] @ hidden.reshape(len(hidden), -1)).reshape(estimates.shape)
        corrections[is_choice] *= CHOICE_GAIN
        values = estimates + corrections
        weights = _weakest_weights(values[0])
        outputs = np.empty_like(values[:, 0])
        outputs[is_pooled] = _pooled(values[is_pooled], ts[is_pooled])
        outputs[is_mean] = _weighted_mean(values[is_mean], weights)
        logits = values[is_choice]
        outputs[is_choice] = logits.argmax(axis=1) + 1
        units = np.vstack([_weighted_mean(hidden[1:], weights), _storey_mean(hidden[1:])])
        doubts = [_rivals(logits), _rivals(-values[:1] / _RIVAL_WITHIN), _weighted_mean(corrections[:1], weights)]
        return Reading(outputs, units, np.vstack(doubts))

    def read(self, blocks: Sequence[StoreyBlock], projection: Array | None = None) -> Reading:
        """The outputs, with what tells how sure the network is of them.

        A `projection` is applied to the units as they arise, since all of them would take much memory.
        """
        count = sum(len(block.rows) for block in blocks)
        precision = blocks[0].features.dtype if blocks else np.float32
        units = self.unit_count if projection is None else len(projection)
        sizes = (len(self.pooling), units, self.pooling.count(None) + 2)
        by_block = Reading(*(np.empty((size, count), precision) for size in sizes))
        done = 0
        for _, features, estimates in blocks:
            step = max(_STOREYS_IN_CACHE // features.shape[1], 1)
            for start in range(0, features.shape[-1], step):
                part = self._read(features[..., start : start + step], estimates[..., start : start + step])
                if projection is not None:
                    part = part._replace(units=projection @ part.units)
                for whole, own in zip(by_block, part, strict=True):
                    whole[:, done : done + own.shape[1]] = own
                done += part.outputs.shape[1]
        places = np.argsort(np.concatenate([block.rows for block in blocks] or [np.arange(0)]))
        return Reading(*(whole.take(places, axis=1) for whole in by_block))

    def forward(self, blocks: Sequence[StoreyBlock], head: Array | None = None) -> Array:
        """Outputs by rows. `head` adds linear outputs on `last_hidden`."""
        if head is None:
            head = np.empty((0, self.unit_count + 1), dtype=np.float32)
        outputs, projected, _ = self.read(blocks, head[:, :-1])
        return np.vstack([outputs, projected + head[:, -1:]])

    def last_hidden(self, blocks: Sequence[StoreyBlock]) -> Array:
        return self.read(blocks).units
