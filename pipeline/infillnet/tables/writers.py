"""Result rows as CSV, TSV, JSON, JSON Lines, xlsx or Parquet. Text stays text in all of them."""

import contextlib
import csv
import io
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from infillnet.support.arrays import Array, Values, length_of
from infillnet.support.errors import InputError
from infillnet.support.files import replacing
from infillnet.tables.table import objects

ENDINGS = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".xlsx": "xlsx",
    ".parquet": "parquet",
}
MAX_SHEET_ROWS = 1_048_575
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?")
_TEXT_TO_GUARD = re.compile(rf"\0(?!{_NUMBER.pattern}\0){_FORMULA_START.pattern}")
_ARROW_FROM_ROWS = 5000  # below this, importing PyArrow costs more than it saves


def format_of(path: Path) -> str:
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"the output {path} has the ending {path.suffix!r}; allowed: {', '.join(ENDINGS)}")
    return ENDINGS[path.suffix.lower()]


def _plain(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(cell, list | tuple | np.ndarray):
        return [_plain(entry) for entry in cell] if np.iterable(cell) else _plain(cell.item())
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if cell is None or isinstance(cell, str | int | dict) else str(cell)


def plain_cells(cells: Array) -> list[Any]:
    """Python values that JSON can hold, with None for an empty cell."""
    if cells.dtype.kind in "iub" or (cells.dtype.kind == "f" and np.isfinite(cells).all()):
        return cells.tolist()
    return [_plain(cell) for cell in cells.tolist()]


def as_numbers_if_lossless(cells: Array) -> Array:
    """A column of text that only holds numbers, as numbers; `007` and `1.10` stay text."""
    if cells.dtype != object or not len(cells) or not isinstance(cells[0], str):
        return cells
    numbers: list[Any] = []
    for cell in cells.tolist():
        if cell == "":
            numbers.append(math.nan)
        elif isinstance(cell, str) and len(cell) < 25 and _NUMBER.fullmatch(cell) and "," not in cell:
            numbers.append(int(cell) if cell.lstrip("-").isdigit() and len(cell) < 16 else float(cell))
            if repr(numbers[-1]) != cell:
                return cells
        else:
            return cells
    return cells if all(map(math.isnan, numbers)) else np.array(numbers)


def records(rows: Values) -> Iterator[dict[str, Any]]:
    for cells in zip(*map(plain_cells, rows.values()), strict=True):
        yield dict(zip(rows, cells, strict=True))


def as_text(cell: Any) -> str:
    cell = _plain(cell)
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else json.dumps(cell, default=str)


def _guarded(cell: Any) -> str:
    """A cell's text, with an apostrophe if a spreadsheet would run it. The reader takes that off again."""
    text = as_text(cell)
    return "'" + text if isinstance(cell, str) and _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) else text


def _texts(cells: Array, convert: Callable[[Any], str]) -> list[str]:
    memo: dict[int, str] = {}  # most cells of a text column are the same few objects
    return [memo.get(id(cell)) or memo.setdefault(id(cell), convert(cell)) for cell in cells.tolist()]


def _guarded_column(cells: Array) -> list[str]:
    """A column's guarded texts. One search over all of it usually spares a look at each cell."""
    texts = cells.tolist()
    with contextlib.suppress(TypeError):
        if not _TEXT_TO_GUARD.search("\0" + "\0".join(dict.fromkeys(texts)) + "\0"):
            return texts
    return _texts(cells, _guarded)


def _write_separated(chunks: Iterable[Values], file: IO[bytes], separator: str) -> None:
    def write(lines: Iterable[Iterable[str]]) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator="\n").writerows(lines)
        file.write(text.getvalue().encode(errors="replace"))

    for number, rows in enumerate(chunks):
        if number == 0:
            write([map(_guarded, rows)])
        if length_of(rows) < _ARROW_FROM_ROWS:
            write(zip(*([_guarded(cell) for cell in cells.tolist()] for cells in rows.values()), strict=True))
            continue
        import pyarrow as pa
        import pyarrow.csv

        columns = [pa.array(_guarded_column(c) if c.dtype == object else c, from_pandas=True) for c in rows.values()]
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter=separator)
        pyarrow.csv.write_csv(pa.table(columns, names=list(rows)), file, options)


