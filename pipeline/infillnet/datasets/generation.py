"""A dataset: shards, and a manifest that says what they were made from and whether all are there."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.datasets.archive import Archive
from infillnet.datasets.cluster import Workers
from infillnet.datasets.sampling import Sampler
from infillnet.datasets.shards import Shards
from infillnet.datasets.space import Space
from infillnet.frames.grids import as_entered, grid_key, names_with_grids
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values, length_of
from infillnet.support.errors import InputError
from infillnet.support.files import read_versioned_json, replacing, write_json
from infillnet.support.progress import Progress
from infillnet.tables.readers.parquet import read_parquet
from infillnet.tables.schema import Schema
from infillnet.tables.table import Table, objects
from infillnet.tables.writers.files import write_rows

FORMAT_VERSION = 1
MANIFEST = "_manifest.json"  # Parquet readers skip names that start with an underscore
SHARD_ROWS = {"slow": 100, "fast": 32_768}


@dataclass(frozen=True)
class Dataset:
    """A folder of shards with its manifest."""

    folder: Path

    @property
    def shards(self) -> Shards:
        return Shards(self.folder)

    def manifest(self) -> dict[str, Any]:
        path = self.folder / MANIFEST
        return read_versioned_json(path, FORMAT_VERSION) if path.exists() else {}

    def _digest(self) -> str:
        digest = hashlib.sha256()
        for path in self.shards.paths():
            digest.update(path.read_bytes())
        return digest.hexdigest()

    def is_complete(self) -> bool:
        return self.manifest().get("sha256") == self._digest()

    def _write_manifest(self, recipe: dict[str, Any], rows: int | None = None) -> None:
        finished = {} if rows is None else {"rows": rows, "shards": len(self.shards.paths()), "sha256": self._digest()}
        write_json(self.folder / MANIFEST, {"format_version": FORMAT_VERSION, "recipe": recipe, **finished})

    def generate(
        self, space: Space, method: Method, recipe: dict[str, Any], workers: Workers, progress: Progress
    ) -> None:
        """Calculate the frames of a space whose shards are not there yet."""
        archive = Archive.shipped_for(method)
        if not workers.scheduler and not archive.paths():
            method.require_engine()
        sampler = Sampler(space, method, recipe["seed"])
        rows = SHARD_ROWS["slow" if method.is_slow else "fast"]
        self._write_manifest(recipe)
        count = self.shards.fill(method, sampler.batches(rows), space.size, workers, progress, archive.results_of)
        self._write_manifest(recipe, count)
        if archive.rows_given:
            progress.say(f"{archive.rows_given:,} results were taken from the analyses stored in {archive.folder}.")
        if sampler.refused:
            progress.say(f"{sampler.refused:,} impossible frames were left out. The first: {sampler.first_refusal}")

    def store(self, columns: Values, recipe: dict[str, Any]) -> None:
        """Keep rows that were calculated elsewhere."""
        self._write_manifest(recipe)
        with replacing(self.shards.path(0)) as scratch:
            pq.write_table(pa.table(dict(columns)), scratch)
        self._write_manifest(recipe, length_of(columns))

    def read(self) -> dict[str, Array]:
        if not self.is_complete():
            raise InputError(f"the dataset in {self.folder} is missing, unfinished or changed; run `generate` first")
        return self.shards.read()

    def export(self, schema: Schema, path: Path) -> None:
        """Write the rows to one file, without the parts of targets, which only training needs. Grids become lists."""
        parts = {part for target in schema.targets for part in target.parts}

        def readable(table: Table) -> Values:
            columns = {name: cells for name, cells in table.columns.items() if name not in parts}
            for name in names_with_grids(table.columns):
                grids = zip(columns[name].tolist(), columns.pop(grid_key(name)).tolist(), strict=True)
                columns[name] = objects([as_entered(name, grid) if grid else value for value, grid in grids])
            return columns

        write_rows(map(readable, read_parquet(self.shards.paths(), str(self.folder))), path)
