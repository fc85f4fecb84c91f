"""Any supported file as a stream of tables. The content decides the format, not the file's ending."""

import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.parse import marks_in, needs_marks
from infillnet.tables.readers.encodings import encoding_of
from infillnet.tables.readers.text import read_text
from infillnet.tables.table import Table, stacked

MAX_UNPACKED_BYTES = 500_000_000
_JSON_START = re.compile(r"\s*(?:(?:```|//|#).*\n\s*)*(?:\{|\[\s*(?:[\[\]{\"]|\d+\s*,))")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {b"\x1f\x8b": "compressed; unpack it first", b"%PDF": "a PDF; export the table as xlsx or CSV"}


def _zipped_format(path: Path, source: str) -> str:
    import zipfile

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{source} unpacks to more than the limit of 500 MB; save it as CSV")
        return "ods" if "content.xml" in archive.namelist() else "xlsx"


def _read_workbook(path: Path, is_zipped: bool, known: tuple[Column, ...], source: str) -> Iterator[Table]:
    from importlib import import_module

    from infillnet.tables.readers.workbook import read_sheets

    format_name = "xlsx" if is_zipped else "xls"
    try:
        format_name = _zipped_format(path, source) if is_zipped else format_name
        with import_module(f"infillnet.tables.readers.{format_name}").sheets_of(path) as sheets:
            yield from read_sheets(sheets, known, source)
    except InputError:
        raise
    except Exception as error:  # a damaged archive or sheet raises a dozen unrelated types
        remedy = "save it as xlsx or CSV" + ("" if is_zipped else ", without a password")
        raise InputError(f"{source} is not a readable {format_name} workbook ({error}); {remedy}") from error


def _by_content(path: Path, known: tuple[Column, ...], source: str, stated_encoding: str | None) -> Iterator[Table]:
    # Each format imports its library only when it is met, which keeps the start for a small CSV quick.
    start = b"PAR1"
    if not path.is_dir():
        with path.open("rb") as file:
            start = file.read(4096)
    for magic, what in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise InputError(f"{source} is {what}")
    notes: tuple[str, ...] = (f"{source} is no text file, so the encoding is not used",) if stated_encoding else ()
    if start.startswith(b"PAR1"):
        from infillnet.tables.readers.parquet import read_parquet_input

        tables = read_parquet_input(path, source)
    elif start.startswith((_ZIP, _OLD_OFFICE)):
        tables = _read_workbook(path, start.startswith(_ZIP), known, source)
    else:
        encoding, notes = encoding_of(path, source, stated_encoding)
        if _JSON_START.match(start.decode(encoding, errors="ignore")):
            from infillnet.tables.readers.records import read_json

            tables = read_json(path, encoding, known, source)
        else:
            tables = read_text(path, encoding, known, source)
    return (replace(table, notes=notes + table.notes) for table in tables)


def _with_decimal_marks(read: Callable[[], Iterator[Table]], known: tuple[Column, ...]) -> Iterator[Table]:
    """The file's tables with its decimal mark, which one cell anywhere in it settles for all."""
    settled, is_searched = frozenset[str](), False
    for table in read():
        own = marks_in(table, known)
        settled = settled or own
        if not settled and not is_searched and needs_marks(table, known):
            settled, is_searched = next(filter(None, (marks_in(other, known) for other in read())), settled), True
        yield replace(table, decimal_marks=settled | own)


def _counted(read: Callable[[], Iterator[Table]], most_rows: int) -> Iterator[Table]:
    """The tables with the number of rows in their file. Counting stops beyond `most_rows`."""
    count = 0
    for table in read():
        count = count + len(table) if table.rows_in_file is None else table.rows_in_file
        if table.rows_in_file is not None or count > most_rows:
            break
    return (replace(table, rows_in_file=count) for table in read())


def read_tables(
    file: str | Path, known: tuple[Column, ...], name: str = "", encoding: str | None = None, count_up_to: int = 0
) -> Iterator[Table]:
    """A file as one or more tables, each of a size that is comfortable in memory. `-` is standard input.

    The header is the row that names the most `known` columns. With `count_up_to`, every table has `rows_in_file`.
    """
    path, source = Path(file), name or ("standard input" if str(file) == "-" else str(file))

    def tables_in(readable: Path) -> Iterator[Table]:
        read = partial(_by_content, readable, known, source, encoding)
        return _with_decimal_marks(partial(_counted, read, count_up_to) if count_up_to else read, known)

    try:
        if str(file) != "-" and (path.is_file() or path.is_dir()):
            yield from tables_in(path)
            return
        with tempfile.TemporaryDirectory() as folder:  # a pipe can be read only once
            copy = Path(folder, "input")
            with sys.stdin.buffer if str(file) == "-" else path.open("rb") as stream, copy.open("wb") as target:
                shutil.copyfileobj(stream, target)
            yield from tables_in(copy)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror or error}") from error


def read_table(file: str | Path, known: tuple[Column, ...], name: str = "", encoding: str | None = None) -> Table:
    """A whole file as one table."""
    return stacked(list(read_tables(file, known, name, encoding)))
