"""From a finished dataset to what every fit starts from: the rows of each role, the schema and the guard."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.config.config import Config
from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import RowKeys, row_hashes
from infillnet.datasets.splitting.splitter import Splitter
from infillnet.evaluation.metrics import all_metrics
from infillnet.methods.own_results import FRAME_FEATURES
from infillnet.support.arrays import Array, Values, concatenate, take
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.surrogate import storage
from infillnet.surrogate.features.catalogue import STOREY_FEATURE_SETS
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK, Surrogate
from infillnet.tables.schema import Schema
from infillnet.training import conformal
from infillnet.training.fitting import Fit, Trainer, TrainingTask

SMALL_DATA_ROWS = 3000
MOST_ROWS_OF_A_PROCESS = 5000  # its memory grows with the square of its rows, and its time with the cube
Pair = tuple[Array, Array]


class ModelFitting:
    """A dataset's usable rows with their split."""

    def __init__(self, config: Config, dataset: Dataset, splitter: Splitter, progress: Progress) -> None:
        self.config, self.sections, self.progress = config, config.sections, progress
        self.rows, self.failed = config.source.read(dataset)
        self._keys = RowKeys.of(self.rows, config.source.method.schema)
        self.split, self.domain = splitter.deal(self._keys), config.source.domain
        self.learner_names = self._learner_names()
        self.schema = self._learnable(config.source.schema_for(self.rows))
        self._note_rows_that_the_base_saw()

    def _learner_names(self) -> tuple[str, ...]:
        wanted, count = self.config.learner, len(self.split.seen)
        if wanted == GAUSSIAN_PROCESS and count > MOST_ROWS_OF_A_PROCESS:
            raise InputError(
                f"training.learner is {wanted!r}, which takes up to {MOST_ROWS_OF_A_PROCESS:,} rows, but there are "
                f"{count:,} to learn from; choose {NETWORK!r}"
            )
        if wanted != "auto":
            return (wanted,)
        return (NETWORK, GAUSSIAN_PROCESS) if count <= SMALL_DATA_ROWS else (NETWORK,)

    def _learnable(self, schema: Schema) -> Schema:
        """Only a network that starts from nothing can work storey by storey. The others see a frame as one row."""
        if schema.features not in STOREY_FEATURE_SETS or (self.learner_names == (NETWORK,) and not self.config.base):
            return schema
        names = " and ".join(target.name for target in schema.main_targets)
        self.progress.note([f"this model learns only {names}: no curve, no limit states and no check of shear"])
        return replace(schema, targets=tuple(schema.main_targets), features=FRAME_FEATURES)

    def _note_rows_that_the_base_saw(self) -> None:
        base, folder = self.config.base, self.config.base_folder
        if base and folder and set(base.schema.inputs) <= self.rows.keys():
            is_seen = storage.has_seen(folder, row_hashes(self.part(self.split.test), base.schema.inputs))
            if count := np.count_nonzero(is_seen):
                self.progress.note(
                    [f"the model in start_from was trained on {count:,} of the test rows, which flatters the score"]
                )

    @cached_property
    def units(self) -> Array:
        return self._keys.units()

    def part(self, positions: Array) -> Values:
        return take(self.rows, positions)

    def task(self, train: Array, validation: Array | None = None) -> TrainingTask:
        held_out = self.part(train[:0] if validation is None else validation)
        return TrainingTask(self.schema, self.part(train), held_out, self.config.base)

    @property
    def pairs(self) -> list[Pair]:
        """A network's rows to train on, each with the rows to score that fit on."""
        split = self.split
        return [(np.setdiff1d(split.train, fold), fold) for fold in split.folds] or [(split.train, split.validation)]

    @property
    def held_out_pairs(self) -> list[Pair]:
        """The same with the calibration rows too."""
        split = self.split
        return self.pairs if split.folds else [(split.train, np.append(split.validation, split.calibration))]

    @cached_property
    def tasks(self) -> list[TrainingTask]:
        return [self.task(*pair) for pair in self.pairs]

    def fit_published(self, trainer: Trainer, epochs: int) -> Fit:
        self.progress.update("Training the published network", 0, 1)
        seen, test = self.part(self.split.seen), self.part(self.split.test)
        fit = trainer.fit_published(self.schema, seen, test, epochs, self.sections.seed)
        self.progress.update("Training the published network", 1, 1)
        return replace(fit, model=self.guarded(fit.model, self.held_out_pairs))

    def guarded(self, model: Surrogate, pairs: Sequence[Pair]) -> Surrogate:
        """The model with its source's domain, or with one estimated from the rows where the source has none."""
        if self.domain is None:
            return conformal.guarded(model, self.rows, pairs, self.sections.seed, self.config.source.declared_limits)
        model = replace(model, domain=self.domain)
        if not self.domain.takes_irregular:
            return model  # its samples fill its bounds
        return conformal.guarded_within_bounds(model, *map(self.part, pairs[0]))

    def pooled_metrics(self, folds: Sequence[tuple[Surrogate, Values]]) -> dict[str, Any]:
        predicted = concatenate([model.estimate(rows)[0] for model, rows in folds])
        return all_metrics(self.schema, predicted, concatenate([rows for _, rows in folds]))
