"""pandas, at the edge: a DataFrame as a table, and result columns as a DataFrame."""

from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from infillnet.support.arrays import Array, Values, length_of
from infillnet.tables.table import Table, distinct_headers, objects
from infillnet.tables.writers.values import as_numbers_if_lossless

_FEW_ROWS = 8


def _cells(series: pd.Series) -> Array:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iufb":
        return series.to_numpy()
    return series.to_numpy(dtype=object, na_value=np.nan)


def _numbers_if_all(cells: list[Any]) -> Array:
    return np.array(cells) if all(type(cell) is float for cell in cells) else objects(cells)


def _columns_of(frame: pd.DataFrame) -> list[Array]:
    if len(frame) > _FEW_ROWS:
        return [_cells(series) for _, series in frame.items()]
    grid = frame.to_numpy().T  # one call, where a Series for each column would take longer than the prediction
    if grid.dtype.kind in "iuf":
        return list(grid)
    with_nan_for_empty = np.where(pd.isna(grid), np.nan, grid.astype(object))
    return [_numbers_if_all(cells) for cells in with_nan_for_empty.tolist()]


def table_of(frame: pd.DataFrame, labels: list[Any]) -> Table:
    """A DataFrame as a table, with its rows numbered from 1. `labels` are its columns', which are slow to list."""
    columns = dict(zip(distinct_headers(labels), _columns_of(frame), strict=True))
    return Table(columns, np.arange(1, len(frame) + 1))


@lru_cache(maxsize=32)
def _column_index(names: tuple[Any, ...]) -> pd.Index:
    return pd.Index(names, tupleize_cols=False)


def _pieces(columns: Values, index: pd.Index) -> list[pd.DataFrame]:
    """A DataFrame for each run of columns of one type. One for each column would take longer than a prediction."""
    runs = groupby(columns.values(), key=lambda cells: cells.dtype)
    return [pd.DataFrame(np.array(list(run)).T, index, dtype=kind, copy=False) for kind, run in runs]


def _joined(pieces: list[pd.DataFrame], names: tuple[Any, ...]) -> pd.DataFrame:
    joined = pd.concat(pieces, axis="columns", ignore_index=True)
    joined.columns = _column_index(names).view()
    return joined


def dataframe_of(columns: Values, index: pd.Index | None = None) -> pd.DataFrame:
    """Columns as a DataFrame, each in the type that it has."""
    if index is None:
        index = pd.RangeIndex(length_of(columns))  # pieces that share one are joined sooner
    return _joined(_pieces(columns, index), tuple(columns))


def side_by_side(frame: pd.DataFrame, headers: list[Any], results: Values) -> pd.DataFrame:
    """The frame's columns as they are, under these headers, and then the results."""
    return _joined([frame, *_pieces(results, frame.index)], (*headers, *results))


def typed(columns: Values) -> dict[str, Array]:
    """The columns with numbers as numbers. A text file holds only text, but a DataFrame should not."""
    return {name: as_numbers_if_lossless(cells) for name, cells in columns.items()}
