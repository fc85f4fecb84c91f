"""A folder of Parquet shards, each written whole or not at all, so that any run can be taken up again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.methods.method import Method
from infillnet.processes.workers import Workers
from infillnet.structure.grid_column import GridColumn
from infillnet.structure.grids import grid_key, names_with_grids
from infillnet.support.arrays import Array, Values, length_of
from infillnet.support.errors import InputError
from infillnet.support.files import remove, replacing
from infillnet.support.progress import Progress
from infillnet.tables.readers.parquet import cells_of


def _calculate(method: Method, frames: Values) -> tuple[int, bytes]:
    """One shard's number of rows and its bytes. This runs on a worker, which need not share a disk with the run."""
    method.require_engine()
    numbers = method.schema.with_positions(frames)
    numbers = {name: cells for name, cells in numbers.items() if not _is_text(cells)}  # not the shorthand
    return length_of(frames), shard_bytes({**frames, **method.analyze(numbers)})


def _is_text(cells: Array) -> bool:
    return cells.dtype == object and not isinstance(cells, GridColumn)


def shard_bytes(columns: Values) -> bytes:
    table = pa.table({name: _arrow_grids(c) if isinstance(c, GridColumn) else c for name, c in columns.items()})
    sink, texts = pa.BufferOutputStream(), [name for name, cells in columns.items() if _is_text(cells)]
    pq.write_table(table, sink, use_dictionary=texts, compression="zstd", compression_level=1)
    return bytes(sink.getvalue().to_pybytes())


def _arrow_grids(column: GridColumn) -> Any:
    """Each grid as a list of storeys. A frame without one has an empty list."""
    inner_offsets = np.append(0, np.cumsum(np.repeat(column.widths, column.heights)))
    storeys = pa.ListArray.from_arrays(inner_offsets, column.own_entries())
    return pa.ListArray.from_arrays(np.append(0, np.cumsum(column.heights)), storeys)


def _grid_column(lists: Any) -> Any:
    offsets, inner_offsets = (own.offsets.to_numpy().astype(np.intp) for own in (lists, lists.values))
    heights, starts = np.diff(offsets), inner_offsets[offsets]
    return GridColumn(lists.values.values.to_numpy(), starts[:-1], heights, np.diff(starts) // np.maximum(heights, 1))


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
        return Shards(self.folder, max(self.numbers(), default=self.first - 1) + 1)

    def _is_whole(self, number: int, rows: int) -> bool:
        try:
            return bool(pq.read_metadata(self.path(number)).num_rows == rows)
        except (OSError, pa.ArrowException):
            return False

    def _write(self, number: int, content: bytes) -> None:
        with replacing(self.path(number)) as scratch:
            scratch.write_bytes(content)

    def fill(
        self,
        method: Method,
        batches: Iterable[Values],
        total: int,
        workers: Workers,
        progress: Progress,
    ) -> int:
        """Calculate each batch that has no shard yet. Returns the number of frames."""
        for leftover in self.folder.glob(".*.partial.parquet"):
            remove(leftover)
        done, task = 0, f"Calculating frames ({method.name})"

        def missing() -> Iterator[tuple[int, Values]]:
            nonlocal done
            has_engine = bool(workers.scheduler)  # its workers look for their own
            for number, frames in enumerate(batches):
                if self._is_whole(number, length_of(frames)):
                    done += length_of(frames)
                else:
                    if not has_engine:
                        method.require_engine()
                        has_engine = True
                    progress.update(task, done, total)
                    yield number, frames

        for number, (rows, content) in workers.map(partial(_calculate, method), missing(), progress):
            self._write(number, content)
            done += rows
            progress.update(task, done, total)
        progress.update(task, done, done)
        return done

    def read(self, paths: list[Path] | None = None) -> dict[str, Array]:
        """The rows of all files, or of these."""
        try:
            tables = [pq.read_table(path) for path in paths or self.paths()]
            table = pa.concat_tables(tables, promote_options="permissive")
        except (OSError, pa.ArrowException) as error:
            raise InputError(f"{self.folder} holds a damaged shard ({error}); run `generate` again") from error
        grids = set(map(grid_key, names_with_grids(table.column_names)))
        return {
            name: (_grid_column if name in grids else cells_of)(table[name].combine_chunks())
            for name in table.column_names
        }
