"""Fitting one network in a TensorFlow child process, round by round, with checkpoints."""

import contextlib
import json
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from infillnet.processes.child import Child
from infillnet.processes.renewed_child import RenewedChild
from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values, length_of
from infillnet.support.files import replacing
from infillnet.surrogate.classes import is_of_class, probabilities_of
from infillnet.surrogate.encoding import Encoding, Scaling
from infillnet.surrogate.features.catalogue import FEATURE_SETS
from infillnet.surrogate.model import Surrogate, error_of
from infillnet.surrogate.network import Network
from infillnet.surrogate.storey_encoding import StoreyEncoding
from infillnet.training.processes import KerasProcess, spare_process
from infillnet.training.settings import STEPS_PER_CALL, Hyperparameters
from infillnet.training.storey_data import StoreyData, storey_data_of
from infillnet.training.training_data import TrainingData, fit_encoding, scaling_of, training_data_of

_CHECKPOINT_EVERY_S = 5
_LONGEST_ROUND = 2500  # steps
_EPOCHS_PER_POINT = 50  # of the published network's curve


class CurvePoint(NamedTuple):
    step: int
    training_loss: float
    validation_score: float


@dataclass(frozen=True)
class Fit:
    model: Surrogate
    curve: list[CurvePoint]


def _errors_in(target: Target, model: Surrogate, predicted: Values, true: Array) -> Array:
    """Relative, or in standard deviations where a target is not a log. That of a class is half its Brier score."""
    if target.rule == "class":
        return ((probabilities_of(target, predicted) - is_of_class(target, true)) ** 2).sum(axis=0) / 2
    errors = error_of(target, predicted[target.name], true)
    if target.logarithmic:
        return errors
    spreads = dict(zip(model.schema.learned, model.encoding.outputs.spread.ravel().tolist(), strict=True))
    return errors / (spreads.get(target.name) or np.nanstd(true) or 1.0)


def score(model: Surrogate, rows: Values) -> float:
    """The weighted mean error over all targets."""
    predicted, _ = model.estimate(frames_in(rows))
    errors = []
    weights = []
    for target in model.schema.targets:
        known = rows[target.name] > 0 if target.logarithmic else np.isfinite(rows[target.name])
        if known.any():
            errors.append(_errors_in(target, model, predicted, rows[target.name])[known].mean())
            weights.append(target.weight)
    return float(np.average(errors, weights=weights)) if errors else math.nan


class TrainingTask:
    """Training rows, prepared once for any number of fits."""

    def __init__(self, schema: Schema, train: Values, validation: Values, base: Surrogate | None = None) -> None:
        self.encoding = fit_encoding(schema, train, base)
        self.data: TrainingData | StoreyData
        if isinstance(self.encoding, StoreyEncoding):
            self.data = storey_data_of(self.encoding, train)
        else:
            self.data = training_data_of(self.encoding, train)
        self.validation = validation


class Trainer:
    """Borrows a TensorFlow process for a `with` block. It is started when it is first needed."""

    def __enter__(self) -> "Trainer":
        self._loan = contextlib.ExitStack()
        self._loan.enter_context(spare_process.keeping())
        borrowed = spare_process.borrowed(lambda: RenewedChild(KerasProcess, KerasProcess.most_fits))
        self._renewed = self._loan.enter_context(borrowed)
        return self

    def __exit__(self, *error: Any) -> None:
        self._loan.__exit__(*error)

    def _ready_process(self) -> Child:
        """A process for one more fit."""
        self._process = self._renewed.started()
        return self._process

    def fit(
        self,
        task: TrainingTask,
        chosen: Hyperparameters,
        steps: int,
        seed: int,
        rounds: int = 40,
        on_round: Callable[[CurvePoint, int], None] = lambda point, steps: None,
        checkpoint: Path | None = None,
    ) -> Fit:
        """Fit a network, scoring it after each round. `steps` is rounded up to whole rounds of compiled calls."""
        calls_per_round = math.ceil(steps / rounds / STEPS_PER_CALL)
        per_round = min(STEPS_PER_CALL * calls_per_round, _LONGEST_ROUND)
        steps = per_round * math.ceil(steps / per_round)
        child = self._ready_process()
        child.call("start", task.data, chosen, steps, seed)
        curve = _resume(child, checkpoint)
        saved_at = time.monotonic()
        for step in range(per_round * (len(curve) + 1), steps + 1, per_round):
            loss, weights = child.call("advance", per_round)
            model = Surrogate(task.encoding, task.encoding.network(weights, chosen.activation))
            validation_score = score(model, task.validation) if length_of(task.validation) else math.nan
            curve.append(CurvePoint(step, loss, validation_score))
            if checkpoint and step < steps and time.monotonic() - saved_at > _CHECKPOINT_EVERY_S:
                with replacing(checkpoint) as scratch:
                    np.savez(scratch, json.dumps(curve), *child.call("state"))
                saved_at = time.monotonic()
            on_round(curve[-1], steps)
        return Fit(model, curve)

    def weights_for(self, data: TrainingData, chosen: Hyperparameters, steps: int, seed: int) -> list[Array]:
        """Fit a bare network in one round."""
        steps = STEPS_PER_CALL * math.ceil(steps / STEPS_PER_CALL)
        child = self._ready_process()
        child.call("start", data, chosen, steps, seed)
        weights: list[Array] = child.call("advance", steps)[1]
        return weights

    def fit_published(self, schema: Schema, train: Values, test: Values, epochs: int, seed: int) -> Fit:
        """The thesis's network with its two leaks: the scaler sees all rows, and training stops on the test rows."""
        targets = (
            replace(target, rule="direct", parts=(), label_column="", labels=(), logarithmic=False)
            for target in schema.main_targets
        )
        schema = replace(schema, targets=tuple(targets), features="nica2023/1")
        constants = FEATURE_SETS[schema.features].constants_for(schema, train)
        unscaled = Scaling.of([0.0] * len(schema.targets), [1.0] * len(schema.targets))
        encoding = Encoding(schema, constants, unscaled, unscaled)
        features = np.hstack([encoding.raw(frames_in(rows))[0] for rows in (train, test)])
        encoding = replace(encoding, features=scaling_of(features))

        def pair(rows: Values) -> tuple[Array, Array]:
            inputs = encoding.encode(frames_in(rows))[0]
            wanted = np.array([rows[name] for name in schema.learned], dtype=np.float32)
            return inputs.T, wanted.T

        weights, history = self._ready_process().call("fit_published", pair(train), pair(test), epochs, seed)
        curve = [CurvePoint(epoch, trained, watched) for epoch, (trained, watched) in enumerate(history, 1)]
        model = Surrogate(encoding, Network(tuple(weights), "relu", rectified_output=True))
        return Fit(model, curve[:-1:_EPOCHS_PER_POINT] + curve[-1:])

    def save_keras(self, path: Path) -> None:
        """Save the network that was fitted last."""
        self._process.call("save", path.resolve())


def _resume(child: Child, checkpoint: Path | None) -> list[CurvePoint]:
    """Give the process the state of a checkpoint, if there is one. Returns the curve up to there."""
    if checkpoint is None or not checkpoint.exists():
        return []
    with np.load(checkpoint) as stored:
        curve, *state = stored.values()  # in the order in which they were saved
    child.call("restore", state)
    return [CurvePoint(*point) for point in json.loads(str(curve))]
