"""Parquet: one file, or a folder of shards."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.table import Table, distinct_headers, objects

_CELLS_PER_TABLE = 3_000_000


def cells_of(column: Any) -> Array:
    if pa.types.is_floating(column.type) or (pa.types.is_integer(column.type) and not column.null_count):
        return column.to_numpy(zero_copy_only=False)
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        encoded = column.dictionary_encode(null_encoding="encode")  # one object for each distinct text
        return objects(encoded.dictionary.to_pylist())[encoded.indices.to_numpy()]
    return objects(column.to_pylist())


def read_parquet(paths: list[Path], source: str) -> Iterator[Table]:
    first_row = 1
    try:
        for path in paths:
            with pq.ParquetFile(path, pre_buffer=False) as file:
                schema = file.schema_arrow
                names = [name for name in schema.names if not name.startswith("__index_level_")]
                headers = distinct_headers(names)
                batches = file.iter_batches(_CELLS_PER_TABLE // max(len(names), 20), columns=names)
                if not file.metadata.num_rows:
                    batches = [pa.RecordBatch.from_pylist([], schema).select(names)]
                for batch in batches:
                    columns = dict(zip(headers, map(cells_of, batch.columns), strict=True))
                    yield Table(columns, np.arange(first_row, first_row + len(batch)), source)
                    first_row += len(batch)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source} is not a readable Parquet file: {error}") from error
