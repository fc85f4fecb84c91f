"""From a finished dataset to what every fit starts from: the rows of each role, the schema and the guard."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import RowKeys, seen_hashes
from infillnet.datasets.sources.source import Source
from infillnet.datasets.splitting.splitter import Splitter
from infillnet.evaluation.metrics import all_metrics
from infillnet.methods.own_results import FRAME_FEATURES
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values, concatenate, take
from infillnet.support.errors import InputError
from infillnet.surrogate import storage
from infillnet.surrogate.features.catalogue import STOREY_FEATURE_SETS
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK, Surrogate
from infillnet.training import conformal
from infillnet.training.fitting import Fit, Trainer, TrainingTask
from infillnet.training.learners.failed_regions import failed_regions

SMALL_DATA_ROWS = 3000  # up to here, `auto` also tries a Gaussian process
MOST_ROWS_OF_A_PROCESS = 5000  # its memory grows with the square of its rows, and its time with the cube
_REGIONS_SHOWN = 3
_MOST_STRUCTURES_OF_A_TRIAL = 200_000
_MOST_ROWS_OF_A_GUARD = 100_000
Pair = tuple[Array, Array]
"""Rows to train on, and the rows to score that fit on."""


class ModelFitting:
    """A dataset's usable rows with their split."""

    def __init__(
        self, source: Source, dataset: Dataset, splitter: Splitter, learner: str, base_folder: Path | None
    ) -> None:
        """`learner` is the name of one, or `auto`. `base_folder` holds the model to correct."""
        self._source = source
        self.base = storage.load(base_folder) if base_folder else None
        self.progress = splitter.progress
        self.seed = splitter.seed
        self.fold_count = splitter.settings.folds
        self.may_be_noisy = source.is_users_own or source.method.scatters_for_a_model
        self.rows, self.failed = source.read(dataset)
        self._keys = splitter.grouped(RowKeys.of(self.rows, source.method.schema))
        self.split = splitter.deal(self._keys)
        self.domain = source.domain
        if self.failed and self.domain and source.is_users_own:
            schema = source.method.schema
            regions = failed_regions(schema.with_positions(dataset.read(schema)), schema, self.domain)
            self.domain = replace(self.domain, failed_regions=regions)
        self.learner_names = self._learner_names(learner)
        self.schema = self._learnable(source.schema_for(self.rows))
        self.rows = self.schema.with_positions(self.rows)  # only now are a simulator's classes known
        if base_folder and self.base:
            self._note_rows_seen_by(base_folder, self.base)
        if self.failed:
            self.progress.say(f"{self.failed:,} analyses failed. They stay in the dataset but are not used.")
        for region in self.domain.failed_regions[:_REGIONS_SHOWN] if self.domain else ():
            self.progress.say(f"The model's domain leaves out a region, since {region.message}")

    def _learner_names(self, wanted: str) -> tuple[str, ...]:
        count = len(self.split.seen)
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
        if schema.features not in STOREY_FEATURE_SETS or (self.learner_names == (NETWORK,) and not self.base):
            return schema
        names = " and ".join(target.name for target in schema.main_targets)
        self.progress.note([f"this model learns only {names}: no curve, no limit states and no check of shear"])
        return replace(schema, targets=tuple(schema.main_targets), features=FRAME_FEATURES)

    def _note_rows_seen_by(self, base_folder: Path, base: Surrogate) -> None:
        if not set(base.schema.inputs) <= with_largest(self.rows).keys():
            return
        hashes = seen_hashes(self.part(self.split.test), base.encoding)
        if count := np.count_nonzero(storage.has_seen(base_folder, hashes)):
            note = f"the model in start_from was trained on {count:,} of the test rows, which flatters the score"
            self.progress.note([note])

    @cached_property
    def units(self) -> Array:
        """For each row, a number that it shares with the rows that stay on its side of any split."""
        return self._keys.units()

    def part(self, positions: Array) -> Values:
        """The rows at these positions."""
        return take(self.rows, positions)

    def task(self, train: Array, validation: Array | None = None) -> TrainingTask:
        """The rows at these positions, prepared for a fit."""
        if validation is None:
            validation = train[:0]
        return TrainingTask(self.schema, self.part(train), self.part(validation), self.base)

    @property
    def pairs(self) -> list[Pair]:
        """Those of a network: one for each fold, or else the training and the validation rows."""
        split = self.split
        if split.folds:
            return [(np.setdiff1d(split.train, fold), fold) for fold in split.folds]
        return [(split.train, split.validation)]

    @property
    def held_out_pairs(self) -> list[Pair]:
        """The same with the calibration rows too."""
        split = self.split
        return self.pairs if split.folds else [(split.train, np.append(split.validation, split.calibration))]

    @cached_property
    def tasks(self) -> list[TrainingTask]:
        """One for each of `pairs`."""
        return [self.task(*pair) for pair in self.pairs]

    def tuning_tasks(self) -> list[TrainingTask]:
        """The same, but with fewer rows where each worker could not hold all. A trial is too short to need them."""
        split = self.split
        if self.schema.features not in STOREY_FEATURE_SETS or len(split.train) <= _MOST_STRUCTURES_OF_A_TRIAL:
            return self.tasks
        return [self.task(split.train[:_MOST_STRUCTURES_OF_A_TRIAL], split.validation)]

    def fit_published(self, trainer: Trainer, epochs: int) -> Fit:
        """The network of Nica (2023), exactly as printed, with a guard."""
        self.progress.update("Training the published network", 0, 1)
        split = self.split
        fit = trainer.fit_published(self.schema, self.part(split.seen), self.part(split.test), epochs, self.seed)
        self.progress.update("Training the published network", 1, 1)
        return replace(fit, model=self.guarded(fit.model, self.held_out_pairs))

    def guarded(self, model: Surrogate, pairs: Sequence[Pair]) -> Surrogate:
        """The model with its source's domain, or with one estimated from the rows where the source has none."""
        if self.domain is None:
            return conformal.guarded(model, self.rows, pairs, self.seed, self._source.declared_limits)
        model = replace(model, domain=self.domain)
        if not self.domain.takes_irregular:
            return model  # its samples fill its bounds
        train, held_out = pairs[0]
        return conformal.guarded_within_bounds(model, self.part(train[:_MOST_ROWS_OF_A_GUARD]), self.part(held_out))

    def pooled_metrics(self, folds: Sequence[tuple[Surrogate, Values]]) -> dict[str, Any]:
        """The metrics on all these rows together, each predicted by the model beside it."""
        predicted = concatenate([model.estimate(frames_in(rows))[0] for model, rows in folds])
        return all_metrics(self.schema, predicted, concatenate([rows for _, rows in folds]))
