"""One kind for each target in all of a simulator's shards. Each shard knew only its own rows when it was written."""

import pyarrow as pa
import pyarrow.parquet as pq

from infillnet.datasets.shards import Shards, parquet_bytes
from infillnet.methods.method import FAILURE
from infillnet.methods.own_results import of_parts
from infillnet.methods.simulator.answers import columns_of
from infillnet.structure.schema import Schema


def _has_numbers(column: pa.ChunkedArray) -> bool:
    return not _is_text(column) and any(cell is not None and cell == cell for cell in column.to_pylist())


def _is_text(column: pa.ChunkedArray) -> bool:
    return not pa.types.is_floating(column.type)


def _settled(table: pa.Table, schema: Schema, numeric: set[str], classes: set[str]) -> pa.Table:
    cells = {name: [cell if cell == cell else None for cell in table[name].to_pylist()] for name in schema.calculated}
    columns = columns_of(cells, table[FAILURE].to_pylist(), numeric, classes)
    for name, own in (columns | of_parts(schema.targets, columns)).items():
        kind = pa.string() if own.dtype == object else pa.float64()
        table = table.set_column(table.column_names.index(name), name, pa.array(own, kind))
    return table


def settle_kinds(shards: Shards, schema: Schema) -> None:
    """Write those shards again whose columns differ from what all rows together show."""
    names = schema.calculated
    texts_of = {path: {f.name for f in pq.read_schema(path) if f.type == pa.string()} for path in shards.paths()}
    with_texts = set(names).intersection(set().union(*texts_of.values()))
    if not with_texts:
        return
    numeric: set[str] = set()
    for path in texts_of:
        table = pq.read_table(path, columns=list(names))
        numeric |= {name for name in names if _has_numbers(table[name])}
    classes = with_texts - numeric
    for number, (path, texts) in zip(shards.numbers(), texts_of.items(), strict=True):
        if texts.intersection(names) != classes:
            shards.write(number, parquet_bytes(_settled(pq.read_table(path), schema, numeric, classes)))
