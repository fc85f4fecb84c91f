"""A folder of Parquet shards, each written whole or not at all, so that any run can be taken up again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.datasets.cluster import Workers
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values, length_of
from infillnet.support.errors import InputError
from infillnet.support.files import remove, replacing
from infillnet.support.progress import Progress
from infillnet.support.version import __version__
from infillnet.tables.readers.parquet import cells_of


def _calculate(version: str, method: Method, frames: Values) -> tuple[int, bytes]:
    """One shard's number of rows and its bytes. This runs on a worker, which need not share a disk with the run."""
    if version != __version__:
        raise InputError(f"a worker has infillnet {__version__}, but this run has {version}; they must be the same")
    method.require_engine()
    numbers = {name: cells for name, cells in frames.items() if cells.dtype != object}  # not the shorthand
    columns = {**frames, **method.analyze(numbers)}
    table, sink = pa.table(columns), pa.BufferOutputStream()
    texts = [name for name, cells in columns.items() if cells.dtype == object]
    pq.write_table(table, sink, use_dictionary=texts, compression="zstd", compression_level=1)
    return len(table), sink.getvalue().to_pybytes()


@dataclass(frozen=True)
class Shards:
    """The numbered Parquet files of one folder."""

    folder: Path

    def path(self, number: int) -> Path:
        return self.folder / f"part-{number:06d}.parquet"

    def paths(self) -> list[Path]:
        return sorted(self.folder.glob("part-*.parquet"))

    def _is_whole(self, number: int, rows: int) -> bool:
        try:
            return bool(pq.read_metadata(self.path(number)).num_rows == rows)
        except (OSError, pa.ArrowException):
            return False

    def fill(self, method: Method, batches: Iterable[Values], total: int, workers: Workers, progress: Progress) -> int:
        """Calculate each batch whose shard is not there yet. Returns the number of frames."""
        for leftover in self.folder.glob(".*.partial.parquet"):
            remove(leftover)
        done, task = 0, f"Calculating frames ({method.name})"

        def missing() -> Iterator[tuple[int, Values]]:
            nonlocal done
            for number, frames in enumerate(batches):
                if self._is_whole(number, length_of(frames)):
                    done += length_of(frames)
                else:
                    progress.update(task, done, total)
                    yield number, frames

        for number, (rows, content) in workers.map(partial(_calculate, __version__, method), missing(), progress):
            with replacing(self.path(number)) as scratch:
                scratch.write_bytes(content)
            done += rows
            progress.update(task, done, total)
        progress.update(task, done, done)
        return done

    def read(self, names: list[str] | None = None) -> dict[str, Array]:
        try:
            tables = [pq.read_table(path, columns=names) for path in self.paths()]
            table = pa.concat_tables(tables, promote_options="permissive")
        except (OSError, pa.ArrowException) as error:
            raise InputError(f"{self.folder} holds a damaged shard ({error}); run `generate` again") from error
        return {name: cells_of(table[name].combine_chunks()) for name in table.column_names}
