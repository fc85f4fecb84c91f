"""What tells one row from another: the hash of its inputs, and the rows that it must stay with."""

import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.structure.group import FLOOR_FORCES
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.encoding import Encoding
from infillnet.surrogate.features.table_v2 import NARROW

_GOLDEN_RATIO_BITS = np.uint64(0x9E3779B97F4A7C15)
_WHOLE_IN_FLOAT32 = 2**24
_DROPPED_BITS = 16  # of a double's 52; the 11 digits that stay survive a spreadsheet's 15


def _bits(values: Array) -> Array:
    """The bits of each value in single precision. Adding 0 turns -0.0 into 0.0, and every NaN counts as -1."""
    return np.nan_to_num(values.astype(np.float32) + np.float32(0), nan=-1.0).view(np.uint32)


def _mixed(hashes: Array, bits: Array) -> Array:
    hashes = (hashes ^ bits) * _GOLDEN_RATIO_BITS + np.uint64(1)
    return hashes ^ (hashes >> np.uint64(29))


def row_hashes(rows: Values, names: Sequence[str]) -> Array:
    """A hash of each row's inputs. Models store these, so the function must never change.

    Single precision lets a row keep its hash on a trip through text.
    """
    frames = frames_in(rows)
    columns = with_largest(rows)
    hashes = np.zeros(len(frames), dtype=np.uint64)
    for name in sorted(names):
        hashes = _mixed(hashes, _bits(columns[name]))
    for name in sorted({*names, FLOOR_FORCES}):
        for listed, members in frames.lists(name):
            by_frame = _bits(members).astype("<u4").transpose(2, 0, 1)
            checksums = np.array([zlib.crc32(own.tobytes()) for own in by_frame], dtype=np.uint32)
            hashes[listed] = _mixed(hashes[listed], checksums)
    return hashes


def lasting_keys(rows: Values, schema: Schema) -> Array:
    """A hash like `row_hashes`, in which a category counts by its name. Its position moves when one is added."""
    by_name = {}
    for name, choices in schema.choices.items():
        codes = np.array([zlib.crc32(text.casefold().encode()) % _WHOLE_IN_FLOAT32 for text in choices])
        by_name[name] = codes[rows[name].astype(int)]
    return row_hashes({**rows, **by_name}, schema.inputs)


def _with_all_digits(hashes: Array, rows: Values, schema: Schema) -> Array:
    """Hashes that also tell 5,300,002.1 from 5,300,002.2. Only a user's own inputs need that. It must never change."""
    for name in sorted(set(schema.own_inputs) - schema.choices.keys()):
        bits = (rows[name].astype(float) + 0.0).view(np.uint64)
        hashes = _mixed(hashes, (bits + 2 ** (_DROPPED_BITS - 1)) >> _DROPPED_BITS)
    return hashes


def fine_keys(rows: Values, schema: Schema) -> Array:
    """Like `lasting_keys`, but they differ for own inputs that are equal only in single precision."""
    return _with_all_digits(lasting_keys(rows, schema), rows, schema)


def seen_hashes(rows: Values, encoding: Encoding) -> Array:
    """The hashes by which a model of this encoding knows the rows that it has seen."""
    hashes = row_hashes(rows, encoding.schema.inputs)
    return _with_all_digits(hashes, rows, encoding.schema) if encoding.constants.get(NARROW) else hashes


class RowKeys(NamedTuple):
    """All that a split needs to know of the rows."""

    hashes: Array
    lasting: Array
    fine: Array
    groups: Array | None
    group_column: str | None
    frames: Array | None = None
    """Where the user's own inputs stand beside a frame: the hash of that alone."""

    @classmethod
    def of(cls, rows: Values, schema: Schema) -> "RowKeys":
        hashes = row_hashes(rows, schema.inputs)
        lasting = lasting_keys(rows, schema) if schema.choices else hashes
        groups = None if schema.group is None else with_largest(rows)[schema.group].astype(str)
        frames = row_hashes(rows, schema.frame_inputs) if schema.beside_frames else None
        return cls(hashes, lasting, _with_all_digits(lasting, rows, schema), groups, schema.group, frames)

    @classmethod
    def joined(cls, parts: Sequence["RowKeys"]) -> "RowKeys":
        *keys, groups, _, frames = zip(*parts, strict=True)
        hashes, lasting, fine = map(np.concatenate, keys)
        column = parts[0].group_column
        of_frames = None if frames[0] is None else np.concatenate(frames)
        return cls(hashes, lasting, fine, np.concatenate(groups) if column else None, column, of_frames)

    def of_rows(self, rows: Array | slice) -> Array:
        """All keys by which `looked_up` finds these rows again."""
        return np.union1d(self.lasting[rows], self.fine[rows])

    def looked_up(self, keys_by_label: Mapping[int, Array], absent: int) -> Array:
        """Each row's label: the one that holds its fine key, or else the only one that holds its lasting key."""
        labels = np.full(len(self.fine), absent, dtype=np.int8)
        matches = np.zeros(len(self.fine), dtype=np.int8)
        for label, keys in keys_by_label.items():
            is_among = np.isin(self.lasting, keys)
            labels[is_among] = label
            matches += is_among
        labels[matches > 1] = absent
        finer = np.flatnonzero(self.fine != self.lasting)
        for label, keys in keys_by_label.items():
            labels[finer[np.isin(self.fine[finer], keys)]] = label
        return labels

    def units(self) -> Array:
        """A number for each row, shared by the rows that must stay together: equal ones, and those of one group."""
        _, first_rows, distinct = np.unique(self.fine, return_index=True, return_inverse=True)
        ranks = np.argsort(np.argsort(self.hashes[first_rows], kind="stable"))  # a seed deals them in this order
        units = ranks[distinct]
        if self.groups is None or not len(units):
            return units
        _, groups = np.unique(self.groups, return_inverse=True)
        # A graph whose nodes are the units and then the groups, and in which each row links its two.
        first_group = units.max() + 1
        nodes = first_group + groups.max() + 1
        links = coo_array((np.ones(len(units)), (units, first_group + groups)), shape=(nodes, nodes))
        _, components = connected_components(links, directed=False)
        return np.unique(components[units], return_inverse=True)[1]
