"""Records from files, folders and arrays."""

import math
import numbers
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from infillnet.motions.reading import checks
from infillnet.motions.reading.content import content_of
from infillnet.motions.reading.folders import distinct_names, files_in
from infillnet.motions.reading.header import NotAccelerations
from infillnet.motions.reading.lines import FORMATS, quoted
from infillnet.motions.reading.times import is_same_step
from infillnet.motions.reading.units import UNITS, size_m_per_s2
from infillnet.motions.record import Record
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, OptionError

_OTHER_ENDINGS = {".vt2": "velocities", ".dt2": "displacements"}


def _unit(stated: str | None, given: str | None, source: str) -> tuple[str, float]:
    """The unit of a file's accelerations, and its size in m/s2."""
    if stated is None:
        if given is None:
            raise OptionError(f"{source} states no unit; ", f"give it with {{unit}}, as one of {UNITS}")
        return given, checks.given_unit_m_per_s2(given)
    size = size_m_per_s2(stated)
    if size is None:
        raise InputError(f"{source} states {quoted(stated)}, which is no unit of acceleration; allowed: {UNITS}")
    if given is not None and not math.isclose(size, checks.given_unit_m_per_s2(given)):
        raise OptionError(
            f"{source} states the unit {stated}, but {given} was given; ", "leave out {unit}, or correct the file"
        )
    return stated, size


def _time_step_s(stated_s: float | None, given_s: float | None, source: str) -> float:
    if stated_s is None:
        if given_s is None:
            raise OptionError(
                f"{source} has one column and states no time step; ", "give it with {time_step_s}, or add the times"
            )
        return float(given_s)
    checks.check_stated_step(stated_s, source)
    if given_s is not None and not is_same_step(stated_s, given_s):
        raise OptionError(
            f"{source} has a time step of {stated_s:g} s, but {given_s:g} s was given; ",
            "leave out {time_step_s}, or correct the file",
        )
    return stated_s


def _read_file(path: Path, given_unit: str | None, given_step_s: float | None) -> Record:
    source = str(path)
    if quantity := _OTHER_ENDINGS.get(path.suffix.lower()):
        raise NotAccelerations(f"{source} holds {quantity} and no accelerations; name the file that ends in .AT2")
    accelerations, header = content_of(path)
    checks.check_count(len(accelerations), source)
    time_step_s = _time_step_s(header.time_step_s, given_step_s, source)
    checks.check_duration(len(accelerations), time_step_s, source)
    unit, unit_m_per_s2 = _unit(header.unit, given_unit, source)
    checks.check_peak(accelerations, unit, unit_m_per_s2, header.unit is None, source)
    return Record(path.name, time_step_s, accelerations * unit_m_per_s2)


def _read_folder(folder: Path, unit: str | None, time_step_s: float | None) -> dict[Path, Record]:
    records = {}
    for path in files_in(folder):
        with suppress(NotAccelerations):
            records[path] = _read_file(path, unit, time_step_s)
    if not records:
        raise InputError(f"{folder} holds no record of accelerations, and its folders are not read; allowed: {FORMATS}")
    return records


def read_records(paths: Sequence[Path], unit: str | None = None, time_step_s: float | None = None) -> list[Record]:
    """The records in these files and folders. `unit` and `time_step_s` serve the files that state none."""
    if unit is not None:
        checks.given_unit_m_per_s2(unit)
    if time_step_s is not None:
        checks.check_given_step(time_step_s)
    found: list[tuple[Path, Record]] = []
    for path in map(Path, paths):
        if path.is_dir():
            found.extend(_read_folder(path, unit, time_step_s).items())
        else:
            found.append((path, _read_file(path, unit, time_step_s)))
    names = distinct_names([path for path, _ in found])
    return [replace(record, name=name) for name, (_, record) in zip(names, found, strict=True)]


def _series(accelerations: ArrayLike, source: str) -> Array:
    """A user's accelerations as finite floats."""
    remedy = "give one number for each step, without the times"
    try:
        series: Array = np.ma.asarray(accelerations)
    except ValueError:
        raise InputError(f"{source} has rows of different lengths; {remedy}") from None
    if series.ndim != 1:
        raise InputError(f"{source} has the shape {series.shape}; {remedy}")
    checks.check_count(len(series), source)
    if series.dtype.kind not in "iuf":
        for point, value in enumerate(series.tolist(), 1):
            if isinstance(value, bool) or not isinstance(value, numbers.Real):
                raise InputError(f"{source} has {value!r} at point {point:,}, which is not a number; {remedy}")
    values = np.ma.filled(series.astype(float), np.nan)
    if not np.isfinite(values).all():
        position = int(np.isfinite(values).argmin())
        raise InputError(f"{source} has {values[position]} at point {position + 1:,}, which is not a number; {remedy}")
    return values


def record_of(name: str, accelerations: ArrayLike, time_step_s: float, unit: str) -> Record:
    """A record of accelerations in `unit`, with the checks that a file gets."""
    source = f"the record {name!r}"
    unit_m_per_s2 = checks.given_unit_m_per_s2(unit)
    checks.check_given_step(time_step_s)
    values = _series(accelerations, source)
    checks.check_duration(len(values), time_step_s, source)
    checks.check_peak(values, unit, unit_m_per_s2, is_unit_given=True, source=source)
    return Record(name, float(time_step_s), values * unit_m_per_s2)
