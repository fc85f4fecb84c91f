"""Train, validation, calibration and test rows. Equal inputs, and rows of one group, always stay together."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from infillnet.frames.grids import grid_column, names_with_grids
from infillnet.structure.structure import FLOOR_FORCES
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.support.strict import Strict
from infillnet.tables.schema import Schema

Share = Annotated[float, Field(gt=0, le=0.5)]
FEWEST_GROUPS = 5


class SplitSettings(Strict):
    """A config's [split]."""

    test: Share = 0.15
    validation: Share = 0.1
    calibration: Share = 0.1
    cross_validate_below: Annotated[int, Field(ge=0)] = 1000
    """A table with fewer rows cannot spare rows for validation and calibration: folds do both jobs."""
    folds: Annotated[int, Field(ge=2, le=20)] = 5

    @model_validator(mode="after")
    def _leaves_rows_to_train_on(self) -> Self:
        if (held_out := self.test + self.validation + self.calibration) > 0.8:
            raise ValueError(f"test, validation and calibration add up to {held_out:g}; allowed: at most 0.8")
        return self


@dataclass(frozen=True)
class Split:
    """The positions of the rows that serve each purpose."""

    train: Array
    validation: Array
    calibration: Array
    test: Array
    folds: tuple[Array, ...] = ()
    """Parts of `train`, where cross-validation takes the place of validation and calibration rows."""

    @property
    def seen(self) -> Array:
        return np.sort(np.concatenate([self.train, self.validation, self.calibration]))


def _bits(values: Array) -> Array:
    return np.nan_to_num(values.astype(np.float32) + np.float32(0), nan=-1.0).view(np.uint32)


def _mixed(hashes: Array, bits: Array) -> Array:
    hashes = (hashes ^ bits) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(1)
    return hashes ^ (hashes >> np.uint64(29))


def row_hashes(rows: Values, names: Sequence[str]) -> Array:
    """A hash of each row's inputs. Models store these, so the function must never change.

    Single precision lets a row keep its hash on a trip through text.
    """
    hashes = np.zeros(len(rows[names[0]]), dtype=np.uint64)
    for name in sorted(names):
        hashes = _mixed(hashes, _bits(rows[name]))
    for name in sorted({*names, FLOOR_FORCES} & set(names_with_grids(rows))):
        column = grid_column(rows, name)
        given = np.flatnonzero(column.is_given)
        bits, ends = _bits(column.entries).astype("<u4"), column.starts + column.heights * column.widths
        checksums = [zlib.crc32(bits[column.starts[row] : ends[row]].tobytes()) for row in given.tolist()]
        hashes[given] = _mixed(hashes[given], np.array(checksums, dtype=np.uint32))
    return hashes


def _inseparable(rows: Values, schema: Schema) -> Array:
    """A number for each row, shared by the rows that must stay together."""
    _, units = np.unique(row_hashes(rows, schema.inputs), return_inverse=True)
    if schema.group is None:
        return units
    _, groups = np.unique(rows[schema.group].astype(str), return_inverse=True)
    size = units.max() + groups.max() + 2
    links = coo_array((np.ones(len(units)), (units, units.max() + 1 + groups)), shape=(size, size))
    return np.unique(connected_components(links, directed=False)[1][units], return_inverse=True)[1]


def _cut(units: Array, order: Array, shares: Sequence[float]) -> list[Array]:
    """One part for each share of the rows, then the rest. None is empty."""
    reached = np.cumsum(np.bincount(units)[order])
    parts, start = [], 0
    for number, share in enumerate(np.cumsum(shares)):
        end = int(np.abs(reached - share * reached[-1]).argmin()) + 1
        end = min(max(end, start + 1), len(order) - (len(shares) - number))
        parts.append(order[start:end])
        start = end
    return [np.flatnonzero(np.isin(units, part)) for part in [*parts, order[start:]]]


def split_rows(rows: Values, schema: Schema, settings: SplitSettings, seed: int, may_use_folds: bool) -> Split:
    """Deal the rows out at random. With `may_use_folds`, few rows are cross-validated instead of held out."""
    units = _inseparable(rows, schema)
    count = int(units.max(initial=-1)) + 1
    if count < FEWEST_GROUPS:
        what = f"groups in {schema.group!r} that share no row" if schema.group else "distinct rows"
        raise InputError(f"the data has {count} {what}; a split needs at least {FEWEST_GROUPS}")
    order = np.random.default_rng(seed).permutation(count)
    if not may_use_folds or len(units) >= settings.cross_validate_below:
        test, validation, calibration, train = _cut(
            units, order, [settings.test, settings.validation, settings.calibration]
        )
        return Split(train, validation, calibration, test)
    fold_count = min(settings.folds, count - 1)
    test, *folds = _cut(units, order, [settings.test, *[(1 - settings.test) / fold_count] * (fold_count - 1)])
    return Split(np.sort(np.concatenate(folds)), test[:0], test[:0], test, tuple(folds))
