"""Parquet: one file, or a folder of shards."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.text import listed
from infillnet.tables.column import Known
from infillnet.tables.readers.summaries import noted_without_summaries
from infillnet.tables.table import Table, check_size, distinct_headers, objects

_CELLS_PER_TABLE = 3_000_000
_MAX_VALUES_IN_A_ROW = 100_000
_MAX_CELL_CHARACTERS = 131_072  # as in CSV
_FEWEST_COLUMNS = 20  # even a narrow table gets about as many for its results


def _is_text(kind: Any) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def cells_of(column: Any) -> Array:
    """An Arrow column as numbers if it can be, else as objects."""
    if pa.types.is_floating(column.type) or (pa.types.is_integer(column.type) and not column.null_count):
        return column.to_numpy(zero_copy_only=False)
    if _is_text(column.type):
        column = column.dictionary_encode()
    if pa.types.is_dictionary(column.type):  # one object for each distinct text
        distinct = objects([*column.dictionary.to_pylist(), None])
        return distinct[column.indices.cast(pa.int64()).fill_null(len(column.dictionary)).to_numpy()]
    return objects(column.to_pylist())


def _own_names(schema: Any) -> list[str]:
    return [name for name in schema.names if not name.startswith("__index_level_")]


def _rows_per_batch(metadata: Any, source: str) -> int:
    """The entries of lists count like cells."""
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    values = (
        sum(group.column(at).num_values for at in range(group.num_columns)) / group.num_rows
        for group in groups
        if group.num_rows
    )
    values_in_a_row = max(values, default=0)
    if values_in_a_row > _MAX_VALUES_IN_A_ROW:
        raise InputError(f"{source} has lists with more than the limit of {_MAX_VALUES_IN_A_ROW:,} values in a row")
    return int(_CELLS_PER_TABLE // max(values_in_a_row, _FEWEST_COLUMNS))


def _longest_text(column: Any) -> int:
    is_text = pa.types.is_dictionary(column.type) and _is_text(column.type.value_type)
    return (pc.max(pc.utf8_length(column.dictionary)).as_py() or 0) if is_text else 0


def _batches(path: Path, source: str) -> Iterator[Any]:
    """Texts stay in their dictionary, since one long text may stand in every row."""
    schema = pq.read_schema(path)
    names = _own_names(schema)
    texts = [field.name for field in schema if _is_text(field.type)]
    with pq.ParquetFile(path, pre_buffer=False, read_dictionary=texts) as file:
        if not file.metadata.num_rows:
            yield pa.RecordBatch.from_pylist([], schema).select(names)
        for batch in file.iter_batches(_rows_per_batch(file.metadata, source), columns=names):
            for name, column in zip(names, batch.columns, strict=True):
                if _longest_text(column) > _MAX_CELL_CHARACTERS:
                    limit = f"{_MAX_CELL_CHARACTERS:,} characters"
                    raise InputError(f"{source}: {name} has a cell beyond the limit of {limit}")
            yield batch


def read_parquet(paths: list[Path], source: str) -> Iterator[Table]:
    """The rows of these files. Columns match by name, and are empty for the rows of a file that lacks them."""
    first_row = 1
    try:
        headers_by_file = [distinct_headers(_own_names(pq.read_schema(path))) for path in paths]
        all_headers = dict.fromkeys(header for headers in headers_by_file for header in headers)
        check_size(0, len(all_headers), source)
        notes = tuple(
            f"only some files of {source} have the column {header!r}; it is empty for the others"
            for header in all_headers
            if not all(header in headers for headers in headers_by_file)
        )
        row_count = sum(pq.read_metadata(path).num_rows for path in paths)
        for path, headers in zip(paths, headers_by_file, strict=True):
            for batch in _batches(path, source):
                own = dict(zip(headers, map(cells_of, batch.columns), strict=True))
                columns = {name: own[name] if name in own else np.full(len(batch), np.nan) for name in all_headers}
                numbers = np.arange(first_row, first_row + len(batch))
                yield Table(columns, numbers, source, notes=notes, rows_in_file=row_count)
                first_row += len(batch)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source} is not a readable Parquet file: {error}") from error


def _read_file_or_folder(path: Path, source: str) -> Iterator[Table]:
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


def read_parquet_input(path: Path, known: Known, source: str) -> Iterator[Table]:
    """The same without rows of totals, such as the margins of a pivot table."""
    for table in _read_file_or_folder(path, source):
        is_end = not len(table) or table.row_numbers[-1] == table.rows_in_file
        yield noted_without_summaries(table, known, is_start=1 in table.row_numbers[:1], is_end=is_end)
