"""What tells one row from another: the hash of its inputs, and the rows that it must stay with."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from infillnet.structure.grids import grid_column, names_with_grids
from infillnet.structure.structure import FLOOR_FORCES
from infillnet.support.arrays import Array, Values
from infillnet.tables.schema import Schema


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


def lasting_keys(rows: Values, schema: Schema) -> Array:
    """A hash like `row_hashes`, in which a category counts by its name. Its position moves when one is added."""
    by_name = {
        name: np.array([zlib.crc32(text.casefold().encode()) % 2**24 for text in choices])[rows[name].astype(int)]
        for name, choices in schema.choices.items()
    }
    return row_hashes({**rows, **by_name}, schema.inputs)


class RowKeys(NamedTuple):
    """All that a split needs to know of the rows."""

    hashes: Array
    lasting: Array
    groups: Array | None
    group_column: str | None

    @classmethod
    def of(cls, rows: Values, schema: Schema) -> "RowKeys":
        hashes = row_hashes(rows, schema.inputs)
        lasting = lasting_keys(rows, schema) if schema.choices else hashes
        return cls(hashes, lasting, None if schema.group is None else rows[schema.group].astype(str), schema.group)

    @classmethod
    def joined(cls, parts: Sequence["RowKeys"]) -> "RowKeys":
        hashes, lasting, groups, (column, *_) = zip(*parts, strict=True)
        return cls(np.concatenate(hashes), np.concatenate(lasting), np.concatenate(groups) if column else None, column)

    def units(self) -> Array:
        """A number for each row, shared by the rows that must stay together: equal ones, and those of one group."""
        _, units = np.unique(self.hashes, return_inverse=True)
        if self.groups is None or not len(units):
            return units
        _, groups = np.unique(self.groups, return_inverse=True)
        size = units.max() + groups.max() + 2
        links = coo_array((np.ones(len(units)), (units, units.max() + 1 + groups)), shape=(size, size))
        return np.unique(connected_components(links, directed=False)[1][units], return_inverse=True)[1]
