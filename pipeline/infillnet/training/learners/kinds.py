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
from infillnet.training.fitting import CurvePoint, Fit, Trainer, TrainingTask, score
from infillnet.training.learners.model_fitting import ModelFitting, Pair
from infillnet.training.process_fitting import fit_gaussian_process
from infillnet.training.scatter import with_scatter
from infillnet.training.settings import Hyperparameters

_MOST_ROWS_OF_AN_ERROR_NETWORK = 300_000
_OVERFITTED_FROM = 1.03
_LONG_TRAINING = 1000  # steps; the curve of a shorter one is too rough to judge
_SHORTER_BY = 4
_FEWEST_STEPS = 50


@dataclass
class Learner(ABC):
    """Fits models of one kind to a run's rows. Only a network uses `trainer`, `chosen`, `steps` and `checkpoint`."""

    name: ClassVar[str]
    favour: ClassVar[float] = 1.0
    """A factor on its score, where two compete."""
    fitting: ModelFitting
    trainer: Trainer
    chosen: Hyperparameters
    steps: int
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
        model = conformal.calibrated_by_folds(fit.model, folds)
        if fitting.may_be_noisy:
            model = with_scatter(model, folds, fitting.seed)
        model = fitting.guarded(model, self.pairs)
        return replace(fit, model=model), {"folds": len(folds), "out_of_fold": fitting.pooled_metrics(folds)}


def _mean_curve(fits: Sequence[Fit]) -> Array:
    return np.mean([[point.validation_score for point in fit.curve] for fit in fits], axis=0)


def _last_score(fits: Sequence[Fit]) -> float:
    return float(_mean_curve(fits)[-1])


def _has_overfitted(fits: Sequence[Fit]) -> bool:
    """Whether the error on held-out rows was clearly smaller before the end."""
    return _last_score(fits) > _OVERFITTED_FROM * _mean_curve(fits).min()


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

        progress.update(title, 0, self.steps)
        return self.trainer.fit(task, self.chosen, self.steps, self.fitting.seed, on_round=show, checkpoint=checkpoint)

    def _fit_on_all(self, task: TrainingTask) -> Fit:
        return self.fit(task, "Training", self.checkpoint)

    @cached_property
    def trial_fits(self) -> list[Fit]:
        """Without folds, the one fit is also the final one. A network that learns the noise gets fewer steps."""
        fits = self._fits_of_pairs()
        if not (self.fitting.may_be_noisy and self.steps >= _LONG_TRAINING and _has_overfitted(fits)):
            return fits
        self.checkpoint = None  # it is that of the longer training
        while self.steps >= _SHORTER_BY * _FEWEST_STEPS:
            longer = self.steps
            self.steps //= _SHORTER_BY
            shorter = self._fits_of_pairs()
            if _last_score(shorter) >= _last_score(fits) and not _has_overfitted(shorter):
                self.steps = longer
                return fits if self.fitting.split.folds else self._fits_of_pairs()  # the trainer holds the last
            fits = shorter
        return fits

    def _fits_of_pairs(self) -> list[Fit]:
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
        model = conformal.calibrated(model, targets, validation, calibration)
        if not fitting.may_be_noisy:
            return model
        if model.calibration.head is not None:  # the validation rows have shaped it
            return with_scatter(model, [(model, calibration)], fitting.seed)
        held_out = np.append(split.validation, split.calibration)
        folds = folds_of(fitting.units, held_out, fitting.fold_count, fitting.seed)
        return with_scatter(model, [(model, fitting.part(fold)) for fold in folds], fitting.seed)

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
    favour = 0.9  # its intervals rest on more rows than a network's, and a small lead is often chance

    def __post_init__(self) -> None:
        fitting = self.fitting
        self.training_rows = fitting.split.seen
        folds = fitting.split.folds
        if not folds:
            folds = folds_of(fitting.units, self.training_rows, fitting.fold_count, fitting.seed)
        self.pairs = [(np.setdiff1d(self.training_rows, fold), fold) for fold in folds]

    def fit(self, task: TrainingTask, title: str, like: Fit | None = None) -> Fit:
        """One fit has no steps to show."""
        return Fit(fit_gaussian_process(task, self.fitting.seed, like.model if like else None), curve=[])

    @cached_property
    def trial_fits(self) -> list[Fit]:
        title = "Cross-validating the Gaussian process"
        fits: list[Fit] = []
        for pair in self.pairs:
            self.fitting.progress.update(title, len(fits), len(self.pairs))
            fits.append(self.fit(self.fitting.task(*pair), title, like=fits[0] if fits else None))
        self.fitting.progress.update(title, len(fits), len(self.pairs))
        return fits

    def _fit_on_all(self, task: TrainingTask) -> Fit:
        title = "Training the Gaussian process"
        self.fitting.progress.update(title, 0, 1)
        fit = self.fit(task, title, like=self.trial_fits[0])
        self.fitting.progress.update(title, 1, 1)
        return fit


LEARNERS: dict[str, type[Learner]] = {NETWORK: NetworkLearner, GAUSSIAN_PROCESS: ProcessLearner}


def best_of(learners: Sequence[Learner]) -> tuple[Learner, dict[str, Any]]:
    """The learner with the least error on rows that each has left out, and what the report says of that."""
    if len(learners) == 1:
        return learners[0], {"chosen": learners[0].name}
    split = learners[0].fitting.split
    rows = split.train if split.folds else split.validation
    scores = {learner.name: learner.score_on(rows) for learner in learners}
    best = min(learners, key=lambda learner: np.nan_to_num(scores[learner.name], nan=np.inf) * learner.favour)
    known = {name: value if math.isfinite(value) else None for name, value in scores.items()}
    return best, {"chosen": best.name, "scores": known, "rows": len(rows), "by_folds": bool(split.folds)}
