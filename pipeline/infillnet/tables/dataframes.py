"""pandas, at the edge: a DataFrame as a table, and result columns as a DataFrame."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from infillnet.support.arrays import Array, Values
from infillnet.tables.table import Table, distinct_headers, objects
from infillnet.tables.writers.values import as_numbers_if_lossless

_FEW_ROWS = 8


def _cells(series: pd.Series) -> Array:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iufb":
        return series.to_numpy()
    return series.to_numpy(dtype=object, na_value=np.nan)


def _numbers_if_all(cells: list[Any]) -> Array:
    return np.array(cells) if all(type(cell) is float for cell in cells) else objects(cells)


def table_of(frame: pd.DataFrame, labels: list[Any]) -> Table:
    """A DataFrame as a table, with its rows numbered from 1. `labels` are its columns', which are slow to list."""
    headers, rows = distinct_headers(labels), np.arange(1, len(frame) + 1)
    columns: Iterable[Array]
    if len(frame) > _FEW_ROWS:
        columns = (_cells(series) for _, series in frame.items())
    else:  # one call, where a Series for each column would take longer than the prediction
        grid = frame.to_numpy().T
        columns = (
            grid
            if grid.dtype.kind in "iuf"
            else map(_numbers_if_all, np.where(pd.isna(grid), np.nan, grid.astype(object)).tolist())
        )
    return Table(dict(zip(headers, columns, strict=True)), rows)


@lru_cache(maxsize=32)
def _column_index(names: tuple[Any, ...]) -> pd.Index:
    return pd.Index(names, tupleize_cols=False)


def dataframe_of(columns: Values, index: pd.Index | None = None) -> pd.DataFrame:
    """Columns as a DataFrame. It is built from blocks, because the usual way takes longer than a prediction."""
    by_type: dict[Any, list[int]] = {}
    arrays = list(columns.values())
    for position, cells in enumerate(arrays):
        by_type.setdefault(cells.dtype, []).append(position)
    blocks = [(np.array([arrays[p] for p in places], dtype=kind), np.array(places)) for kind, places in by_type.items()]
    rows = pd.RangeIndex(len(arrays[0])) if index is None else index
    return create_dataframe_from_blocks(blocks, rows, _column_index(tuple(columns)).view())


def side_by_side(frame: pd.DataFrame, headers: list[Any], results: Values) -> pd.DataFrame:
    """The frame's columns as they are, under these headers, and then the results."""
    joined = pd.concat([frame, dataframe_of(results, frame.index)], axis="columns", ignore_index=True)
    joined.columns = _column_index((*headers, *results)).view()
    return joined


def typed(columns: Values) -> dict[str, Array]:
    """The columns with numbers as numbers. A text file holds only text, but a DataFrame should not."""
    return {name: as_numbers_if_lossless(cells) for name, cells in columns.items()}
