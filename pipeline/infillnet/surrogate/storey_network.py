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
from infillnet.surrogate.network import activate, activation_scale

# Storeys are pooled as t*log(sum(exp(value/t))). The values are logarithms, so each t gives another rule.
SUM, RECIPROCAL_SUM, LEAST, MOST = 1.0, -1.0, -0.02, 0.05
OF_WEAKEST = 0.0
"""In place of a t: the mean over the storeys, each weighted by how nearly it is the weakest."""
WEAKEST_WITHIN = 0.06
"""A storey whose strength is this much higher, as a logarithm, weighs 1/e as much."""
CHOICE_GAIN = 8.0
"""Choosing between two storeys takes large outputs, which training would reach only slowly."""
SHARED_PARTS = 4
"""One in so many of a layer's units is passed to other storeys."""
_STOREYS_IN_CACHE = 2000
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


def _softmax(logits: Array) -> Array:
    weights = np.exp(np.maximum(logits - logits.max(axis=0), _NEGLIGIBLE_LOG))
    return weights / weights.sum(axis=0)


def _storey_mean(units: Array) -> Array:
    storeys = units.shape[1]
    return np.full(storeys, 1 / storeys, dtype=np.float32) @ units  # faster than `mean`


@dataclass(frozen=True)
class StoreyNetwork:
    """The weights of the network, and how each of its outputs is pooled."""

    weights: tuple[Array, ...]
    """Kernel and bias of each layer in turn, as Keras holds them."""
    activation: str
    pooling: tuple[float | None, ...]
    """For each learned quantity its t, or None where the quantity is the choice of a storey."""

    @cached_property
    def _width(self) -> int:
        return len(self.weights[1])

    @cached_property
    def _layers(self) -> list[Array]:
        """Each kernel with its bias as a first column, which meets a row of ones."""
        kernels, biases, scale = self.weights[::2], self.weights[1::2], activation_scale(self.activation)
        layers = [np.vstack([bias, kernel]).T for kernel, bias in zip(kernels, biases, strict=True)]
        scaled = [scale * layer for layer in layers[:-1]] + layers[-1:]
        return [np.ascontiguousarray(layer, dtype=np.float32) for layer in scaled]

    def _add_activated(self, sums: Array, hidden: Array) -> None:
        change = np.empty_like(sums)
        activate(self.activation, sums, change)
        hidden += change

    def _last_hidden(self, features: Array, strengths: Array) -> Array:
        """A row of ones and then the last layer's units, indexed [unit, storey, structure]."""
        width, shared, (storeys, count) = self._width, self._width // SHARED_PARTS, strengths.shape
        own = 1 + width + 2 * shared + 1  # the ones, the units, both neighbours' and the storey's weight
        state, sums = np.zeros((own, storeys, count), np.float32), np.empty((width, storeys, count), np.float32)
        state[0] = 1
        hidden, above, below = state[1 : 1 + width], state[1 + width :][:shared], state[1 + width + shared : -1]
        flat_sums, (first, *mixing, _) = sums.reshape(width, -1), self._layers
        np.matmul(first[:, 1:], features.transpose(1, 0, 2), out=sums.transpose(1, 0, 2))  # a reshape would copy
        flat_sums += first[:, :1]
        self._add_activated(sums, hidden)
        for layer in mixing:
            above[:, :-1], below[:, 1:] = hidden[:shared, 1:], hidden[:shared, :-1]
            state[-1] = _softmax(-(strengths + 0.25 * hidden[-1]) / WEAKEST_WITHIN)
            of_weakest = np.einsum("usm,sm->um", hidden[shared : 2 * shared], state[-1])
            of_structure = np.vstack([_storey_mean(hidden[2 * shared : 3 * shared]), of_weakest])
            np.matmul(layer[:, :own], state.reshape(own, -1), out=flat_sums)
            sums += (layer[:, own:] @ of_structure)[:, None]
            self._add_activated(sums, hidden)
        return state[: 1 + width]

    @cached_property
    def _by_rule(self) -> tuple[Array, Array, Array, Array]:
        """The positions of the quantities that have a t, their ts, and the positions of the means and the choices."""
        ts = np.array([np.nan if t is None else t for t in self.pooling], dtype=np.float32)
        pooled = np.flatnonzero(abs(ts) > 0)
        return pooled, ts[pooled, None], np.flatnonzero(ts == OF_WEAKEST), np.flatnonzero(np.isnan(ts))

    def _outputs(self, features: Array, estimates: Array, head: Array | None) -> Array:
        hidden = self._last_hidden(features, estimates[0])
        corrections = (self._layers[-1] @ hidden.reshape(len(hidden), -1)).reshape(estimates.shape)
        pooled, ts, means, choices = self._by_rule
        corrections[choices] *= CHOICE_GAIN
        values, outputs = estimates + corrections, np.empty(estimates.shape[::2], dtype=np.float32)
        weights, scaled = _softmax(-values[0] / WEAKEST_WITHIN), values[pooled] / ts[:, None]
        most = scaled.max(axis=1)
        outputs[pooled] = ts * (most + np.log(np.exp(np.maximum(scaled - most[:, None], _NEGLIGIBLE_LOG)).sum(axis=1)))
        outputs[means] = np.einsum("qsm,sm->qm", values[means], weights)
        outputs[choices] = values[choices].argmax(axis=1) + 1
        if head is None:
            return outputs
        summary = np.vstack([np.einsum("usm,sm->um", hidden[1:], weights), _storey_mean(hidden[1:]), hidden[:1, 0]])
        return np.vstack([outputs, head @ summary])

    def forward(self, blocks: Sequence[StoreyBlock], head: Array | None = None) -> Array:
        """Outputs by rows. `head` adds linear outputs on the last layer's state in the weakest and the mean storey."""
        extra = 0 if head is None else len(head)
        outputs = np.empty((len(self.pooling) + extra, sum(len(block.rows) for block in blocks)), dtype=np.float32)
        for rows, features, estimates in blocks:
            step = max(_STOREYS_IN_CACHE // features.shape[1], 1)
            for start in range(0, len(rows), step):
                part = slice(start, start + step)
                outputs[:, rows[part]] = self._outputs(features[..., part], estimates[..., part], head)
        return outputs

    def last_hidden(self, blocks: Sequence[StoreyBlock]) -> Array:
        return self.forward(blocks, np.eye(2 * self._width, 2 * self._width + 1, dtype=np.float32))[len(self.pooling) :]
