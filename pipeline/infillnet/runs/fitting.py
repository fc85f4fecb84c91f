"""From a finished dataset to fitted networks: the rows of each role, and the fits that a config asks for."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.generation import Dataset
from infillnet.datasets.splits import split_rows
from infillnet.evaluation.baselines import predict_baseline
from infillnet.evaluation.metrics import all_metrics
from infillnet.runs.config import Sections
from infillnet.runs.sources import Source
from infillnet.support.arrays import Array, Values, concatenate, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.surrogate.domain import Domain
from infillnet.surrogate.model import Surrogate
from infillnet.training import conformal
from infillnet.training.fitting import CurvePoint, Fit, Trainer, TrainingTask
from infillnet.training.settings import Hyperparameters

PUBLISHED_EPOCHS = 5000


class ModelFitting:
    """A dataset's usable rows with their split, and every fit that a run makes on them."""

    def __init__(self, sections: Sections, source: Source, dataset: Dataset, progress: Progress) -> None:
        self.sections, self.schema, self.progress = sections, source.method.schema, progress
        self.rows, self.failed = source.read(dataset)
        self.split = split_rows(self.rows, self.schema, sections.split, sections.seed, source.may_use_folds)
        self._domain = source.domain

    def part(self, positions: Array) -> Values:
        return take(self.rows, positions)

    @property
    def _pairs(self) -> list[tuple[Array, Array]]:
        """Rows to train on, each with the rows to score that fit on."""
        split = self.split
        return [(np.setdiff1d(split.train, fold), fold) for fold in split.folds] or [(split.train, split.validation)]

    @cached_property
    def tasks(self) -> list[TrainingTask]:
        return [TrainingTask(self.schema, self.part(train), self.part(held_out)) for train, held_out in self._pairs]

    def _fit(
        self, trainer: Trainer, task: TrainingTask, chosen: Hyperparameters, name: str, checkpoint: Path | None = None
    ) -> Fit:
        def show(point: CurvePoint, steps: int) -> None:
            if not math.isfinite(point.training_loss):
                raise InputError(f"the training diverged with learning_rate = {chosen.learning_rate:g}; lower it")
            self.progress.update(name, point.step, steps)

        steps, seed = self.sections.training.steps, self.sections.seed
        self.progress.update(name, 0, steps)
        return trainer.fit(task, chosen, steps, seed, on_round=show, checkpoint=checkpoint)

    def fit_published(self, trainer: Trainer, epochs: int) -> Fit:
        self.progress.update("Training the published network", 0, 1)
        seen, test = self.part(self.split.seen), self.part(self.split.test)
        fit = trainer.fit_published(self.schema, seen, test, epochs, self.sections.seed)
        self.progress.update("Training the published network", 1, 1)
        return replace(fit, model=self._guarded(fit.model))

    def _guarded(self, model: Surrogate) -> Surrogate:
        """The model with its source's domain, or with one estimated from the rows where the source has none."""
        split = self.split
        if self._domain is not None:
            model = replace(model, domain=self._domain)
            if not self._domain.takes_irregular:
                return model  # its samples fill its bounds
            held_out = np.append(split.validation, split.calibration)
            return conformal.guarded_by_storey(model, self.part(split.train), self.part(held_out))
        pairs = self._pairs if split.folds else [(split.train, np.append(split.validation, split.calibration))]
        return conformal.guarded(model, self.rows, pairs, self.sections.seed)

    def fit_final(self, trainer: Trainer, chosen: Hyperparameters, checkpoint: Path) -> tuple[Fit, dict[str, Any]]:
        """The calibrated model, and the folds' scores where there are folds. `trainer` ends up holding the network."""
        split, fold_scores = self.split, {}
        if split.folds:
            fits = [self._fit(trainer, task, chosen, f"Training fold {n}") for n, task in enumerate(self.tasks, 1)]
            folds = [(fit.model, task.validation) for fit, task in zip(fits, self.tasks, strict=True)]
            fold_scores = {"folds": len(folds), "out_of_fold": self._pooled_metrics(folds)}
            whole = TrainingTask(self.schema, self.part(split.train), self.part(split.validation))
            fit = self._fit(trainer, whole, chosen, "Training", checkpoint)
            model = conformal.calibrated_by_folds(fit.model, folds)
        else:
            fit = self._fit(trainer, self.tasks[0], chosen, "Training", checkpoint)
            model = replace(fit.model, domain=self._domain or Domain())
            model = conformal.calibrated(model, self.part(split.validation), self.part(split.calibration))
        if not model.calibration.quantiles:
            self.progress.say("Too few rows were held out for a 95 % interval, which needs 19; the model gives none.")
        return replace(fit, model=self._guarded(model)), fold_scores

    def _pooled_metrics(self, folds: list[tuple[Surrogate, Values]]) -> dict[str, Any]:
        predicted = concatenate([model.estimate(rows)[0] for model, rows in folds])
        return all_metrics(self.schema, predicted, concatenate([rows for _, rows in folds]))

    def baselines(self, trainer: Trainer) -> Iterator[tuple[str, Values]]:
        train, test = self.part(self.split.train), self.part(self.split.test)
        for name in self.sections.evaluation.baselines:
            if name == "published":
                yield name, self.fit_published(trainer, PUBLISHED_EPOCHS).model.estimate(test)[0]
            else:
                yield name, predict_baseline(name, self.schema, train, test, self.sections.seed)

    def left_out(self, trainer: Trainer, chosen: Hyperparameters, column: str) -> dict[str, Any]:
        """The scores when each test row is predicted by a network that saw no row with its value of `column`."""
        values, levels = np.unique(self.rows[column], return_inverse=True)
        count, folds = min(self.sections.split.folds, len(values)), []
        for fold in range(count):
            absent = np.flatnonzero(levels % count == fold)
            train, test = (
                self.part(np.setdiff1d(self.split.train, absent)),
                self.part(np.intersect1d(self.split.test, absent)),
            )
            if length_of(train) and length_of(test):
                task = TrainingTask(self.schema, train, take(test, slice(0)))
                folds.append((self._fit(trainer, task, chosen, f"Leaving out {column}, fold {fold + 1}").model, test))
        if not folds:
            raise InputError(f"evaluation.leave_out is {column!r}, which has one value; it needs at least two")
        return {"column": column, "folds": len(folds), "test": self._pooled_metrics(folds)}
