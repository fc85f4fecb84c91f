"""Where a run's rows come from. The stages know a source only by this interface, and none by name."""

from abc import ABC, abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import RowKeys
from infillnet.datasets.sources.records import Record
from infillnet.datasets.splitting.supplied import SuppliedSplit
from infillnet.methods.method import FAILURE, Method
from infillnet.processes.workers import Workers
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.surrogate.domain import Domain


class NoResults(InputError):
    """Every row of a dataset has failed, so that the dataset is worth nothing."""


class UsableRows(NamedTuple):
    rows: Values
    """Every input and every learned quantity of the schema, as numbers."""
    failed: int
    """How many other rows have no result."""


class Source(ABC):
    """Rows with their true results. tests/runs/test_sources.py holds what every source must do."""

    method: Method
    """Has the schema, reads new rows and shows their results. A model of this source records it."""
    is_users_own = False
    """Whether the results are the user's, who cannot simply ask for more. Few rows are then cross-validated."""
    supplied_split: SuppliedSplit | None = None
    """The roles that came with the rows."""
    domain: Domain | None = None
    """Where a model of this source holds. None leaves that to be estimated from the rows."""
    declared_limits = Domain()
    """What an estimated domain takes from the user instead of from the rows."""

    @property
    @abstractmethod
    def recipe(self) -> dict[str, Any]:
        """All that the rows depend on, as JSON can hold it. A dataset made from another recipe is out of date."""

    @abstractmethod
    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        """Fill the dataset, finish one that was begun, or add to one that this source `continues`."""

    @abstractmethod
    def continues(self, recipe: Record, dataset: Dataset) -> bool:
        """Whether this source keeps every row of a dataset that was made from `recipe`."""

    def conflict_with(self, dataset: Dataset, workers: Workers, progress: Progress) -> str:
        """Why a dataset's rows cannot be kept although its recipe fits; empty if they can."""
        return ""

    def record_for(self, dataset: Dataset) -> dict[str, Any]:
        """How a model of this dataset names its method."""
        return self.method.record

    def _is_solved(self, rows: Values) -> Array:
        if self.method.makes_its_rows and FAILURE in rows:
            return rows[FAILURE] == ""
        return np.ones(length_of(rows), dtype=bool)

    def read(self, dataset: Dataset) -> UsableRows:
        """The rows of a finished dataset that a model can learn from."""
        rows = self.method.learnable(self.method.schema.with_positions(dataset.read(self.method.schema)))
        is_solved = self._is_solved(rows)
        return UsableRows(rows if is_solved.all() else take(rows, is_solved), failed=int((~is_solved).sum()))

    def numbers_and_failures(self, dataset: Dataset) -> tuple[Array, dict[str, list[int]]]:
        """The number by which a user finds each row that `read` gives, and those of the other rows by their reason."""
        reasons = dataset.shards.failures()
        failed: dict[str, list[int]] = {}
        for row in np.flatnonzero(reasons != "").tolist():
            failed.setdefault(reasons[row], []).append(row + 1)
        return np.flatnonzero(reasons == "") + 1, failed

    def keys_of(self, dataset: Dataset) -> tuple[RowKeys, Array]:
        """The keys of the rows that `read` gives, and a mask of those rows. It holds little of the dataset at once."""
        schema = self.schema_of(dataset)
        keys = []
        masks = []
        for part in dataset.shards.parts(schema):
            is_solved = self._is_solved(part)
            keys.append(RowKeys.of(schema.with_positions(take(part, is_solved)), schema))
            masks.append(is_solved)
        return RowKeys.joined(keys), np.concatenate(masks)

    def schema_of(self, dataset: Dataset) -> Schema:
        """The schema with the categories that the dataset was made with. A longer table may have more."""
        schema = self.method.schema
        return replace(schema, choices=dataset.manifest()["recipe"].get("choices", schema.choices))

    def schema_for(self, rows: Values) -> Schema:
        """What a model of these rows learns."""
        return self.method.schema_for(rows)

    @property
    def files(self) -> list[Path]:
        """The user's files that it reads, which no output may replace."""
        return []

    def require_whole_sweep(self) -> None:  # noqa: B027
        """Refuse new rows of which a whole part could not be calculated. A finished dataset still opens."""

    def require_usable(self) -> None:  # noqa: B027
        """Refuse a source that cannot work, before anything is written or replaced."""
