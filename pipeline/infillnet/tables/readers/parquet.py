"""Parquet: one file, or a folder of shards."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.text import listed
from infillnet.tables.table import Table, distinct_headers, objects

_CELLS_PER_TABLE = 3_000_000
_FEWEST_COLUMNS = 20  # even a narrow table gets about as many for its results


def cells_of(column: Any) -> Array:
    """An Arrow column as numbers if it can be, else as objects."""
    if pa.types.is_floating(column.type) or (pa.types.is_integer(column.type) and not column.null_count):
        return column.to_numpy(zero_copy_only=False)
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        encoded = column.dictionary_encode(null_encoding="encode")  # one object for each distinct text
        return objects(encoded.dictionary.to_pylist())[encoded.indices.to_numpy()]
    return objects(column.to_pylist())


def _own_names(schema: Any) -> list[str]:
    return [name for name in schema.names if not name.startswith("__index_level_")]


def read_parquet(paths: list[Path], source: str) -> Iterator[Table]:
    """The rows of these files. Columns match by name, and are empty for the rows of a file that lacks them."""
    first_row = 1
    try:
        headers_by_file = [distinct_headers(_own_names(pq.read_schema(path))) for path in paths]
        all_headers = dict.fromkeys(header for headers in headers_by_file for header in headers)
        notes = tuple(
            f"only some files of {source} have the column {header!r}; it is empty for the others"
            for header in all_headers
            if not all(header in headers for headers in headers_by_file)
        )
        row_count = sum(pq.read_metadata(path).num_rows for path in paths)
        for path, headers in zip(paths, headers_by_file, strict=True):
            with pq.ParquetFile(path, pre_buffer=False) as file:
                names = _own_names(file.schema_arrow)
                batches = file.iter_batches(_CELLS_PER_TABLE // max(len(names), _FEWEST_COLUMNS), columns=names)
                if not file.metadata.num_rows:
                    batches = [pa.RecordBatch.from_pylist([], file.schema_arrow).select(names)]
                for batch in batches:
                    own = dict(zip(headers, map(cells_of, batch.columns), strict=True))
                    columns = {name: own[name] if name in own else np.full(len(batch), np.nan) for name in all_headers}
                    numbers = np.arange(first_row, first_row + len(batch))
                    yield Table(columns, numbers, source, notes=notes, rows_in_file=row_count)
                    first_row += len(batch)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source} is not a readable Parquet file: {error}") from error


def read_parquet_input(path: Path, source: str) -> Iterator[Table]:
    """A user's Parquet file, or the Parquet files of a folder."""
    if not path.is_dir():
        return read_parquet([path], source)
    entries = sorted(path.glob("[!._]*"))
    files = [entry for entry in entries if entry.suffix == ".parquet" and entry.is_file()]
    if not files:
        raise InputError(f"{source} is a folder without Parquet files")
    others = [entry.name for entry in entries if entry not in files]
    notes = (f"only the Parquet files of {source} were read, and not {listed('', others)}",) if others else ()
    return (replace(table, notes=notes + table.notes) for table in read_parquet(files, source))
