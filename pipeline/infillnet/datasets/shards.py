"""A folder of Parquet shards, each written whole or not at all, so that any run can be taken up again."""

import contextlib
import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.methods.method import FAILURE, Method
from infillnet.methods.simulator.modules import LOADED_MODULES
from infillnet.processes.workers import Workers
from infillnet.structure.columns import SPACING
from infillnet.structure.frame_table import FRAMES, FrameTable, as_column, frames_in, rows_by_shape
from infillnet.structure.group import FrameGroup, member_shape
from infillnet.structure.schema import Schema
from infillnet.structure.stored import LIST_SUFFIX, rows_with_frames, stored_columns
from infillnet.support.arrays import Array, Values, length_of, repeated
from infillnet.support.errors import InputError
from infillnet.support.files import remove, replacing
from infillnet.support.progress import Progress
from infillnet.tables.readers.parquet import cells_of

_READ_TOGETHER = 16


def _calculate(method: Method, always_listed: Collection[str], rows: Values) -> tuple[int, bytes]:
    """One shard's number of rows and its bytes. This runs on a worker, which need not share a disk with the run."""
    method.require_engine()
    if FRAMES in rows and SPACING not in method.schema.inputs:  # a result may depend only on what a model sees
        rows = {**rows, **as_column(frames_in(rows).without(SPACING))}
    computed = method.analyze(frames_in(method.schema.with_positions(rows)))
    return length_of(rows), shard_bytes({**rows, **computed}, always_listed)


def shard_bytes(rows: Values, always_listed: Collection[str] = ()) -> bytes:
    """The rows as a Parquet file."""
    columns = {name: cells for name, cells in rows.items() if name != LOADED_MODULES}
    table = pa.table(stored_columns(columns, _arrow_lists, always_listed))
    if LOADED_MODULES in rows:
        table = table.replace_schema_metadata({LOADED_MODULES: json.dumps(sorted(set(rows[LOADED_MODULES])))})
    return parquet_bytes(table)


def parquet_bytes(table: Any) -> bytes:
    texts = [field.name for field in table.schema if pa.types.is_string(field.type)]
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, use_dictionary=texts, compression="zstd", compression_level=1)
    return bytes(sink.getvalue())


def _positions(starts: Array, shape: tuple[int, ...]) -> Array:
    """Where the members of frames lie among all entries, indexed [storey, position, frame]."""
    return starts + np.arange(shape[0] * shape[1]).reshape(shape[0], shape[1], 1)


def _arrow_lists(frames: FrameTable, name: str) -> Any:
    """A column `name[]` for Arrow, made without a Python object for each entry."""
    lists = list(frames.lists(name))
    heights = np.zeros(len(frames), dtype=np.intp)
    widths = np.zeros(len(frames), dtype=np.intp)
    for rows, values in lists:
        heights[rows], widths[rows], _ = values.shape
    offsets = np.append(0, np.cumsum(heights * widths))
    entries = np.empty(offsets[-1])
    for rows, values in lists:
        entries[_positions(offsets[rows], values.shape)] = values
    storeys = pa.ListArray.from_arrays(np.append(0, np.cumsum(np.repeat(widths, heights))), entries)
    return pa.ListArray.from_arrays(np.append(0, np.cumsum(heights)), storeys)


def _groups_of_arrow_lists(frames: FrameTable, name: str, lists: Any) -> Iterator[FrameGroup]:
    """The reverse of `_arrow_lists`."""
    lists = lists.combine_chunks()
    storeys = lists.values
    entries = storeys.values.to_numpy()
    offsets = storeys.offsets.to_numpy()[lists.offsets.to_numpy()]
    for shape, rows in rows_by_shape(frames.largest, among=np.diff(offsets) > 0).items():
        yield FrameGroup(rows, *shape, {name: entries[_positions(offsets[rows], member_shape(name, *shape))]})


