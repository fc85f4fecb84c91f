"""From input columns to what the network sees, and from what it gives to result columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.classes import class_results
from infillnet.surrogate.domain import nearest_distance
from infillnet.surrogate.features.catalogue import FEATURE_SETS
from infillnet.surrogate.network import Network

_FARTHEST = 6.0  # standard deviations; a rare feature must not swamp the others
_FINEST_SINGLE_SHARE = 1e-4  # of a mean; single precision keeps three digits of so small a spread
_SINGLE_SIZES = (1e-30, 1e30)
_GATE_WITHIN = 0.005  # of a utilisation of 1. Across this a result moves over from one part to another, without a jump


@dataclass(frozen=True)
class Scaling:
    """The mean and spread that standardise each quantity."""

    mean: Array
    spread: Array

    def to_json(self) -> dict[str, list[float]]:
        return {"mean": self.mean.ravel().tolist(), "spread": self.spread.ravel().tolist()}

    @classmethod
    def of(cls, mean: Any, spread: Any) -> "Scaling":
        """In single precision, which is quicker, unless that would lose a spread."""
        mean = np.array(mean, dtype=float).reshape(-1, 1)
        spread = np.array(spread, dtype=float).reshape(-1, 1)
        least, most = _SINGLE_SIZES
        is_kept = (spread > np.maximum(_FINEST_SINGLE_SHARE * abs(mean), least)) & (spread < most)
        precision = np.float32 if is_kept.all() else np.float64
        return cls(mean.astype(precision), spread.astype(precision))


@dataclass(frozen=True)
class Encoding:
    """The way from a schema's inputs to a network's, and from its outputs back to the targets."""

    schema: Schema
    constants: dict[str, Any]
    features: Scaling
    outputs: Scaling

    def raw(self, frames: FrameTable) -> tuple[Array, Array]:
        """The features before scaling, and the log of the scale of each learned quantity; both by rows."""
        feature_set = FEATURE_SETS[self.schema.features]
        with np.errstate(all="ignore"):  # far outside the domain a feature may not exist
            features, scales = feature_set.compute(feature_set.view(frames, self.schema), self.constants)
        zeros = np.zeros(len(frames), dtype=np.float32)
        offsets = [scales.get(name, zeros) for name in self.schema.learned]
        return np.array(features, dtype=feature_set.precision), np.array(offsets, dtype=feature_set.precision)

    def encode(self, frames: FrameTable) -> tuple[Any, Array]:
        """What the network takes, and what is added to its outputs."""
        features, offsets = self.raw(frames)
        features -= self.features.mean
        features /= self.features.spread
        if FEATURE_SETS[self.schema.features].takes_lists:
            features = np.clip(np.nan_to_num(features), -_FARTHEST, _FARTHEST)
        with np.errstate(over="ignore"):  # far outside the domain
            return features.astype(np.float32, copy=False), offsets

    def distance(self, features: Any, anchors: Array) -> Array:
        """How unlike the training rows each row is: its distance from the nearest anchor, which is such a row."""
        return nearest_distance(features.T, anchors)

    def network(self, weights: Sequence[Array], activation: str) -> Any:
        """The kind of network that takes this encoding."""
        return Network(tuple(weights), activation)

    def decode(self, outputs: Array, offsets: Array) -> dict[str, Array]:
        """The learned targets and the earliest of some, from the network's outputs. A label is its position."""
        learned = outputs * self.outputs.spread + self.outputs.mean + offsets
        results: dict[str, Array] = {}
        start = 0
        for target in self.schema.targets:
            parts = learned[start : start + len(target.learned)]
            start += len(target.learned)
            if target.rule == "earliest":
                results[target.name] = _earliest(target, results)
            elif target.rule == "class":
                results |= class_results(target, parts)
            elif target.rule in ("minimum", "maximum"):
                results[target.label_column], governing = extreme_of(parts, is_least=target.rule == "minimum")
                results[target.name] = _combine(target, governing[None].astype(float), results)
            elif target.learned:
                results[target.name] = _combine(target, parts.astype(float), results)
        return results


def extreme_of(parts: Array, is_least: bool) -> tuple[Array, Array]:
    """For each row, the position and the value of the least or of the greatest part."""
    return (parts.argmin(axis=0), parts.min(axis=0)) if is_least else (parts.argmax(axis=0), parts.max(axis=0))


def _earliest(target: Target, earlier: Values) -> Array:
    """The smallest of a target's parts that happen. The first always does."""
    least = earlier[target.parts[0]]
    for part, gate in zip(target.parts[1:], target.gates[1:], strict=True):
        happens = (1 + np.tanh((earlier[gate] - 1) / _GATE_WITHIN)) / 2 if gate else 1.0
        least = least - happens * np.maximum(least - earlier[part], 0)
    return least


def _combine(target: Target, parts: Array, earlier: Values) -> Array:
    """A target's value from its one part, or from the coefficients of its series in an `earlier` target."""
    values = np.exp(parts) if target.logarithmic else parts
    if target.rule != "series":
        return values[0]
    total: Any = 0.0
    for power in reversed(range(len(target.parts))):
        total = (total + values[power]) * earlier[target.of]
    return total
