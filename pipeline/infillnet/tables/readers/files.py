"""Any supported file as a stream of tables. The content decides the format, not the file's ending."""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.parse import marks_in
from infillnet.tables.readers.text import encoding_of, read_text
from infillnet.tables.table import Table

_JSON_START = re.compile(r"\s*(?:(?:```|//|#).*\n\s*)*(?:\{|\[\s*(?:[\[\]{\"]|\d+\s*,))")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; export the table as xlsx or CSV",
}


def _by_content(path: Path, known: tuple[Column, ...], source: str) -> Iterator[Table]:
    # Each format imports its library only when it is met, which keeps the start for a small CSV quick.
    start = b"PAR1"
    if not path.is_dir():
        with path.open("rb") as file:
            start = file.read(4096)
    for magic, what in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise InputError(f"{source} is {what}")
    if start.startswith(b"PAR1"):
        from infillnet.tables.readers.parquet import read_parquet

        paths = sorted(path.glob("[!._]*.parquet")) if path.is_dir() else [path]
        if not paths:
            raise InputError(f"{source} is a folder without Parquet files")
        return read_parquet(paths, source)
    if start.startswith(b"PK\x03\x04"):
        from infillnet.tables.readers.workbook import read_workbook

        return read_workbook(path, known, source)
    encoding = encoding_of(path, source)
    if _JSON_START.match(start.decode(encoding, errors="ignore")):
        from infillnet.tables.readers.records import read_json

        return read_json(path, encoding, source)
    return read_text(path, encoding, known, source)


def _with_decimal_marks(path: Path, known: tuple[Column, ...], source: str) -> Iterator[Table]:
    """The file's tables with its decimal mark, which one cell anywhere in it settles for all."""
    tables = _by_content(path, known, source)
    first = next(tables)
    marks, second = marks_in(first, known), next(tables, None)
    if second is not None and not marks and any(cells.dtype == object for cells in first.columns.values()):
        marks = next(filter(None, (marks_in(table, known) for table in _by_content(path, known, source))), marks)
    waiting = [first] if second is None else [first, second]
    del first, second
    while (table := waiting.pop(0) if waiting else next(tables, None)) is not None:
        yield replace(table, decimal_marks=marks | marks_in(table, known))


def read_tables(file: str | Path, known: tuple[Column, ...], name: str = "") -> Iterator[Table]:
    """A file as one or more tables, each of a size that is comfortable in memory. `-` is standard input.

    The header is the row that names the most `known` columns.
    """
    path, source = Path(file), name or ("standard input" if str(file) == "-" else str(file))
    try:
        if str(file) != "-" and (path.is_file() or path.is_dir()):
            yield from _with_decimal_marks(path, known, source)
            return
        with tempfile.TemporaryDirectory() as folder:  # a pipe can be read only once
            copy = Path(folder, "input")
            with sys.stdin.buffer if str(file) == "-" else path.open("rb") as stream, copy.open("wb") as target:
                shutil.copyfileobj(stream, target)
            yield from _with_decimal_marks(copy, known, source)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror or error}") from error


def read_table(file: str | Path, known: tuple[Column, ...], name: str = "") -> Table:
    """A whole file as one table."""
    first, *others = tables = list(read_tables(file, known, name))
    if not others:
        return first
    if any(list(table.columns) != list(first.columns) for table in others):
        raise InputError(f"{first.source}: its files differ in their columns")
    return replace(
        first,
        columns={name: np.concatenate([table.columns[name] for table in tables]) for name in first.columns},
        row_numbers=np.concatenate([table.row_numbers for table in tables]),
        faults={number: fault for table in tables for number, fault in table.faults.items()},
        notes=tuple(dict.fromkeys(note for table in tables for note in table.notes)),
    )