def rows_in(shard: Path) -> int | None:
    """None for one that is missing or damaged, and so is calculated again."""
    try:
        return int(pq.read_metadata(shard).num_rows)
    except (OSError, pa.ArrowException):
        return None


@dataclass(frozen=True)
class Shards:
    """The numbered Parquet files of one folder."""

    folder: Path
    first: int = 0
    """The number of the first file that counts."""

    def path(self, number: int) -> Path:
        return self.folder / f"part-{self.first + number:06d}.parquet"

    def paths(self) -> list[Path]:
        return sorted(path for path in self.folder.glob("part-[0-9]*.parquet") if path.name >= self.path(0).name)

    def numbers(self) -> list[int]:
        return [int(path.stem.removeprefix("part-")) for path in self.paths()]

    def after_the_last(self) -> "Shards":
        """The shards that are yet to be added to these."""
        return Shards(self.folder, max(self.numbers(), default=self.first - 1) + 1)

    def loaded_modules(self) -> set[str]:
        """The distinct cells that a simulator gave for `LOADED_MODULES`. An earlier release's shards have none."""
        cells = set()
        for path in self.paths():
            with contextlib.suppress(OSError, pa.ArrowException):  # a damaged shard is calculated again
                metadata = pq.read_metadata(path).metadata or {}
                cells.update(json.loads(metadata.get(LOADED_MODULES.encode(), "[]")))
        return cells

    def failures(self) -> Array:
        """Why each row has no result; empty text where it has one."""
        files = map(pq.ParquetFile, self.paths())
        return np.concatenate(
            [
                cells_of(file.read([FAILURE])[FAILURE].combine_chunks())
                if FAILURE in file.schema_arrow.names
                else repeated("", file.metadata.num_rows)
                for file in files
            ]
        )

    def write(self, number: int, content: bytes) -> None:
        with replacing(self.path(number)) as scratch:
            scratch.write_bytes(content)

    def fill(
        self,
        method: Method,
        batches: Iterable[Values],
        total: int,
        workers: Workers,
        progress: Progress,
        always_listed: Collection[str] = (),
    ) -> int:
        """Calculate each batch that has no shard yet. Returns the number of frames.

        pandas takes a folder's columns from its first file, so every shard gets lists for the columns `always_listed`.
        """
        for leftover in self.folder.glob(".*.partial.parquet"):
            remove(leftover)
        task = f"Calculating frames ({method.name})"
        done = 0

        def missing() -> Iterator[tuple[int, Values]]:
            nonlocal done
            for number, frames in enumerate(batches):
                if rows_in(self.path(number)) == length_of(frames):
                    done += length_of(frames)
                else:
                    progress.update(task, done, total)
                    yield number, frames

        for number, (rows, content) in workers.map(partial(_calculate, method, always_listed), missing(), progress):
            self.write(number, content)
            done += rows
            progress.update(task, done, total)
        progress.update(task, done, done)
        return done

    def read(self, schema: Schema, paths: list[Path] | None = None) -> dict[str, Array]:
        """The rows of all files, or of these."""
        try:
            table = pa.concat_tables(map(pq.read_table, paths or self.paths()), promote_options="permissive")
        except (OSError, pa.ArrowException) as error:
            raise InputError(f"{self.folder} holds a damaged shard ({error}); run `generate` again") from error
        lists = {
            name: table[name] for name in table.column_names if name.endswith(LIST_SUFFIX) and not schema.own_columns
        }
        stored = {name: cells_of(table[name].combine_chunks()) for name in table.column_names if name not in lists}
        if schema.own_columns:
            return stored
        rows = rows_with_frames(stored | lists, _groups_of_arrow_lists)
        del table, lists
        pa.default_memory_pool().release_unused()  # it would keep as much again as the rows take
        return rows

    def parts(self, schema: Schema) -> Iterator[Values]:
        """The rows, a few files at a time."""
        paths = self.paths()
        for start in range(0, len(paths), _READ_TOGETHER):
            yield self.read(schema, paths[start : start + _READ_TOGETHER])
