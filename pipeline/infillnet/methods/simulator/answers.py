"""A simulator's answers as columns. A target is a class unless some row gives a number for it."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.methods.simulator.row import Cell
from infillnet.support.arrays import Array
from infillnet.tables.table import objects

_FLAGS = {"False": 0.0, "True": 1.0}


def as_number(cell: Cell) -> float:
    """Among numbers, a flag is 0 or 1. Any other class is NaN."""
    return cell if isinstance(cell, float) else _FLAGS.get(cell or "", np.nan)


def _why_it_fails(row: Mapping[str, Cell], numeric: Collection[str]) -> str:
    has_a_class = any(cell is not None for name, cell in row.items() if name not in numeric)
    for name in [name for name in row if name in numeric and np.isnan(as_number(row[name]))]:
        if isinstance(row[name], str):
            return (
                f"it returned {row[name]!r} as {name}, which is not a finite number. "
                "Return a class under a target of its own, and None for the number"
            )
        if not has_a_class:
            return f"it returned no number as {name}"
    return ""


def columns_of(
    cells: Mapping[str, Sequence[Cell]], failures: Sequence[str], numeric: Collection[str], classes: Collection[str]
) -> dict[str, Array]:
    """The `classes` as texts, the other targets as numbers, and `FAILURE`. A failed row has no result."""
    rows = [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
    reasons = [reason or _why_it_fails(row, numeric) for reason, row in zip(failures, rows, strict=True)]
    columns = {}
    for name in cells:
        kept = [None if reason else row[name] for reason, row in zip(reasons, rows, strict=True)]
        columns[name] = objects(kept) if name in classes else np.array(list(map(as_number, kept)), dtype=float)
    return columns | {FAILURE: objects(reasons)}
