"""Cells that hold a list, perhaps of lists: as Python's own lists, or as text such as `[400, 300]` or `400; 300`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from operator import is_
from types import NoneType
from typing import Any

import numpy as np

from infillnet.support.arrays import Array
from infillnet.tables.cells import Unreadable

_LIST_TYPES = frozenset((list, tuple, np.ndarray))
_LONGEST_TEXT = 100_000
_DEEPEST = 2
# A comma between two digits may belong to a number, so it does not split here.
_TOKENS = re.compile(r"([\[\];]|(?<!\d),|,(?!\d))")


def _is_python_list(cell: Any) -> bool:
    return type(cell) in _LIST_TYPES and getattr(cell, "ndim", 1) > 0


def holds_list(cell: Any) -> bool:
    """Whether a cell is a list, or a text that is written as one."""
    if isinstance(cell, str):
        return ";" in cell or cell.lstrip().startswith("[")
    return _is_python_list(cell)


def _holding_lists(cells: Array, is_list: Callable[[Any], bool]) -> Array:
    """A mask of the objects that hold lists. Their types usually settle it, without a look at each."""
    listed = cells.tolist()
    types = list(map(type, listed))
    kinds = set(types)
    if kinds <= {list, int, float, NoneType}:
        return np.fromiter(map(is_, types, repeat(list)), bool, len(types))
    if kinds == {str} and not any(map(is_list, set(listed))):
        return np.zeros(len(cells), dtype=bool)
    return np.fromiter(map(is_list, listed), bool, len(listed))


def list_rows(cells: Array) -> Array:
    """The positions of the objects that hold lists."""
    return np.flatnonzero(_holding_lists(cells, holds_list))


def _nested_tokens(text: str) -> list[Any]:
    """The text as nested lists of entries, split at every separator that cannot belong to a number."""
    open_lists: list[list[Any]] = [[]]
    awaits_entry = True
    for token in filter(None, map(str.strip, _TOKENS.split(text))):
        if token in (",", ";"):
            if awaits_entry:
                open_lists[-1].append("")
        elif token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif token == "]" or not awaits_entry or (token == "[" and len(open_lists) > _DEEPEST):
            raise Unreadable("which is not a list such as [400, 400, 300] or [[240, 0], [240, 240]]")
        elif token == "[":
            inner: list[Any] = []
            open_lists[-1].append(inner)
            open_lists.append(inner)
        else:
            open_lists[-1].append(token.strip("\"'"))
        awaits_entry = token in (",", ";", "[")
    if len(open_lists) > 1:
        raise Unreadable("which lacks a closing bracket")
    (outermost,) = open_lists
    return outermost[0] if len(outermost) == 1 and isinstance(outermost[0], list) else outermost


def _settled(entries: list[Any], wanted: Sequence[int]) -> list[Any]:
    """A list whose only commas stand between digits is split at them, if that gives it the wanted length."""
    if len(entries) == 1 and isinstance(entries[0], str) and "," in entries[0] and wanted and wanted[0] > 1:
        parts = entries[0].split(",")
        if len(parts) != wanted[0]:
            raise Unreadable(
                f"whose commas could be separators, or decimal or thousands marks: as separators they give "
                f"{len(parts)} entries, and {wanted[0]} are wanted; put semicolons between the entries"
            )
        return parts
    return [_settled(entry, wanted[1:]) if isinstance(entry, list) else entry for entry in entries]


def as_list(cell: Any, wanted: Sequence[int]) -> list[Any]:
    """A cell's list. `wanted` holds the lengths that it and the lists in it should have."""
    if not isinstance(cell, str):
        return cell.tolist() if isinstance(cell, np.ndarray) else list(cell)
    if len(cell) > _LONGEST_TEXT:
        raise Unreadable(f"which is longer than the limit of {_LONGEST_TEXT:,} characters")
    return _settled(_nested_tokens(cell), wanted)


@dataclass(frozen=True)
class Flattened:
    """Many lists as flat arrays. An item is what stands directly in a list: an entry, or a list of entries."""

    lengths: Array
    """Of each list."""
    is_nested: Array
    """For each item: whether it is a list."""
    item_lengths: Array
    entries: Array

    @classmethod
    def of(cls, lists: Sequence[list[Any]]) -> "Flattened":
        lengths = np.fromiter(map(len, lists), np.intp, len(lists))
        items = np.fromiter(chain.from_iterable(lists), object, lengths.sum())
        is_nested = _holding_lists(items, _is_python_list)
        item_lengths = np.ones(len(items), dtype=np.intp)
        nested = items[is_nested].tolist()
        item_lengths[is_nested] = np.fromiter(map(len, nested), np.intp, len(nested))
        entries = np.repeat(items, item_lengths)
        is_of_nested = np.repeat(is_nested, item_lengths)
        entries[is_of_nested] = np.fromiter(chain.from_iterable(nested), object, np.count_nonzero(is_of_nested))
        return cls(lengths, is_nested, item_lengths, entries)
