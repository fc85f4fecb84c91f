"""Whether this machine has the disk and the memory for a space's rows. The sizes err low, so no good run is refused."""

import shutil
from pathlib import Path

import psutil

from infillnet.datasets.shards import Shards
from infillnet.datasets.space import Space
from infillnet.structure.schema import Schema
from infillnet.support.errors import InputError
from infillnet.support.files import is_stream
from infillnet.tables.writers.files import format_of
from infillnet.tables.writers.limits import refuse_too_long_for_a_sheet

_DISK_BYTES_PER_NUMBER = 6  # in a compressed shard
_MEMORY_BYTES_PER_NUMBER = 32  # the rows, the training rows, their features and TensorFlow's copy
_DISK_FACTOR_OF_LISTS = 2
_MEMORY_FACTOR_OF_LISTS = 8
_BYTES_PER_GB = 1e9


def _ranges(space: Space) -> int:
    """The other columns repeat a few values, which take next to no room in a file."""
    return sum(factor.is_range(space.column(name)) for name, factor in space.columns.items())


def _least_rows(space: Space) -> int:
    """The constraints of a grid may leave any number."""
    return space.size if space.samples or not space.constraints else 0


def _gigabytes(size_bytes: float) -> str:
    return f"{size_bytes / _BYTES_PER_GB:,.1f} GB"


def require_disk(space: Space, results: int, target: Path, after: int = 0) -> None:
    """Refuse rows, with so many results each, that cannot fit in `target`. What a folder holds counts as room."""
    rows = _least_rows(space) - after
    row_bytes = _DISK_BYTES_PER_NUMBER * (_ranges(space) + results)
    needed = rows * row_bytes * (_DISK_FACTOR_OF_LISTS if space.has_lists else 1)
    present = sum(file.stat().st_size for file in Shards(target).paths())
    folder = next(folder for folder in (target, *target.resolve().parents) if folder.is_dir())
    room = shutil.disk_usage(folder).free + present
    if needed > room:
        raise InputError(
            f"{rows:,} rows need at least {_gigabytes(needed)} in {target}, whose disk has room for "
            f"{_gigabytes(room)}; ask for fewer samples, or write to another disk"
        )


def require_room_in_file(space: Space, results: int, path: Path, after: int = 0) -> None:
    """The same for one file, which gets the rows that come after so many."""
    if format_of(path) == "xlsx":
        refuse_too_long_for_a_sheet(_least_rows(space) - after)
    if not is_stream(path):
        require_disk(space, results, path, after)


def require_memory(space: Space, schema: Schema) -> None:
    """Refuse rows that could be calculated here but not learned, since training holds all of them."""
    row_bytes = _MEMORY_BYTES_PER_NUMBER * (len(schema.inputs) + len(schema.learned))
    needed = _least_rows(space) * row_bytes * (_MEMORY_FACTOR_OF_LISTS if space.has_lists else 1)
    room = psutil.virtual_memory().total + psutil.swap_memory().total
    if needed > room:
        raise InputError(
            f"training on {space.size:,} rows needs at least {_gigabytes(needed)} of memory, and this machine has "
            f"{_gigabytes(room)}; ask for fewer samples, or only `generate` them here and train on a larger machine"
        )
