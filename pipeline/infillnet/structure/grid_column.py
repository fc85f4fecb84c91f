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
    heights: Array
    """The number of rows of each cell; 0 for one that is None."""
    widths: Array

    dtype = np.dtype(object)

    @classmethod
    def packed(cls, entries: Array, heights: Array, widths: Array) -> Any:
        """The column whose cells follow each other in `entries`."""
        sizes = heights * widths
        return cls(entries, np.cumsum(sizes) - sizes, heights, widths)

    @classmethod
    def of(cls, cells: Sequence[Any]) -> Any:
        """The column of these arrays, nested lists and Nones."""
        grids = [np.empty((0, 0)) if cell is None else np.asarray(cell, dtype=float) for cell in cells]
        heights, widths = np.array([grid.shape for grid in grids], dtype=np.intp).reshape(-1, 2).T
        return cls.packed(np.concatenate([np.empty(0), *(grid.ravel() for grid in grids)]), heights, widths)

    @classmethod
    def of_stacks(cls, count: int, stacks: Sequence[tuple[Array, Array]]) -> Any:
        """The column in which each stack, indexed [row of a cell, entry, cell], fills the cells at its positions."""
        (starts, heights, widths), used = np.zeros((3, count), dtype=np.intp), 0
        for positions, stack in stacks:
            height, width, _ = stack.shape
            starts[positions] = used + height * width * np.arange(len(positions))
            heights[positions], widths[positions], used = height, width, used + stack.size
        flat = (stack.transpose(2, 0, 1).ravel() for _, stack in stacks)
        return cls(np.concatenate([np.empty(0), *flat]), starts, heights, widths)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, cells: Any) -> Any:
        start, height, width = self.starts[cells], self.heights[cells], self.widths[cells]
        if not isinstance(cells, int | np.integer):
            return GridColumn(self.entries, start, height, width)
        return self.entries[start : start + height * width].reshape(height, width) if height else None

    @property
    def is_given(self) -> Array:
        return self.heights > 0

    def tolist(self) -> list[Array | None]:
        return [self[cell] for cell in range(len(self))]

    def stacked(self, otherwise: Array) -> Array | None:
        """Cells of one shape as an array [row of a cell, entry, cell], or None if all are None.

        A cell that is None is filled with its value in `otherwise`.
        """
        height, width = self.heights.max(initial=0), self.widths.max(initial=0)
        if not height:
            return None
        positions = self.starts + np.arange(height * width).reshape(height, width, 1)
        stack = self.entries.take(positions, mode="clip").astype(otherwise.dtype, copy=False)
        return np.where(self.is_given, stack, otherwise)

    def own_entries(self) -> Array:
        """The entries of these cells in their order. A part of a column still holds those of the others."""
        sizes = self.heights * self.widths
        return self.entries[np.repeat(self.starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())]

    def __reduce__(self) -> tuple[Any, ...]:
        return GridColumn.packed, (self.own_entries(), self.heights, self.widths)

    def __array_function__(self, function: Any, _types: Any, arguments: Any, _options: Any) -> Any:
        if function is not np.concatenate:
            return NotImplemented
        parts = [(part.own_entries(), part.heights, part.widths) for part in arguments[0]]
        return GridColumn.packed(*map(np.concatenate, zip(*parts, strict=True)))
