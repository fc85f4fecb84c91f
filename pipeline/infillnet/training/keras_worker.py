"""Everything that touches TensorFlow. It runs only in a child process; see `fitting.py` for the other side."""

import gc
import math
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from infillnet.support.arrays import Array
from infillnet.training.settings import STEPS_PER_CALL, Hyperparameters
from infillnet.training.soap import Soap
from infillnet.training.storey_keras import storey_network
from infillnet.training.training_data import FAR, TrainingData

_SQUARED_BELOW = 0.003
"""Relative errors below this count by their square, larger ones by their size."""
_WARM_UP_SHARE = 0.02
_ROWS_SCORED_AT_ONCE = 16_384
_CHOICE_SHARPNESS = 100.0
"""A storey whose value is 1 % below the largest counts 1/e as much."""
_NEVER_LARGEST = -1e3  # in the place of a storey's value that is not known
_OVERTAKING_FACTOR = 30  # on the weight of a part that would govern by mistake, up to 1
_PUBLISHED_PATIENCE = 3  # epochs


def _published_network(inputs: int, outputs: int) -> Any:
    """The network of Nica (2023), figure 128."""

    def layer(units: int, **extra: Any) -> Any:
        return keras.layers.Dense(units, "relu", kernel_initializer="random_normal", **extra)

    regularised = layer(32, kernel_regularizer=keras.regularizers.L2(0.01))
    return keras.Sequential([keras.Input((inputs,)), layer(32), regularised, layer(outputs)])


def _network(data: TrainingData, chosen: Hyperparameters) -> Any:
    if not data.pooling:
        hidden = [keras.layers.Dense(chosen.width, chosen.activation) for _ in range(chosen.layers)]
        output = keras.layers.Dense(data.wanted.shape[1])
        return keras.Sequential([keras.Input(data.features.shape[1:]), *hidden, output])
    _, storeys, inputs = data.features.shape
    return storey_network(storeys, inputs - 1 - len(data.pooling), data.pooling, chosen)


def _sizes(errors: Any) -> Any:
    """The absolute value, rounded off near zero."""
    return tf.sqrt(tf.square(errors) + _SQUARED_BELOW**2) - _SQUARED_BELOW


def _storey_losses(model: Any, columns: list[Any], data: TrainingData) -> Any:
    """A number costs its error, also in each storey where that is known. The choice of a storey costs its entropy.

    Where the storeys' values are known, one that is nearly the largest counts as nearly right.
    """
    features, wanted, weights, true_by_storey = columns
    pooled, by_storey = model(features)
    is_known = tf.math.is_finite(true_by_storey)
    known = tf.where(is_known, true_by_storey, _NEVER_LARGEST)
    known_storeys = tf.reduce_sum(tf.cast(is_known, tf.float32), axis=1)
    is_chosen = tf.one_hot(tf.cast(wanted, tf.int32) - 1, by_storey.shape[1], axis=1)
    chances = tf.where(known_storeys[:, None] > 0, tf.nn.softmax(_CHOICE_SHARPNESS * known, axis=1), is_chosen)
    entropies = tf.reduce_logsumexp(by_storey, axis=1) - tf.reduce_sum(chances * by_storey, axis=1)
    storey_errors = tf.where(is_known, by_storey - known, 0.0)
    in_storeys = tf.reduce_sum(_sizes(storey_errors), axis=1) / tf.maximum(known_storeys, 1)
    is_choice = [pooling is None for pooling in data.pooling]
    costs = tf.where(is_choice, entropies, _sizes(pooled - wanted) + in_storeys)
    return tf.reduce_sum(weights * costs, axis=1)


def _losses(model: Any, columns: list[Any], data: TrainingData) -> Any:
    """The loss of each row."""
    if data.pooling:
        return _storey_losses(model, columns, data)
    features, wanted, weights, gaps = columns
    errors = (model(features) - wanted) * data.units
    away = errors * data.directions
    errors = tf.where((gaps >= FAR) & (away > 0), 0.0, errors)
    # A part that would govern by mistake costs in full, however little it weighs otherwise.
    overtaking = tf.where(gaps > 0, tf.nn.relu(-away - gaps), 0.0) * tf.minimum(_OVERTAKING_FACTOR * weights, 1.0)
    return tf.reduce_sum(weights * _sizes(errors) + overtaking, axis=1)


