"""Records as a user gives them: files, folders, patterns and arrays."""

import glob
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from infillnet.motions.reading.files import read_records, record_of
from infillnet.motions.reading.folders import files_in
from infillnet.motions.record import Record
from infillnet.support.errors import InputError, OptionError

_ALLOWED = "allowed: the paths of files or folders, or else arrays of accelerations"


def _matching(path: Path) -> list[Path]:
    """Not every shell spreads a pattern such as *.AT2."""
    return [path] if path.exists() else sorted(map(Path, glob.glob(str(path)))) or [path]  # noqa: PTH207


def files_of(paths: Iterable[Path]) -> list[Path]:
    """All that these may read, which no output may replace."""
    matches = [match for path in paths for match in _matching(path)]
    return [file for match in matches for file in (files_in(match) if match.is_dir() else [match])]


def _of_arrays(named: Mapping[Any, Any], unit: str | None, time_step_s: float | None) -> list[Record]:
    if unit is None or time_step_s is None:
        raise OptionError("an array states no unit and no time step; ", "give them with {unit} and {time_step_s}")
    return [record_of(str(name), accelerations, time_step_s, unit) for name, accelerations in named.items()]


def records_from(given: Any, unit: str | None, time_step_s: float | None) -> list[Record]:
    """`unit` and `time_step_s` serve those that state none. There must be at least one."""
    if isinstance(given, str | os.PathLike):
        given = [given]
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        raise InputError(f"records is a {type(given).__name__}; {_ALLOWED}")
    items = list(given.values() if isinstance(given, Mapping) else given)
    if not items:
        raise InputError(f"records is empty; {_ALLOWED}")
    if isinstance(given, Mapping):
        return _of_arrays(given, unit, time_step_s)
    if hasattr(given, "columns"):
        raise InputError(
            "records is a table, whose columns may be times too; give a mapping from names to accelerations"
        )
    if all(isinstance(item, str | os.PathLike) for item in items):
        return read_records([match for item in items for match in _matching(Path(item))], unit, time_step_s)
    if isinstance(items[0], numbers.Real):
        return _of_arrays({"record 1": given}, unit, time_step_s)
    if len(items) > min(len(item) if hasattr(item, "__len__") else 0 for item in items):
        raise InputError(
            f"records has {len(items):,} items, of which some are shorter than that; {_ALLOWED}, without times"
        )
    return _of_arrays({f"record {number}": item for number, item in enumerate(items, 1)}, unit, time_step_s)
