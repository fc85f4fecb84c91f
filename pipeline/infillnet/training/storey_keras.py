"""The network of `surrogate/storey_network.py` in Keras. It runs only in a child process."""

from collections.abc import Sequence
from typing import Any

import keras
import numpy as np
from keras import ops

from infillnet.surrogate.storey_network import CHOICE_GAIN, OF_WEAKEST, SHARED_PARTS, STRENGTH_GAIN, WEAKEST_WITHIN
from infillnet.training.settings import Hyperparameters

_ABSENT = -1e4  # a logarithm that gives no weight to a storey that a structure lacks


def _over_storeys(values: Any, weights: Any) -> Any:
    return ops.sum(values * weights, axis=1, keepdims=True)


def storey_network(features: int, pooling: Sequence[float | None], chosen: Hyperparameters) -> Any:
    """Its input holds, for each storey: a 1 if the structure has that storey, the features, and the hand estimates.

    It gives the pooled quantities, and each storey's own values, which are the logits of a choice.
    """
    given = keras.Input((None, 1 + features + len(pooling)))
    present = given[:, :, :1]
    estimates = given[:, :, 1 + features :]
    absent = (1.0 - present) * _ABSENT
    shared = chosen.width // SHARED_PARTS

    def weakest(strengths: Any) -> Any:
        """How nearly each storey is the weakest."""
        return ops.softmax(absent - strengths / WEAKEST_WITHIN, axis=1)

    hidden = keras.layers.Dense(chosen.width, chosen.activation)(given[:, :, 1 : 1 + features])
    for _ in range(chosen.layers - 1):
        passed = hidden[:, :, :shared] * present
        weights = weakest(estimates[:, :, :1] + STRENGTH_GAIN * hidden[:, :, -1:])
        above = ops.pad(passed[:, 1:], ((0, 0), (0, 1), (0, 0)))
        below = ops.pad(passed[:, :-1], ((0, 0), (1, 0), (0, 0)))
        mean = _over_storeys(hidden[:, :, 2 * shared : 3 * shared], present) / ops.sum(present, axis=1, keepdims=True)
        of_weakest = _over_storeys(hidden[:, :, shared : 2 * shared], weights)
        of_structure = ops.concatenate([mean, of_weakest], axis=-1)
        seen = ops.concatenate([hidden, above, below, weights, of_structure * present], axis=-1)
        hidden = hidden + keras.layers.Dense(chosen.width, chosen.activation)(seen)
    gains = np.array([CHOICE_GAIN if t is None else 1.0 for t in pooling], dtype=np.float32)
    values = estimates + keras.layers.Dense(len(pooling), kernel_initializer="zeros")(hidden) * gains
    ts = np.array([1.0 if t in (None, OF_WEAKEST) else t for t in pooling], dtype=np.float32)
    is_mean = np.array([t == OF_WEAKEST for t in pooling], dtype=np.float32)
    pooled = ops.logsumexp(values / ts + absent, axis=1) * ts
    means = ops.sum(values * weakest(values[:, :, :1]), axis=1)
    return keras.Model(given, [means * is_mean + pooled * (1 - is_mean), values + absent])
