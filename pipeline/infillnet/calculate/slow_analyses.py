"""Many slow analyses on the Dask workers, kept in shards until their results are delivered."""

import contextlib
import hashlib
import itertools
import json
from collections.abc import Iterator
from pathlib import Path

import filelock
import numpy as np

from infillnet.datasets.cluster import Workers
from infillnet.datasets.shards import Shards
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.files import remove
from infillnet.support.grid_column import GridColumn
from infillnet.support.progress import Progress
from infillnet.support.version import __version__

UNFINISHED = Path("runs", "unfinished-analyses")
_SHARD_ROWS = 10


def _lock_of(folder: Path) -> filelock.BaseFileLock:
    return filelock.FileLock(folder.with_suffix(".lock"), timeout=0)


@contextlib.contextmanager
def _folder_of_our_own(name: str) -> Iterator[Path]:
    """The folder for a batch, or a second one while another process is at work on the same batch."""
    for number in itertools.count(1):
        folder = UNFINISHED / (name if number == 1 else f"{name}-{number}")
        try:
            UNFINISHED.mkdir(parents=True, exist_ok=True)
            held = _lock_of(folder).acquire()
        except filelock.Timeout:
            continue
        except OSError as error:
            raise InputError(f"cannot keep unfinished analyses in {UNFINISHED}: {error.strerror}") from error
        with held:
            yield folder
        return


class SlowAnalyses:
    def __init__(self, workers: int | None, scheduler: str | None, progress: Progress) -> None:
        self._workers, self._progress = Workers(workers, scheduler), progress
        self._folders: list[Path] = []

    def analyze(self, method: Method, frames: Values) -> dict[str, Array]:
        """Run `method.analyze` in shards. The same frames and settings find those that an interrupted call left."""
        count = length_of(frames)
        if not count:
            return method.analyze(frames)
        if not self._workers.scheduler:
            method.require_engine()
        digest = hashlib.sha256(
            json.dumps([__version__, method.record, [column.name for column in method.result_columns]]).encode()
        )
        for name in sorted(frames):
            cells = frames[name]
            for numbers in (cells.own_entries(), cells.heights) if isinstance(cells, GridColumn) else (cells,):
                digest.update(np.ascontiguousarray(numbers).tobytes())
        batches = (take(frames, slice(start, start + _SHARD_ROWS)) for start in range(0, count, _SHARD_ROWS))
        with _folder_of_our_own(digest.hexdigest()[:16]) as folder:
            shards = Shards(folder)
            self._folders.append(folder)
            if shards.paths():
                self._progress.say(f"Resuming from {len(shards.paths())} finished shards in {folder}.")
            shards.fill(method, batches, count, self._workers, self._progress)
            return {name: cells for name, cells in shards.read().items() if name not in frames}

    def forget(self) -> None:
        """Remove the shards, unless another process has taken them up since."""
        for folder in self._folders:
            with contextlib.suppress(filelock.Timeout), _lock_of(folder):
                remove(folder)
                with contextlib.suppress(OSError):  # Windows cannot remove a file that is open
                    Path(_lock_of(folder).lock_file).unlink()
        for folder in (UNFINISHED, UNFINISHED.parent):
            with contextlib.suppress(OSError):  # it holds something else
                folder.rmdir()
