"""Where a run's rows come from. The stages know a source only by this interface, and none by name."""

from abc import ABC, abstractmethod
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from infillnet.datasets.archive import Archive
from infillnet.datasets.cluster import Workers
from infillnet.datasets.generation import Dataset
from infillnet.datasets.own_table import OwnTableRows, TableSettings, read_own_table
from infillnet.datasets.sampling import Sampler
from infillnet.datasets.space import Space
from infillnet.methods.method import FAILURE, Method
from infillnet.methods.own_results import OwnResults
from infillnet.runs.records import section_record
from infillnet.support.arrays import Values, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress
from infillnet.surrogate.domain import Domain


class UsableRows(NamedTuple):
    rows: Values
    """Every input and every learned quantity of the schema, as numbers."""
    failed: int
    """How many other rows have no result."""


class Source(ABC):
    """Rows with their true results. tests/runs/test_sources.py holds what every source must do."""

    may_use_folds = False
    """Whether few rows are cross-validated, because the user cannot simply ask for more."""

    @property
    @abstractmethod
    def method(self) -> Method:
        """Has the schema, reads new rows and shows their results. A model of this source records it."""

    @property
    @abstractmethod
    def recipe(self) -> dict[str, Any]:
        """All that the rows depend on, as JSON can hold it. A dataset made from another recipe is out of date."""

    @abstractmethod
    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        """Fill the dataset, or finish one that was begun."""

    @abstractmethod
    def read(self, dataset: Dataset) -> UsableRows:
        """The rows of a finished dataset that a model can learn from."""

    @property
    def files(self) -> list[Path]:
        """The user's files that it reads, which no output may replace."""
        return []

    def require_usable(self) -> None:  # noqa: B027
        """Refuse a source that cannot work, before anything is written or replaced."""

    def require_engine(self) -> None:
        """Refuse at once if the rows cannot be calculated on this machine."""
        self.method.require_engine()

    @property
    def domain(self) -> Domain | None:
        """Where a model of this source holds. None leaves that to be estimated from the rows."""
        return None


class SampledSource(Source):
    """A method, run on the frames of a design space."""

    def __init__(self, method: Method, space: Space, seed: int) -> None:
        self._method, self._space, self._seed = method, space, seed

    @property
    def method(self) -> Method:
        return self._method

    @property
    def recipe(self) -> dict[str, Any]:
        return self.method.record | {"space": section_record(self._space), "seed": self._seed}

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        dataset.generate(self._space, self.method, self.recipe, workers, progress)

    def read(self, dataset: Dataset) -> UsableRows:
        rows = self.method.learnable(dataset.read())
        if FAILURE not in rows:
            return UsableRows(rows, failed=0)
        solved = rows[FAILURE] == ""
        return UsableRows(take(rows, solved), failed=int((~solved).sum()))

    @cached_property
    def _first_frame(self) -> Values:
        return next(Sampler(self._space, self.method, self._seed).batches(1))

    def require_usable(self) -> None:
        if self._space.has_lists and not self.method.takes_lists:
            raise InputError(
                "[space.variety] gives frames whose members differ; only version 2 of 'pushover' takes them"
            )
        length_of(self._first_frame)  # drawing one frame checks the space

    def require_engine(self) -> None:
        """Stored analyses need no engine. The first frame tells whether they are of this space and seed."""
        if Archive.shipped_for(self.method).results_of(self._first_frame) is None:
            super().require_engine()

    @property
    def domain(self) -> Domain:
        return self._space.domain(self.method.schema.inputs)


class TableSource(Source):
    """A user's table of results."""

    may_use_folds = True

    def __init__(self, settings: TableSettings, config_folder: Path) -> None:
        self._settings, self._path = settings, config_folder / settings.path

    @property
    def files(self) -> list[Path]:
        return [self._path]

    @cached_property
    def _table(self) -> OwnTableRows:
        return read_own_table(self._settings, self._path)

    @cached_property
    def method(self) -> Method:
        return OwnResults(self._table.schema)

    @cached_property
    def recipe(self) -> dict[str, Any]:
        content = fingerprint({name: cells.tolist() for name, cells in self._table.rows.items()})
        schema = self._table.schema
        return {
            "table": section_record(self._settings),
            "choices": schema.choices,
            "content": content,
            "units": schema.units,
        }

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        progress.note(self._table.notes)
        dataset.store(self._table.rows, self.recipe)

    def read(self, dataset: Dataset) -> UsableRows:
        rows = dataset.read()
        for name, choices in self._table.schema.choices.items():
            rows[name] = np.array([choices.index(cell) for cell in rows[name]], dtype=float)
        return UsableRows(rows, failed=0)
