"""The array types that the layers exchange, and small steps on named columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Mapping[str, Array]
"""Named columns of equal length."""
Real = Any
"""A number or an array of numbers. NumPy's stubs cannot follow arithmetic on the union."""


def take(values: Values, rows: Array | slice) -> dict[str, Array]:
    """Some rows of every column."""
    return {name: column[rows] for name, column in values.items()}


def length_of(values: Values) -> int:
    """The number of rows."""
    return len(next(iter(values.values())))


def concatenate(parts: Sequence[Values]) -> dict[str, Array]:
    """The rows of all parts, below each other."""
    if len(parts) == 1:
        return dict(parts[0])
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def repeated(cell: Any, count: int) -> Array:
    """A column that holds one text, or None, in every row."""
    cells = np.empty(count, dtype=object)
    cells.fill(cell)
    return cells


def empty_column(like: Array, count: int) -> Array:
    """A column for cells like these, with nothing in it yet: None, False or NaN."""
    return np.full(count, {"O": None, "b": False}.get(like.dtype.kind, np.nan))


def mask_of(positions: Array | Sequence[int], count: int) -> Array:
    mask = np.zeros(count, dtype=bool)
    mask[positions] = True
    return mask


def row_of(values: Values, row: int) -> dict[str, Real]:
    """One row's cells: floats, but for the columns that hold objects."""
    return {name: column[row] if column.dtype == object else float(column[row]) for name, column in values.items()}


def fill(target: Array, rows: Sequence[Real]) -> None:
    """Write the rows along the first axis of `target`, each stretched to fit."""
    for place, row in zip(target, rows, strict=True):
        place[:] = row


def plain_data(content: Any) -> Any:
    """Nested settings with NumPy's numbers and arrays as Python's own, which is how TOML would give them."""
    if isinstance(content, np.generic | np.ndarray):
        return content.tolist()
    if isinstance(content, Mapping):
        return {key: plain_data(value) for key, value in content.items()}
    return list(map(plain_data, content)) if isinstance(content, list | tuple) else content
