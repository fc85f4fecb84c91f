"""The two ways to learn a run's rows, a network and a Gaussian process, and the choice between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from infillnet.datasets.splitting.splits import folds_of
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK, Calibration, Surrogate
from infillnet.surrogate.storey_network import StoreyNetwork
from infillnet.training import conformal
from infillnet.training.error_fitting import fit_error_network
from infillnet.training.fitting import CurvePoint, Fit, Trainer, TrainingTask, fit_gaussian_process, score
from infillnet.training.learners.model_fitting import ModelFitting, Pair
from infillnet.training.settings import Hyperparameters

_MOST_ROWS_OF_AN_ERROR_NETWORK = 300_000


@dataclass
class Learner(ABC):
    """Fits models of one kind to a run's rows. Only a network uses `trainer`, `chosen` and `checkpoint`."""

    name: ClassVar[str]
    fitting: ModelFitting
    trainer: Trainer
    chosen: Hyperparameters
    checkpoint: Path | None = None
    training_rows: Array = field(init=False)
    """Those of the final model."""
    pairs: list[Pair] = field(init=False)
    """Those of its trial fits."""

    @abstractmethod
    def __post_init__(self) -> None:
        """Choose `training_rows` and `pairs`."""

    @abstractmethod
    def fit(self, task: TrainingTask, title: str) -> Fit:
        """One model, without intervals or a guard."""

    @property
    @abstractmethod
    def trial_fits(self) -> list[Fit]:
        """A fit for each pair."""

    def _models_with_held_out_rows(self) -> list[tuple[Surrogate, Array]]:
        return [(fit.model, held_out) for fit, (_, held_out) in zip(self.trial_fits, self.pairs, strict=True)]

    def score_on(self, rows: Array) -> float:
        """The mean error on these rows, each by the fit that left it out."""
        scores = []
        counts = []
        for model, held_out in self._models_with_held_out_rows():
            scored = np.intersect1d(held_out, rows)
            if len(scored):
                scores.append(score(model, self.fitting.part(scored)))
                counts.append(len(scored))
        return float(np.average(scores, weights=counts))

    @abstractmethod
    def _fit_on_all(self, task: TrainingTask) -> Fit:
        """The final model, without intervals or a guard."""

    def final(self) -> tuple[Fit, dict[str, Any]]:
        """The calibrated and guarded model, and the scores of its folds."""
        fitting = self.fitting
        folds = [(model, fitting.part(held_out)) for model, held_out in self._models_with_held_out_rows()]
        fit = self._fit_on_all(fitting.task(self.training_rows))
        model = fitting.guarded(conformal.calibrated_by_folds(fit.model, folds), self.pairs)
        return replace(fit, model=model), {"folds": len(folds), "out_of_fold": fitting.pooled_metrics(folds)}


class NetworkLearner(Learner):
    """`trainer` ends up holding the final network."""

    name = NETWORK

    def __post_init__(self) -> None:
        self.training_rows = self.fitting.split.train
        self.pairs = self.fitting.pairs

    def fit(self, task: TrainingTask, title: str, checkpoint: Path | None = None) -> Fit:
        progress = self.fitting.progress

        def show(point: CurvePoint, steps: int) -> None:
            if not math.isfinite(point.training_loss):
                raise InputError(f"the training diverged with learning_rate = {self.chosen.learning_rate:g}; lower it")
            progress.update(title, point.step, steps)

        steps = self.fitting.steps
        progress.update(title, 0, steps)
        return self.trainer.fit(task, self.chosen, steps, self.fitting.seed, on_round=show, checkpoint=checkpoint)

    def _fit_on_all(self, task: TrainingTask) -> Fit:
        return self.fit(task, "Training", self.checkpoint)

    @cached_property
    def trial_fits(self) -> list[Fit]:
        """Without folds, the one fit is also the final one."""
        tasks = self.fitting.tasks
        if not self.fitting.split.folds:
            return [self._fit_on_all(tasks[0])]
        return [self.fit(task, f"Training the network, fold {number}") for number, task in enumerate(tasks, 1)]

    def _calibrated(self, model: Surrogate) -> Surrogate:
        fitting = self.fitting
        split = fitting.split
        validation = fitting.part(split.validation)
        calibration = fitting.part(split.calibration)
        targets = conformal.sizable_targets(model.schema, calibration)
        if isinstance(model.network, StoreyNetwork) and len(split.validation) >= conformal.ROWS_FOR_A_SHAPE:
            learned = [fitting.part(split.train[:_MOST_ROWS_OF_AN_ERROR_NETWORK]), validation]
            errors = fit_error_network(model, targets, learned, calibration, fitting.seed)
            model = replace(model, calibration=Calibration(errors=errors))
        return conformal.calibrated(model, targets, validation, calibration)

    def final(self) -> tuple[Fit, dict[str, Any]]:
        fitting = self.fitting
        if fitting.split.folds:
            return super().final()
        (fit,) = self.trial_fits
        model = replace(fit.model, domain=fitting.domain) if fitting.domain else fit.model
        model = self._calibrated(model)
        return replace(fit, model=fitting.guarded(model, fitting.held_out_pairs)), {}


class ProcessLearner(Learner):
    """It needs no tuning, so it learns from every row but the test rows, and folds size its intervals."""

    name = GAUSSIAN_PROCESS

    def __post_init__(self) -> None:
        fitting = self.fitting
        self.training_rows = fitting.split.seen
        folds = fitting.split.folds
        if not folds:
            folds = folds_of(fitting.units, self.training_rows, fitting.fold_count, fitting.seed)
        self.pairs = [(np.setdiff1d(self.training_rows, fold), fold) for fold in folds]

    def _fits(self, tasks: Sequence[TrainingTask], title: str) -> list[Fit]:
        fits: list[Fit] = []
        for task in tasks:
            self.fitting.progress.update(title, len(fits), len(tasks))
            fits.append(self.fit(task, title))
        self.fitting.progress.update(title, len(fits), len(tasks))
        return fits

    def fit(self, task: TrainingTask, title: str) -> Fit:
        """One fit has no steps to show."""
        return Fit(fit_gaussian_process(task, self.fitting.seed), curve=[])

    @cached_property
    def trial_fits(self) -> list[Fit]:
        return self._fits([self.fitting.task(*pair) for pair in self.pairs], "Cross-validating the Gaussian process")

    def _fit_on_all(self, task: TrainingTask) -> Fit:
        return self._fits([task], "Training the Gaussian process")[0]


LEARNERS: dict[str, type[Learner]] = {NETWORK: NetworkLearner, GAUSSIAN_PROCESS: ProcessLearner}


def best_of(learners: Sequence[Learner]) -> tuple[Learner, dict[str, Any]]:
    """The learner with the least error on rows that each has left out, and what the report says of that."""
    if len(learners) == 1:
        return learners[0], {"chosen": learners[0].name}
    split = learners[0].fitting.split
    rows = split.train if split.folds else split.validation
    scores = {learner.name: learner.score_on(rows) for learner in learners}
    best = min(learners, key=lambda learner: np.nan_to_num(scores[learner.name], nan=np.inf))
    known = {name: value if math.isfinite(value) else None for name, value in scores.items()}
    return best, {"chosen": best.name, "scores": known, "rows": len(rows), "by_folds": bool(split.folds)}
