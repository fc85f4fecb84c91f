"""Many slow analyses on the Dask workers, kept in shards until their results are delivered."""

import hashlib
import json
from pathlib import Path

import numpy as np

from infillnet.datasets.cluster import Workers
from infillnet.datasets.shards import Shards
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.files import remove
from infillnet.support.grid_column import GridColumn
from infillnet.support.progress import Progress
from infillnet.support.version import __version__

UNFINISHED = Path("runs", "unfinished-analyses")
_SHARD_ROWS = 10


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
        shards = Shards(UNFINISHED / digest.hexdigest()[:16])
        self._folders.append(shards.folder)
        if shards.paths():
            self._progress.say(f"Resuming from {len(shards.paths())} finished shards in {shards.folder}.")
        batches = (take(frames, slice(start, start + _SHARD_ROWS)) for start in range(0, count, _SHARD_ROWS))
        shards.fill(method, batches, count, self._workers, self._progress)
        return {name: cells for name, cells in shards.read().items() if name not in frames}

    def forget(self) -> None:
        for folder in self._folders:
            remove(folder)
        for folder in (UNFINISHED, UNFINISHED.parent):
            if folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()
