"""A column whose cells are small 2-D arrays of different shapes, or None."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.support.arrays import Array


@dataclass(frozen=True)
class GridColumn:
    """It stands among the arrays of a table, and is indexed and concatenated like an array of objects.

    All cells lie in one flat array, so that many can be stacked without a Python loop.
    """

    entries: Array
    starts: Array
    """Where each cell begins among the entries, which hold it row after row."""
    shapes: Array
    """Indexed [cell, axis]; 0 for a cell that is None."""

    dtype = np.dtype(object)

    @classmethod
    def of(cls, cells: Sequence[Any]) -> Any:
        """The column of these arrays, nested lists and Nones."""
        grids = [np.empty((0, 0)) if cell is None else np.asarray(cell, dtype=float) for cell in cells]
        shapes = np.array([grid.shape for grid in grids], dtype=np.intp).reshape(-1, 2)
        sizes = shapes.prod(axis=1)
        return cls(np.concatenate([np.empty(0), *(grid.ravel() for grid in grids)]), np.cumsum(sizes) - sizes, shapes)

    @classmethod
    def of_stacks(cls, count: int, stacks: Sequence[tuple[Array, Array]]) -> Any:
        """The column in which each stack, indexed [row of a cell, entry, cell], fills the cells at its positions."""
        starts, shapes, used = np.zeros(count, dtype=np.intp), np.zeros((count, 2), dtype=np.intp), 0
        for positions, stack in stacks:
            starts[positions] = used + stack.shape[0] * stack.shape[1] * np.arange(len(positions))
            shapes[positions], used = stack.shape[:2], used + stack.size
        flat = (stack.transpose(2, 0, 1).ravel() for _, stack in stacks)
        return cls(np.concatenate([np.empty(0), *flat]), starts, shapes)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, cells: Any) -> Any:
        if not isinstance(cells, int | np.integer):
            return GridColumn(self.entries, self.starts[cells], self.shapes[cells])
        start, (rows, columns) = self.starts[cells], self.shapes[cells]
        return self.entries[start : start + rows * columns].reshape(rows, columns) if rows else None

    @property
    def is_given(self) -> Array:
        return self.shapes[:, 0] > 0

    def tolist(self) -> list[Array | None]:
        return [self[cell] for cell in range(len(self))]

    def stacked(self, otherwise: Array) -> Array | None:
        """Cells of one shape as an array [row of a cell, entry, cell], or None if all are None.

        A cell that is None is filled with its value in `otherwise`.
        """
        rows, columns = self.shapes.max(axis=0, initial=0)
        if not rows:
            return None
        positions = self.starts + np.arange(rows * columns).reshape(rows, columns, 1)
        stack = self.entries.take(positions, mode="clip").astype(otherwise.dtype, copy=False)
        np.copyto(stack, otherwise, where=~self.is_given)
        return stack

    def compact(self) -> "GridColumn":
        """The same cells without the entries of others, which a part of a column still holds."""
        sizes = self.shapes.prod(axis=1)
        starts = np.cumsum(sizes) - sizes
        positions = np.repeat(self.starts - starts, sizes) + np.arange(sizes.sum())
        return GridColumn(self.entries[positions], starts, self.shapes)

    def __reduce__(self) -> tuple[Any, ...]:
        own = self.compact()
        return GridColumn, (own.entries, own.starts, own.shapes)

    def __array_function__(self, function: Any, _types: Any, arguments: Any, _options: Any) -> Any:
        if function is not np.concatenate:
            return NotImplemented
        parts = [part.compact() for part in arguments[0]]
        shapes = np.concatenate([part.shapes for part in parts])
        sizes = shapes.prod(axis=1)
        return GridColumn(np.concatenate([part.entries for part in parts]), np.cumsum(sizes) - sizes, shapes)
