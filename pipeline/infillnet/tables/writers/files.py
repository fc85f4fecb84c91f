"""Result rows as CSV, TSV, JSON, JSON Lines, xlsx or Parquet."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO

from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.support.files import replacing, require_ending
from infillnet.tables.dialect import Dialect
from infillnet.tables.writers.text import write_text_table
from infillnet.tables.writers.values import as_numbers_if_lossless, records

ENDINGS = (".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".xlsx", ".parquet")


def format_of(path: Path) -> str:
    """The format that an output's ending stands for."""
    require_ending(path, *ENDINGS)
    return path.suffix.lower().removeprefix(".").replace("ndjson", "jsonl")


def _write_json(chunks: Iterable[Values], file: IO[bytes], as_lines: bool) -> None:
    lines = (json.dumps(record, default=str).encode() for rows in chunks for record in records(rows))
    if as_lines:
        file.writelines(line + b"\n" for line in lines)
        return
    file.write(b"[")
    file.writelines((b",\n" if number else b"\n") + line for number, line in enumerate(lines))
    file.write(b"\n]\n")


def _in_the_first_order(chunks: Iterable[Values]) -> Iterator[Values]:
    """Every chunk with its columns in the order of the first, whose header they will stand under."""
    names: list[str] = []
    for rows in chunks:
        if not names:
            names = list(rows)
        if rows.keys() != set(names):
            raise InputError(f"the parts of the table differ in the columns {', '.join(rows.keys() ^ set(names))}")
        yield {name: rows[name] for name in names}


def write_stream(chunks: Iterable[Values], file: IO[bytes], format_name: str, dialect: Dialect | None = None) -> None:
    """`dialect` is for CSV and TSV. The libraries of the other formats are imported only when they are needed."""
    chunks = _in_the_first_order(chunks)
    if format_name in ("csv", "tsv"):
        dialect = dialect or Dialect()
        write_text_table(chunks, file, dialect if format_name == "csv" else replace(dialect, separator="\t"))
        return
    typed = ({name: as_numbers_if_lossless(cells) for name, cells in rows.items()} for rows in chunks)
    if format_name == "xlsx":
        from infillnet.tables.writers.workbook import write_workbook

        write_workbook(typed, file)
    elif format_name == "parquet":
        from infillnet.tables.writers.parquet import write_parquet

        write_parquet(typed, file)
    else:
        _write_json(typed, file, as_lines=format_name == "jsonl")


def write_rows(
    chunks: Iterable[Values], path: Path, format_name: str | None = None, dialect: Dialect | None = None
) -> None:
    """Write chunks of rows to a file, whole or not at all."""
    format_name = format_name or format_of(path)
    with replacing(path) as scratch, scratch.open("wb") as file:
        write_stream(chunks, file, format_name, dialect)