class KerasWorker:
    """Fits one network at a time, as its parent process directs."""

    def __init__(self) -> None:
        # Layers this small gain nothing from threads, and one thread repeats its sums exactly.
        tf.config.set_visible_devices([], "GPU")
        tf.config.threading.set_intra_op_parallelism_threads(1)
        tf.config.threading.set_inter_op_parallelism_threads(1)

    def _reset(self, seed: int) -> None:
        vars(self).clear()  # all of it belongs to the last fit
        keras.backend.clear_session()
        gc.collect()
        keras.utils.set_random_seed(seed)

    def start(self, data: TrainingData, chosen: Hyperparameters, steps: int, seed: int) -> None:
        """Set up a new network and its optimiser, for a fit of so many steps."""
        self._reset(seed)
        self._seed = seed
        self._rows = len(data.features)
        self._batch_size = min(chosen.batch_size, self._rows)
        last = data.gaps if data.by_storey is None else data.by_storey
        self._columns = [tf.constant(array) for array in (data.features, data.wanted, data.weights, last)]
        model = _network(data, chosen)
        warm_up = int(_WARM_UP_SHARE * steps) + 1
        rate = keras.optimizers.schedules.CosineDecay(
            0.0, max(steps - warm_up, 1), warmup_target=chosen.learning_rate, warmup_steps=warm_up
        )
        optimizer = Soap(rate, weight_decay=chosen.weight_decay or None)
        optimizer.build(model.trainable_variables)

        @tf.function(jit_compile=True)
        def run(columns: list[Any], batches: Any) -> Any:
            """Many steps in one compiled call: `fit` would spend most of its time between them."""
            total = 0.0
            for rows in batches:
                with tf.GradientTape() as tape:
                    loss = tf.reduce_mean(_losses(model, [tf.gather(column, rows) for column in columns], data))
                optimizer.apply(tape.gradient(loss, model.trainable_variables), model.trainable_variables)
                total += loss
            return total

        self._model = model
        self._optimizer = optimizer
        self._run = run
        self._turn = tf.function(optimizer.turn)
        self._hard_rows = round(chosen.hard_share * self._batch_size)
        self._losses = tf.function(lambda columns: _losses(model, columns, data), jit_compile=True)

    def _chances_by_loss(self) -> Array:
        """For each row, a chance in proportion to its loss."""
        parts = []
        for start in range(0, self._rows, _ROWS_SCORED_AT_ONCE):
            columns = [column[start : start + _ROWS_SCORED_AT_ONCE] for column in self._columns]
            parts.append(self._losses(columns).numpy())
        losses = np.nan_to_num(np.concatenate(parts).astype(float), posinf=0)
        losses += np.finfo(np.float32).eps  # all may be zero
        return losses / losses.sum()

    def advance(self, steps: int) -> tuple[float, list[Array]]:
        """Train for so many steps. Returns their mean loss, and the weights after them."""
        random = np.random.default_rng([self._seed, int(self._optimizer.iterations.numpy())])
        needed = steps * self._batch_size
        order = np.concatenate([random.permutation(self._rows) for _ in range(math.ceil(needed / self._rows))])
        batches = order[:needed].reshape(steps, self._batch_size).astype(np.int32)
        if self._hard_rows:
            chances = self._chances_by_loss()
            batches[:, : self._hard_rows] = random.choice(self._rows, (steps, self._hard_rows), p=chances)
        total = 0.0
        for part in batches.reshape(-1, STEPS_PER_CALL, self._batch_size):
            total += float(self._run(self._columns, part))
            self._turn()
        return total / steps, self._model.get_weights()

    def _variables(self) -> list[Any]:
        return [*self._model.variables, *self._optimizer.variables]

    def state(self) -> list[Array]:
        """The weights and the optimiser's memory, for a checkpoint."""
        return [np.asarray(variable.numpy()) for variable in self._variables()]

    def restore(self, state: list[Array]) -> None:
        """Go on from a `state`, after `start`."""
        for variable, value in zip(self._variables(), state, strict=True):
            variable.assign(value)

    def fit_published(
        self, train: tuple[Array, Array], watched: tuple[Array, Array], epochs: int, seed: int
    ) -> tuple[list[Array], list[tuple[float, float]]]:
        """Full-batch Adam on the squared error, stopped after three epochs without gain on `watched`."""
        self._reset(seed)
        model = _published_network(train[0].shape[1], train[1].shape[1])
        self._model = model
        optimizer = keras.optimizers.Adam()
        optimizer.build(model.trainable_variables)

        def loss(rows: tuple[Array, Array]) -> Any:
            return tf.reduce_mean(tf.square(model(rows[0]) - rows[1])) + tf.add_n(model.losses)

        @tf.function
        def epoch() -> tuple[Any, Any]:
            with tf.GradientTape() as tape:
                value = loss(train)
            optimizer.apply(tape.gradient(value, model.trainable_variables), model.trainable_variables)
            return value, loss(watched)

        history: list[tuple[float, float]] = []
        best = 0
        while len(history) < epochs and len(history) - 1 - best < _PUBLISHED_PATIENCE:
            trained, seen = map(float, epoch())
            history.append((trained, seen))
            if seen < history[best][1]:
                best = len(history) - 1
        return model.get_weights(), history

    def save(self, path: Path) -> None:
        """Write the last network as a Keras file."""
        self._model.save(path)
