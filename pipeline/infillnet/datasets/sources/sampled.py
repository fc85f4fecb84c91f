"""The sources that calculate the frames of a design space: with one of our methods, or with the user's simulator."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.frame_tables import read_frames
from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import lasting_keys
from infillnet.datasets.sampling import Sampler
from infillnet.datasets.sources.records import Record, difference, section_record, without
from infillnet.datasets.sources.source import NoResults, Source
from infillnet.datasets.space import Space
from infillnet.methods.method import FAILURE, Method
from infillnet.methods.own_results import own_targets
from infillnet.methods.simulator.method import Simulator
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress
from infillnet.surrogate.domain import Domain

_REASONS_SHOWN = 3


def _without_its_size(recipe: Record) -> Record:
    return without(recipe, "appended") | {"space": without(recipe["space"], "samples", "frames")}


class SampledSource(Source):
    """A method, run on the frames of a design space and on those that are appended to it."""

    domain: Domain

    def __init__(self, method: Method, space: Space, seed: int, config_folder: Path) -> None:
        self.method = method.made_on(space.columns)
        self.domain = space.domain(method.schema.inputs)
        self._space = space
        self._seed = seed
        self._frames_file = config_folder / space.frames if space.frames else None

    @property
    def files(self) -> list[Path]:
        return [self._frames_file] if self._frames_file else []

    @cached_property
    def _appended(self) -> tuple[Values | None, list[str]]:
        """The appended frames, and the notes on them."""
        if self._frames_file is None:
            return None, []
        frames, notes = read_frames(self._frames_file, self.method)
        outside = self.domain.warnings(frames_in(self.method.schema.with_positions(frames)))
        if outside:
            count = np.count_nonzero(np.any([warning.rows for warning in outside], axis=0))
            notes.append(
                f"{count:,} of the appended frames lie outside [space]. The model learns them, but its domain is that "
                f"of the space, so it gives no interval there. In one, {outside[0].message}"
            )
        return frames, notes

    @property
    def recipe(self) -> dict[str, Any]:
        recipe = self.method.record | {"space": section_record(self._space), "seed": self._seed}
        frames, _ = self._appended
        if frames is not None:
            keys = lasting_keys(self.method.schema.with_positions(frames), self.method.schema)
            recipe["appended"] = fingerprint(np.unique(keys).tolist())
        return recipe

    def continues(self, recipe: Record, dataset: Dataset) -> bool:
        if "space" not in recipe or difference(_without_its_size(recipe), _without_its_size(self.recipe)):
            return False
        if dataset.manifest():
            return self._space.size >= dataset.samples_calculated(self.method)
        return self._space.size >= recipe["space"].get("samples", 0)

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        appended, notes = self._appended
        progress.note(notes)
        dataset.generate(self._space, self.method, self.recipe, workers, progress, appended)

    def require_usable(self) -> None:
        if self._space.has_lists and not self.method.takes_lists:
            raise InputError("[space.variety] gives frames whose members differ; only 'pushover' takes them")
        next(Sampler(self._space, self.method, self._seed).batches(1))  # drawing one frame checks the space


class SimulatorSource(SampledSource):
    """The same with the user's function. What a model learns as a logarithm follows from the results."""

    is_users_own = True
    method: Simulator

    @property
    def files(self) -> list[Path]:
        return [*super().files, *self.method.code.files]

    @property
    def recipe(self) -> dict[str, Any]:
        schema = self.method.schema
        recipe = super().recipe
        learned = {"inputs": "own" if schema.own_columns else "frame", "targets": list(schema.learned)}
        return {"simulator": learned | recipe["settings"]} | without(recipe, "method", "settings")

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        super().generate(dataset, workers, progress)
        reasons = Counter(reason for part in dataset.shards.parts(self.method.schema) for reason in part[FAILURE])
        solved = reasons.pop("", 0)
        commonest = "".join(f"\n  {count:,}: {reason}" for reason, count in reasons.most_common(_REASONS_SHOWN))
        if not solved:
            raise NoResults(f"the simulator failed on every row. The commonest reasons:{commonest}")
        if reasons:
            progress.say(
                f"The simulator failed on {reasons.total():,} of {reasons.total() + solved:,} rows, each of which has "
                f"its reason in the dataset's column `{FAILURE}`. The commonest:{commonest}"
            )

    def schema_for(self, rows: Values) -> Schema:
        schema = self.method.schema
        numbers = [name for name in schema.inputs if schema.own_columns and name not in schema.choices]
        reaches_zero = self.domain.quantities_reaching_zero()
        not_positive = tuple(name for name in numbers if name in reaches_zero or np.any(rows[name] <= 0))
        return replace(schema, targets=own_targets(schema.learned, rows), not_positive=not_positive)
