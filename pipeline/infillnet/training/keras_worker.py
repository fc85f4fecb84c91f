"""Everything that touches TensorFlow. It runs only in a child process; see `fitting.py` for the other side."""

import gc
import math
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from infillnet.support.arrays import Array
from infillnet.training.losses import losses_of
from infillnet.training.settings import STEPS_PER_CALL, Hyperparameters
from infillnet.training.soap import Soap
from infillnet.training.storey_data import StoreyData
from infillnet.training.storey_keras import storey_network
from infillnet.training.training_data import TrainingData

_WARM_UP_SHARE = 0.02
_ROWS_SCORED_AT_ONCE = 16_384
_PUBLISHED_PATIENCE = 3  # epochs


def _published_network(inputs: int, outputs: int) -> Any:
    """The network of Nica (2023), figure 128."""

    def layer(units: int, **extra: Any) -> Any:
        return keras.layers.Dense(units, "relu", kernel_initializer="random_normal", **extra)

    regularised = layer(32, kernel_regularizer=keras.regularizers.L2(0.01))
    return keras.Sequential([keras.Input((inputs,)), layer(32), regularised, layer(outputs)])


def _network(data: TrainingData | StoreyData, chosen: Hyperparameters) -> Any:
    if isinstance(data, StoreyData):
        return storey_network(data.parts[0].features.shape[-1] - 1 - len(data.pooling), data.pooling, chosen)
    hidden = [keras.layers.Dense(chosen.width, chosen.activation) for _ in range(chosen.layers)]
    output = keras.layers.Dense(data.wanted.shape[1])
    return keras.Sequential([keras.Input(data.features.shape[1:]), *hidden, output])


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

    def start(self, data: TrainingData | StoreyData, chosen: Hyperparameters, steps: int, seed: int) -> None:
        """Set up a new network and its optimiser, for a fit of so many steps."""
        self._reset(seed)
        self._seed = seed
        self._parts = [list(part) for part in data.parts]
        rows = [len(part[0]) for part in data.parts]
        shares = [count / sum(rows) for count in rows]
        self._batch_sizes = [max(round(share * min(chosen.batch_size, sum(rows))), 1) for share in shares]
        self._hard_share = chosen.hard_share
        model = _network(data, chosen)
        warm_up = int(_WARM_UP_SHARE * steps) + 1
        rate = keras.optimizers.schedules.CosineDecay(
            0.0, max(steps - warm_up, 1), warmup_target=chosen.learning_rate, warmup_steps=warm_up
        )
        optimizer = Soap(rate, weight_decay=chosen.weight_decay or None)
        optimizer.build(model.trainable_variables)

        losses = losses_of(data)

        def mean_loss(batches: list[Any], step: Any) -> Any:
            return tf.reduce_mean(losses(model, [column[step] for column in batches]))

        @tf.function(jit_compile=True)
        def run(parts: list[list[Any]]) -> Any:
            """Many steps in one compiled call: `fit` would spend most of its time between them."""
            total = 0.0
            for step in tf.range(STEPS_PER_CALL):
                with tf.GradientTape() as tape:
                    loss = tf.add_n([share * mean_loss(own, step) for share, own in zip(shares, parts, strict=True)])
                optimizer.apply(tape.gradient(loss, model.trainable_variables), model.trainable_variables)
                total += loss
            return total

        self._model = model
        self._optimizer = optimizer
        self._run = run
        self._turn = tf.function(optimizer.turn)
        self._losses = tf.function(lambda columns: losses(model, columns), jit_compile=True)

    def _chances_by_loss(self, columns: list[Any]) -> Array:
        """For each row, a chance in proportion to its loss."""
        parts = []
        for start in range(0, len(columns[0]), _ROWS_SCORED_AT_ONCE):
            parts.append(self._losses([column[start : start + _ROWS_SCORED_AT_ONCE] for column in columns]).numpy())
        losses = np.nan_to_num(np.concatenate(parts).astype(float), posinf=0)
        losses += np.finfo(np.float32).eps  # all may be zero
        return losses / losses.sum()

    def _batches(self, columns: list[Any], size: int, steps: int, random: np.random.Generator) -> Array:
        """The rows of one part for each step, indexed [call, step, row]."""
        rows = len(columns[0])
        order = np.concatenate([random.permutation(rows) for _ in range(math.ceil(steps * size / rows))])
        batches = order[: steps * size].reshape(steps, size).astype(np.int32)
        if hard_rows := round(self._hard_share * size):
            batches[:, :hard_rows] = random.choice(rows, (steps, hard_rows), p=self._chances_by_loss(columns))
        return batches.reshape(-1, STEPS_PER_CALL, size)

    def advance(self, steps: int) -> tuple[float, list[Array]]:
        """Train for so many steps. Returns their mean loss, and the weights after them."""
        random = np.random.default_rng([self._seed, int(self._optimizer.iterations.numpy())])
        sizes = zip(self._parts, self._batch_sizes, strict=True)
        batches = [self._batches(columns, size, steps, random) for columns, size in sizes]
        total = 0.0
        for of_call in zip(*batches, strict=True):
            # Gathered here, since TensorFlow would take a copy of all rows.
            parts = [[column[rows] for column in part] for part, rows in zip(self._parts, of_call, strict=True)]
            total += float(self._run(parts))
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
