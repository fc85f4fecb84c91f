"""Results of slow analyses, stored compactly in a checkout so that a model can be trained again without them.

Only the results are stored, under a hash of their inputs: the structures follow from a config's space and seed.
`python -m infillnet.datasets.archive RUN` adds the analyses of a run's dataset.
"""

import json
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.datasets.row_keys import row_hashes
from infillnet.datasets.shards import Shards
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values, take
from infillnet.support.errors import require_version
from infillnet.support.files import replacing, shipped

FORMAT_VERSION = 1
_HASH, _ABOUT = "input_hash", b"infillnet"
_DROPPED_BITS = 10  # of float32's 23, which leaves four decimal digits


def _holds_lists(cells: Array) -> bool:
    return bool(len(cells)) and isinstance(cells[0], list)


def _stored_form(cells: Array) -> Any:
    if not _holds_lists(cells):
        return cells if cells.dtype == object else _rounded(cells)
    lists = pa.array(cells, pa.list_(pa.float64()))
    return pa.ListArray.from_arrays(lists.offsets, _rounded(lists.values.to_numpy()))


def _rounded(values: Array) -> Array:
    """Single precision with its last bits zero, which compresses to about two bytes."""
    bits = values.astype(np.float32).view(np.uint32) + np.uint32(1 << (_DROPPED_BITS - 1))
    return (bits >> _DROPPED_BITS << _DROPPED_BITS).view(np.float32)


@dataclass
class Archive:
    """The stored results of one method with one set of settings."""

    folder: Path
    method: Method
    rows_given: int = 0

    @classmethod
    def shipped_for(cls, method: Method) -> "Archive":
        """The archive of a checkout. A wheel has none, and its archive is empty."""
        return cls(shipped("data") / "analyses" / f"{method.name}-{method.version}", method)

    def paths(self) -> list[Path]:
        """The files, unless they were made with other settings."""
        paths = Shards(self.folder).paths()
        if not paths:
            return []
        about = json.loads(pq.read_schema(paths[0]).metadata[_ABOUT])
        require_version(str(paths[0]), about["format_version"], FORMAT_VERSION)
        return paths if about["settings"] == self.method.settings else []

    @cached_property
    def _stored(self) -> dict[str, Array]:
        """All results, ordered by their hashes."""
        if not self.paths():
            return {_HASH: np.empty(0, dtype=np.uint64)}
        columns = Shards(self.folder).read()
        return take(columns, np.argsort(columns[_HASH]))

    def results_of(self, frames: Values) -> Values | None:
        """What `analyze` gives for these frames, or None unless all of them are stored."""
        known = self._stored[_HASH]
        if not len(known):
            return None
        hashes = row_hashes(frames, self.method.schema.inputs)
        positions = np.minimum(np.searchsorted(known, hashes), len(known) - 1)
        if np.any(known[positions] != hashes):
            return None
        self.rows_given += len(hashes)
        found = take({name: cells for name, cells in self._stored.items() if name != _HASH}, positions)
        return {name: cells if cells.dtype == object else cells.astype(float) for name, cells in found.items()}

    def add(self, rows: Values) -> int:
        """Store the rows of a dataset that are not stored yet, as one more file. Returns their number."""
        hashes = row_hashes(rows, self.method.schema.inputs)
        is_new = ~np.isin(hashes, self._stored[_HASH])
        names = self.method.analyze(take(rows, slice(0)))  # no rows: only the names matter
        if is_new.any():
            columns = {_HASH: hashes[is_new]} | {name: _stored_form(rows[name][is_new]) for name in names}
            about = json.dumps({"format_version": FORMAT_VERSION, **self.method.record})
            table = pa.table(columns, metadata={_ABOUT: about})
            texts = [field.name for field in table.schema if pa.types.is_string(field.type)]
            numbers = [field.name for field in table.schema if pa.types.is_floating(field.type)]
            packing = {"compression": "zstd", "compression_level": 15, "use_byte_stream_split": numbers}
            with replacing(Shards(self.folder).path(len(Shards(self.folder).paths()))) as scratch:
                pq.write_table(table, scratch, use_dictionary=texts, **packing)
            self.__dict__.pop("_stored")
        return int(is_new.sum())


def _add_run(run: Path) -> None:
    from infillnet.datasets.generation import Dataset
    from infillnet.methods.registry import recorded_method

    dataset = Dataset(run / "dataset")
    archive = Archive.shipped_for(recorded_method(dataset.manifest()["recipe"]))
    if Shards(archive.folder).paths() and not archive.paths():
        sys.exit(f"{archive.folder} holds analyses with other settings")
    print(f"Added {archive.add(dataset.shards.read()):,} analyses to {archive.folder}.")


if __name__ == "__main__":
    _add_run(Path(sys.argv[1]))
