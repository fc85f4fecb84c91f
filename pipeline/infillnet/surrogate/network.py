"""A dense network's forward pass in NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.support.arrays import Array

ACTIVATIONS = ("silu", "tanh", "relu")
_ROWS_IN_CACHE = 1024


def scaled_layers(layers: Sequence[Array], activation: str) -> list[Array]:
    """The layers in single precision, with the factor on the hidden ones that `activate` expects.

    silu(x) = h*(1 + tanh(h)) with h = x/2, and NumPy's tanh is much faster than its exp and division.
    """
    scale = 0.5 if activation == "silu" else 1.0
    scaled = [*(scale * layer for layer in layers[:-1]), layers[-1]]
    return [np.ascontiguousarray(layer, dtype=np.float32) for layer in scaled]


def activate(activation: str, sums: Array, result: Array) -> None:
    """Write a hidden layer's units into `result`. The sums must come from `scaled_layers`."""
    if activation == "relu":
        np.maximum(sums, 0, out=result)
        return
    np.tanh(sums, out=result)
    if activation == "silu":
        result *= sums
        result += sums


@dataclass(frozen=True)
class Network:
    """The weights of a dense network."""

    weights: tuple[Array, ...]
    """Kernel and bias of each layer in turn, as Keras holds them."""
    activation: str
    rectified_output: bool = False

    @cached_property
    def _layers(self) -> list[Array]:
        """Each kernel with its bias as a last column, which meets a row of ones."""
        layers = [np.vstack(self.weights[i : i + 2]).T for i in range(0, len(self.weights), 2)]
        return scaled_layers(layers, self.activation)

    def forward(self, features: Array, head: Array | None = None) -> Array:
        """Outputs by rows, from features by rows. `head` adds linear outputs on the last hidden layer."""
        *hidden, last = self._layers
        top = last if head is None else np.vstack([last, head])
        count = features.shape[1]
        outputs = np.empty((len(top), count), dtype=np.float32)
        width = 0
        for start in range(0, count, _ROWS_IN_CACHE):
            block = features[:, start : start + _ROWS_IN_CACHE]
            if block.shape[1] != width:  # blocks of one width share their buffers
                width = block.shape[1]
                states = [np.ones((layer.shape[1], width), dtype=np.float32) for layer in self._layers]
                sums = np.empty((max(map(len, hidden)), width), dtype=np.float32)
            states[0][:-1] = block
            for layer, state, following in zip(hidden, states, states[1:], strict=False):
                own_sums = np.matmul(layer, state, out=sums[: len(layer)])
                activate(self.activation, own_sums, following[:-1])
            outputs[:, start : start + width] = top @ states[-1]
        if self.rectified_output:
            np.maximum(outputs[: len(last)], 0, out=outputs[: len(last)])
        return outputs

    def last_hidden(self, features: Array) -> Array:
        """The units of the last hidden layer, by rows."""
        outputs, inputs = self._layers[-1].shape
        return self.forward(features, np.eye(inputs - 1, inputs, dtype=np.float32))[outputs:]
