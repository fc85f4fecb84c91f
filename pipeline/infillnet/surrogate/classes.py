"""From a learner's logits to the probabilities of a target's classes."""

from collections.abc import Sequence

import numpy as np

from infillnet.structure.schema import Target
from infillnet.support.arrays import Array, Values

_LARGEST_LOGIT = 200.0  # so that no probability is 0, whose logarithm a calibration would need


def _results(target: Target, odds: Array) -> dict[str, Array]:
    """The likeliest class with its probability, and that of each class. `odds` is indexed [class, row]."""
    probabilities = odds / odds.sum(axis=0)
    likeliest = {
        target.name: probabilities.argmax(axis=0).astype(float),
        target.probability_column: probabilities.max(axis=0),
    }
    return likeliest | {name: probabilities[position] for position, name in enumerate(target.learned)}


def class_results(target: Target, logits: Array) -> dict[str, Array]:
    """Each class is learned against all others, so their chances are first scaled to add up to 1."""
    return _results(target, 1 / (1 + np.exp(-logits.astype(float).clip(-_LARGEST_LOGIT, _LARGEST_LOGIT))))


def probabilities_of(target: Target, results: Values) -> Array:
    """Indexed [class, row]."""
    return np.stack([results[name] for name in target.learned])


def is_of_class(target: Target, positions: Array) -> Array:
    """Whether each row is of each class, indexed [class, row]. A row without a class is of none."""
    return positions == np.arange(len(target.labels))[:, None]


def recalibrated(target: Target, results: Values, calibration: Sequence[float]) -> dict[str, Array]:
    """`calibration` is a power for all probabilities, and then the log of a factor on each."""
    power, *log_factors = calibration
    logs = power * np.log(probabilities_of(target, results)) + np.array(log_factors)[:, None]
    return _results(target, np.exp(logs - logs.max(axis=0)))
