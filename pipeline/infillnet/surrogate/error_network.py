"""A second, small network that tells how far a storey network may be off for each structure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.network import Network
from infillnet.surrogate.storey_network import Reading

ERROR_ACTIVATION: Final = "silu"
_NEAR_THRESHOLD = (0.04, 0.15)  # as logarithms
_LARGEST_LOG_ERROR = 1.0


def _nearness(schema: Schema, results: Values) -> Iterator[Array]:
    """How near each result is to a jump: a utilisation to its threshold, and each part to taking over."""
    for target in schema.targets:
        if target.threshold is not None and target.logarithmic:
            beyond = np.log(results[target.name] / target.threshold)
            yield beyond.clip(-1, 1)
            yield from (1 / (1 + (beyond / near) ** 2) for near in _NEAR_THRESHOLD)
        if target.rule == "earliest":
            first, *others = target.parts
            yield from (np.log(results[part] / results[first]).clip(-1.5, 0.5) for part in others)


def predictors_of(schema: Schema, reading: Reading, results: Values) -> Array:
    """What the error network sees, by rows. Stored models have learned it as it is."""
    return np.vstack([reading.units, reading.doubts, *_nearness(schema, results)], dtype=np.float32)


@dataclass(frozen=True)
class ErrorNetwork:
    """Its outputs are the logs of errors: one for each target with an interval, and last a rare error of the first."""

    network: Network
    most_rare_error: float
    """A structure whose rare error is larger lies outside the domain."""

    def after_projection(self, units: int) -> tuple[Array, "ErrorNetwork"]:
        """What its first layer makes of a storey network's units, and the same network for units so projected."""
        kernel, *others = self.network.weights
        passing_on = np.vstack([np.eye(kernel.shape[1], dtype=kernel.dtype), kernel[units:]])
        return kernel[:units].T, replace(self, network=replace(self.network, weights=(passing_on, *others)))

    def errors(self, predictors: Array) -> tuple[Array, Array]:
        """The usual errors, indexed [target, row], and the rare one of each row."""
        errors = np.exp(self.network.forward(predictors).clip(max=_LARGEST_LOG_ERROR), dtype=float)
        return errors[:-1], errors[-1]
