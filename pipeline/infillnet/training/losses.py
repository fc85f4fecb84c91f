"""What each row costs a network. Like all that touches TensorFlow, it runs only in a child process."""

from collections.abc import Callable
from functools import partial
from typing import Any

import tensorflow as tf

from infillnet.support.arrays import Array
from infillnet.surrogate.storey_network import SUM
from infillnet.training.storey_data import StoreyData
from infillnet.training.training_data import FAR, TrainingData

_SQUARED_BELOW = 0.003
"""Relative errors below this count by their square, larger ones by their size."""
_CHOICE_SHARPNESS = 100.0
"""A storey whose value is 1 % below the largest counts 1/e as much."""
_OF_SHARES = 0.5  # each error of a share stands twice, since they add up to 1
_OF_ENTROPY = 0.25  # of each class, so that a class target weighs about as much as a number
_NEVER_LARGEST = -1e3  # in the place of a storey's value that is not known
_OVERTAKING_FACTOR = 30  # on the weight of a part that would govern by mistake, up to 1

Losses = Callable[[Any, list[Any]], Any]
"""From a model and some rows of one of the data's parts to the loss of each row."""
Pooling = tuple[float | None, ...]


def _sizes(errors: Any) -> Any:
    """The absolute value, rounded off near zero."""
    return tf.sqrt(tf.square(errors) + _SQUARED_BELOW**2) - _SQUARED_BELOW


def _costs_in_storeys(own: Any, true: Any, poolings: Pooling) -> Any:
    """From each storey's predicted and true values, by [row, storey, quantity], to a cost for each quantity.

    A sum costs the errors of its shares, and a maximum those of its storeys, each by its size. The choice of the
    largest costs its entropy, in which a storey that is nearly the largest counts as nearly right.
    """
    is_sum = [pooling == SUM for pooling in poolings]
    is_choice = [pooling is None for pooling in poolings]
    is_known = tf.math.is_finite(true)
    known = tf.where(is_known, true, _NEVER_LARGEST)
    log_shares = own - tf.reduce_logsumexp(own, axis=1, keepdims=True)
    errors = tf.where(is_known, tf.where(is_sum, tf.exp(log_shares), own) - known, 0.0)
    sharpness = [_CHOICE_SHARPNESS if chooses else 1.0 for chooses in is_choice]
    true_shares = tf.where(is_known, tf.nn.softmax(sharpness * known, axis=1), 0.0)
    costs = tf.where(is_choice, -log_shares, _sizes(errors))
    return tf.reduce_sum(tf.where(is_sum, _OF_SHARES, true_shares) * costs, axis=1)


def _storey_losses(pooling: Pooling, listed: list[int], model: Any, columns: list[Any]) -> Any:
    """A number costs its error, and the choice of a storey its entropy. Each storey's own values cost too."""
    features, wanted, weights, true_by_storey = columns
    pooled, by_storey = model(features)
    is_number = [rule is not None for rule in pooling]
    losses = tf.reduce_sum(tf.where(is_number, weights * _sizes(pooled - wanted), 0.0), axis=1)
    for position, rule in enumerate(pooling):
        if rule is None and position not in listed:
            logits = by_storey[..., position]
            is_chosen = tf.one_hot(tf.cast(wanted[:, position], tf.int32) - 1, logits.shape[1])
            losses -= weights[:, position] * tf.reduce_sum(is_chosen * tf.nn.log_softmax(logits), axis=1)
    own = tf.stack([by_storey[..., position] for position in listed], axis=-1)
    costs = _costs_in_storeys(own, true_by_storey, tuple(pooling[position] for position in listed))
    return losses + tf.reduce_sum(tf.gather(weights, listed, axis=1) * costs, axis=1)


def _plain_losses(units: Array, directions: Array, are_logits: Array, model: Any, columns: list[Any]) -> Any:
    features, wanted, weights, gaps = columns
    outputs = model(features)
    errors = (outputs - wanted) * units
    away = errors * directions
    errors = tf.where((gaps >= FAR) & (away > 0), 0.0, errors)
    # A part that would govern by mistake costs in full, however little it weighs otherwise.
    overtaking = tf.where(gaps > 0, tf.nn.relu(-away - gaps), 0.0) * tf.minimum(_OVERTAKING_FACTOR * weights, 1.0)
    costs = _sizes(errors)
    if are_logits.any():
        costs = tf.where(are_logits, _OF_ENTROPY * tf.nn.sigmoid_cross_entropy_with_logits(wanted, outputs), costs)
    return tf.reduce_sum(weights * costs + overtaking, axis=1)


def _quantile_losses(quantiles: Array, model: Any, columns: list[Any]) -> Any:
    """The pinball loss, which is least where that share of the wanted values lies below the output."""
    features, wanted, weights, _ = columns
    errors = model(features) - wanted
    return tf.reduce_sum(weights * tf.maximum(-quantiles * errors, (1 - quantiles) * errors), axis=1)


def losses_of(data: TrainingData | StoreyData) -> Losses:
    """It holds none of the rows, since TensorFlow keeps a compiled function for good."""
    if isinstance(data, StoreyData):
        return partial(_storey_losses, data.pooling, data.listed)
    if data.quantiles is not None:
        return partial(_quantile_losses, data.quantiles)
    assert data.are_logits is not None
    return partial(_plain_losses, data.units, data.directions, data.are_logits)
