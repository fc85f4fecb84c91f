"""Cells as the plain values that files hold."""

import json
import math
import re
from collections.abc import Callable, Iterator
from types import NoneType
from typing import Any

import numpy as np

from infillnet.support.arrays import Array, Values

NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?")
_TEXT_OR_EMPTY = (str, NoneType)
_LONGEST_FLOAT = 24  # characters
_LONGEST_EXACT_INTEGER = 15


def _plain(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(cell, list | tuple | np.ndarray):
        return [_plain(entry) for entry in cell] if np.iterable(cell) else _plain(cell.item())
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if cell is None or isinstance(cell, str | int | dict) else str(cell)


def plain_cells(cells: Array) -> list[Any]:
    """Python values that JSON can hold, with None for an empty cell."""
    if cells.dtype.kind in "iub" or (cells.dtype.kind == "f" and np.isfinite(cells).all()):
        return cells.tolist()
    return [_plain(cell) for cell in cells.tolist()]


def _lossless_number(cell: Any) -> float | None:
    """The number that would be written as this very text, if there is one. An empty text is NaN."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_FLOAT:
        return None
    if not cell:
        return math.nan
    if "," in cell or not NUMBER.fullmatch(cell):
        return None
    is_integer = cell.lstrip("-").isdigit() and len(cell) <= _LONGEST_EXACT_INTEGER
    number = int(cell) if is_integer else float(cell)
    return number if repr(number) == cell else None


def as_numbers_if_lossless(cells: Array) -> Array:
    """A column of text that only holds numbers, as numbers; `007` and `1.10` stay text."""
    if cells.dtype != object:
        return cells
    numbers = []
    for number in map(_lossless_number, cells):
        if number is None:
            return cells
        numbers.append(number)
    return cells if all(map(math.isnan, numbers)) else np.array(numbers)


def records(rows: Values) -> Iterator[dict[str, Any]]:
    """Each row as a mapping that JSON can hold."""
    for cells in zip(*map(plain_cells, rows.values()), strict=True):
        yield dict(zip(rows, cells, strict=True))


def as_text(cell: Any) -> str:
    """Text as it is, nothing for an empty cell, and anything else as JSON."""
    cell = _plain(cell)
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else json.dumps(cell, default=str)


def texts_of(cells: Array, convert: Callable[[Any], str]) -> list[str]:
    """Each cell converted. Most cells of a text column are the same few texts, which are converted only once."""
    listed = cells.tolist()
    texts = {cell: convert(cell) for cell in {cell for cell in listed if isinstance(cell, _TEXT_OR_EMPTY)}}
    return [texts[cell] if isinstance(cell, _TEXT_OR_EMPTY) else convert(cell) for cell in listed]