def _write_json(chunks: Iterable[Values], file: IO[bytes], as_lines: bool) -> None:
    before = b"" if as_lines else b"[\n"
    for rows in chunks:
        for record in records(rows):
            file.write(before + json.dumps(record, default=str).encode())
            before = b"\n" if as_lines else b",\n"
    if as_lines:
        file.write(b"\n")
    else:
        is_empty = before == b"[\n"
        file.write(b"[]\n" if is_empty else b"\n]\n")


def _write_workbook(chunks: Iterable[Values], file: IO[bytes]) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("results")
    sheet.freeze_panes = "A2"

    def cell_for(value: Any) -> Any:
        if value is None or isinstance(value, int | float):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", as_text(value)))
        cell.data_type = "s"
        return cell if value != "" else None

    written = 0
    try:
        for number, rows in enumerate(chunks):
            if number == 0:
                for position, name in enumerate(rows, 1):
                    sheet.column_dimensions[openpyxl.utils.get_column_letter(position)].width = len(name) + 3
                sheet.append([cell_for(name) for name in rows])
            if (written := written + length_of(rows)) > MAX_SHEET_ROWS:
                raise InputError(f"a sheet holds at most {MAX_SHEET_ROWS:,} rows; write CSV or Parquet instead")
            for record in records(rows):
                sheet.append([cell_for(value) for value in record.values()])
    except BaseException:
        sheet.close()
        raise
    workbook.save(file)


def _arrow_column(cells: Array) -> Any:
    import pyarrow as pa

    try:
        return pa.array(cells, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # numbers and text in one column
        return pa.array(objects(_texts(cells, as_text)))


def _write_parquet(chunks: Iterable[Values], file: IO[bytes]) -> None:
    """Write Parquet. A later chunk may need a wider type, so all are spooled before the schema is fixed."""
    import tempfile

    import pyarrow as pa
    import pyarrow.parquet as pq

    def widest(field: Any, other: Any) -> Any:
        try:
            return pa.unify_schemas([pa.schema([field]), pa.schema([other])], promote_options="permissive").field(0)
        except pa.ArrowException:
            return field.with_type(pa.string())

    with tempfile.TemporaryFile() as spool:
        sizes, fields = [], None
        for rows in chunks:
            table, sink = (
                pa.table({name: _arrow_column(cells) for name, cells in rows.items()}),
                pa.BufferOutputStream(),
            )
            with pa.ipc.new_stream(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="lz4")) as stream:
                stream.write_table(table)
            sizes.append(spool.write(sink.getvalue()))
            fields = list(map(widest, fields or table.schema, table.schema))
        spool.seek(0)
        schema = pa.schema(fields or [])
        texts = [field.name for field in schema if pa.types.is_string(field.type)]
        with pq.ParquetWriter(file, schema, use_dictionary=texts) as writer:
            for size in sizes:
                writer.write_table(pa.ipc.open_stream(spool.read(size)).read_all().cast(schema))


def write_stream(chunks: Iterable[Values], file: IO[bytes], format_name: str) -> None:
    if format_name in ("csv", "tsv"):
        _write_separated(chunks, file, "," if format_name == "csv" else "\t")
        return
    typed = ({name: as_numbers_if_lossless(cells) for name, cells in rows.items()} for rows in chunks)
    if format_name == "xlsx":
        _write_workbook(typed, file)
    elif format_name == "parquet":
        _write_parquet(typed, file)
    else:
        _write_json(typed, file, as_lines=format_name == "jsonl")


def write_rows(chunks: Iterable[Values], path: Path, format_name: str | None = None) -> None:
    """Write chunks of rows to a file, whole or not at all."""
    format_name = format_name or format_of(path)
    with replacing(path) as scratch, scratch.open("wb") as file:
        write_stream(chunks, file, format_name)
