"""Parquet."""

import tempfile
from collections.abc import Iterable
from functools import reduce
from typing import IO, Any

import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.support.arrays import Array, Values
from infillnet.support.text import well_formed
from infillnet.tables.table import objects
from infillnet.tables.writers.values import as_text, texts_of


def _arrow_column(cells: Array) -> Any:
    try:
        return pa.array(cells, from_pandas=True)
    except (pa.ArrowException, OverflowError, UnicodeError):  # numbers and text in one column
        return pa.array(objects(well_formed(texts_of(cells, as_text))))


def _wider(field: Any, other: Any) -> Any:
    try:
        return pa.unify_schemas([pa.schema([field]), pa.schema([other])], promote_options="permissive").field(0)
    except pa.ArrowException:
        return field.with_type(pa.string())


def write_parquet(chunks: Iterable[Values], file: IO[bytes]) -> None:
    """A later chunk may need a wider type, so all are spooled before the schema is fixed."""
    with tempfile.TemporaryFile() as spool:
        schemas = []
        for rows in chunks:
            table = pa.table({name: _arrow_column(cells) for name, cells in rows.items()})
            with pa.ipc.new_stream(spool, table.schema, options=pa.ipc.IpcWriteOptions(compression="lz4")) as stream:
                stream.write_table(table)
            schemas.append(table.schema)
        spool.seek(0)
        schema = pa.schema([reduce(_wider, fields) for fields in zip(*schemas, strict=True)])
        texts = [field.name for field in schema if pa.types.is_string(field.type)]
        with pq.ParquetWriter(file, schema, use_dictionary=texts) as writer:
            for _ in schemas:
                writer.write_table(pa.ipc.open_stream(spool).read_all().cast(schema))
