"""A dataset: shards, and a manifest that says what they were made from and whether all are there."""

import hashlib
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from infillnet.datasets.growth import Step, recorded_steps, samples_within, steps_to
from infillnet.datasets.row_keys import fine_keys
from infillnet.datasets.sampling import Sampler
from infillnet.datasets.shards import Shards, shard_bytes
from infillnet.datasets.space import Space
from infillnet.datasets.variety import listed_columns
from infillnet.methods.method import FAILURE, Method
from infillnet.processes.workers import Workers
from infillnet.structure.schema import Schema
from infillnet.structure.stored import as_entered
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.files import read_versioned_json, write_json
from infillnet.support.progress import Progress
from infillnet.tables.headers import name_and_unit
from infillnet.tables.readers.parquet import read_parquet
from infillnet.tables.table import Table, distinct_headers
from infillnet.tables.writers.files import write_rows

FORMAT_VERSION = 1
MANIFEST = "_manifest.json"  # Parquet readers skip names that start with an underscore
SPLIT_COLUMN = "split"
_FIRST_APPENDED_SHARD = 900_000  # so that the sampled ones before them can still grow


def _with_unit(name: str, schema: Schema) -> str:
    """A column's header, with the unit of the user's table unless its name has that in brackets already."""
    return f"{name} [{schema.units[name]}]" if name in schema.units and not name_and_unit(name)[1] else name


@dataclass(frozen=True)
class Dataset:
    """A folder of shards with its manifest."""

    folder: Path

    @property
    def shards(self) -> Shards:
        return Shards(self.folder)

    def manifest(self) -> dict[str, Any]:
        """Empty if the dataset was never begun."""
        path = self.folder / MANIFEST
        return read_versioned_json(path, FORMAT_VERSION) if path.exists() else {}

    def _digest(self) -> str:
        digest = hashlib.sha256()
        for path in self.shards.paths():
            digest.update(path.read_bytes())
        return digest.hexdigest()

    def is_complete(self) -> bool:
        """Whether all shards are there, and unchanged."""
        return self.manifest().get("sha256") == self._digest()

    @property
    def revision(self) -> int:
        """That of the calculation that made its rows. A manifest that names none is of the first."""
        return self.manifest().get("revision", 1)

    def _write_manifest(
        self, recipe: dict[str, Any], rows: int | None = None, steps: Sequence[Step] = (), revision: int = 1
    ) -> None:
        grown = {"steps": [step._asdict() for step in steps]} if steps else {}
        finished = {} if rows is None else {"rows": rows, "shards": len(self.shards.paths()), "sha256": self._digest()}
        about = {"format_version": FORMAT_VERSION, "recipe": recipe, "revision": revision}
        write_json(self.folder / MANIFEST, {**about, **grown, **finished})

    def samples_calculated(self, method: Method) -> int:
        """The number of the last sample that has a shard. Some before it may still lack theirs."""
        numbers = [number for number in self.shards.numbers() if number < _FIRST_APPENDED_SHARD]
        return samples_within(recorded_steps(self.manifest(), method.rows_per_shard), max(numbers, default=-1) + 1)

    def generate(
        self,
        space: Space,
        method: Method,
        recipe: dict[str, Any],
        workers: Workers,
        progress: Progress,
        appended: Values | None,
        settle: Callable[[Shards], None],
    ) -> None:
        """Calculate the frames of a space, and the `appended` ones, whose shards are not there yet.

        `settle` may write new shards again, before they are read together.
        """
        earlier = recorded_steps(self.manifest(), method.rows_per_shard)
        steps = steps_to(space.size, earlier, self.samples_calculated(method), method.rows_per_shard)
        samplers = [Sampler(space.with_samples(step.samples), method, recipe["seed"]) for step in steps]
        starts = [0, *(step.samples for step in steps[:-1])]
        batches = itertools.chain.from_iterable(
            sampler.batches(step.rows_per_shard, after=start)
            for sampler, step, start in zip(samplers, steps, starts, strict=True)
        )
        self._write_manifest(recipe, steps=steps, revision=method.revision)
        count = self.shards.fill(method, batches, space.size, workers, progress, listed_columns(space))
        settle(self.shards)
        if appended is not None:
            self._append(appended, method, workers, progress)
            settle(self.shards)
        count += sum(pq.read_metadata(path).num_rows for path in self._appended.paths())
        self._write_manifest(recipe, count, steps, method.revision)
        last = samplers[-1]
        if last.refused:
            progress.say(f"{last.refused:,} impossible frames were left out. The first: {last.first_refusal}")

    @property
    def _appended(self) -> Shards:
        return Shards(self.folder, _FIRST_APPENDED_SHARD)

    def _append(self, frames: Values, method: Method, workers: Workers, progress: Progress) -> None:
        """Calculate the frames that have no result yet. So one that failed is tried again."""

        def keys_of(rows: Values) -> Array:
            return fine_keys(method.schema.with_positions(rows), method.schema)

        keys = keys_of(frames)
        solved = []
        for part in self.shards.parts(method.schema):
            solved.append(keys_of(part)[part[FAILURE] == ""] if FAILURE in part else keys_of(part))
        gone = sum(np.count_nonzero(~np.isin(keys_of(part), keys)) for part in self._appended.parts(method.schema))
        if gone:
            note = f"{gone:,} frames that were appended earlier, and are no longer listed, stay in the dataset"
            progress.note([note])
        first_of_each = np.sort(np.unique(keys, return_index=True)[1])
        new = first_of_each[~np.isin(keys[first_of_each], np.concatenate(solved))]
        if len(new) < len(keys):
            progress.say(f"{len(keys) - len(new):,} of the {len(keys):,} appended frames are in the dataset already.")
        size = method.rows_per_shard(len(new))
        batches = (take(frames, new[start : start + size]) for start in range(0, len(new), size))
        self._appended.after_the_last().fill(method, batches, len(new), workers, progress)

    def store(self, columns: Values, recipe: dict[str, Any]) -> None:
        """Keep rows that were calculated elsewhere."""
        self._write_manifest(recipe)
        self.shards.write(0, shard_bytes(columns))
        self._write_manifest(recipe, length_of(columns))

    def read(self, schema: Schema) -> dict[str, Array]:
        """All rows of a finished dataset."""
        if not self.is_complete():
            raise InputError(f"the dataset in {self.folder} is missing, unfinished or changed; run `generate` first")
        return self.shards.read(schema)

    def export(self, schema: Schema, path: Path, roles: Array) -> None:
        """Write the rows to one file, each with its role in the split. A method's parts serve only training."""
        parts = {part for target in schema.targets if not target.is_of_other_targets for part in target.parts}

        def readable(table: Table) -> Values:
            columns = as_entered({name: cells for name, cells in table.columns.items() if name not in parts})
            columns = {_with_unit(name, schema): cells for name, cells in columns.items()}
            header = distinct_headers([*columns, SPLIT_COLUMN])[-1]  # the user's table may have that name already
            return columns | {header: roles[table.row_numbers - 1]}

        write_rows(map(readable, read_parquet(self.shards.paths(), str(self.folder))), path)
