"""Any supported file as a stream of tables. The content decides the format, not the file's ending."""

import codecs
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from infillnet.support.encodings import CODE_PAGES, WITH_BYTE_ORDER_MARK, encoding_of, telling_lines
from infillnet.support.errors import InputError
from infillnet.tables.column import Known
from infillnet.tables.parse import marks_in, needs_marks
from infillnet.tables.readers.text import read_text
from infillnet.tables.table import Table, check_size, stacked

MAX_PIPED_BYTES = 2_000_000_000
MAX_ROWS_IN_MEMORY = 10_000_000
_BLOCK_BYTES = 1_000_000
_START_BYTES = 4096
_JSON_START = re.compile(r"\s*(?:(?:```|//|#).*\n\s*)*(?:\{|\[\s*(?:[\[\]{\"]|\d+\s*,))")
_WORD_BEYOND_ASCII = re.compile(r"\w{0,12}[^\x00-\x7f]\w{0,20}")
_PARQUET = b"PAR1"
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {b"\x1f\x8b": "compressed; unpack it first", b"%PDF": "a PDF; export the table as xlsx or CSV"}

_Reading = Callable[[], Iterator[Table]]
"""Reads a file from its start, each time that it is called."""


def _zipped_format(path: Path) -> str:
    import zipfile

    from infillnet.tables.readers.limits import check_archive

    with zipfile.ZipFile(path) as archive:
        check_archive(archive)
        return "ods" if "content.xml" in archive.namelist() else "xlsx"


def _read_workbook(path: Path, is_zipped: bool, known: Known, source: str, sheet_name: str | None) -> Iterator[Table]:
    from importlib import import_module

    from infillnet.tables.readers.limits import BeyondLimit
    from infillnet.tables.readers.workbook import read_sheets

    format_name = "xlsx" if is_zipped else "xls"
    try:
        if is_zipped:
            format_name = _zipped_format(path)
        with import_module(f"infillnet.tables.readers.{format_name}").sheets_of(path) as sheets:
            yield from read_sheets(sheets, known, source, sheet_name)
    except BeyondLimit as error:
        raise InputError(f"{source} {error}; copy only the table to a new workbook, or save it as CSV") from None
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive or sheet raises a dozen unrelated types
        remedy = "save it as xlsx or CSV" + ("" if is_zipped else ", without a password")
        raise InputError(f"{source} is not a readable {format_name} workbook ({error}); {remedy}") from error


def _known_encoding(stated: str) -> str:
    try:
        "".encode(stated)
    except (LookupError, UnicodeError):
        examples = ", ".join(["utf-8", *CODE_PAGES])
        raise InputError(f"the encoding {stated!r} is not known; allowed are Python's, such as {examples}") from None
    return codecs.lookup(stated).name


def _note_on_guess(lines: bytes, encoding: str, source: str) -> str:
    words = _WORD_BEYOND_ASCII.findall(lines[:_START_BYTES].decode(encoding, errors="ignore"))
    example = max(words, key=len, default="")
    others = ", ".join(f"{page} ({region})" for page, region in CODE_PAGES.items() if page != encoding)
    return (
        f"{source} is not UTF-8, and was read as {encoding} ({CODE_PAGES[encoding]}), which gives {example!r}. If that "
        f"is garbled, save it as UTF-8, or give the command or the config its encoding: {others}"
    )


def _encoding(path: Path, source: str, stated: str | None) -> tuple[str, tuple[str, ...]]:
    """The encoding to read a file in, with what the user should know. A byte order mark overrules a stated one."""
    with path.open("rb") as file:
        lines = telling_lines(file)
    found = encoding_of(lines)
    if stated and found in WITH_BYTE_ORDER_MARK:
        agrees = _known_encoding(stated).startswith(found.removesuffix("-sig"))
        return found, () if agrees else (f"{source} marks itself as {found}, not {stated}",)
    if stated:
        return _known_encoding(stated), ()
    if found is None:
        raise InputError(f"{source} is not a table; allowed: CSV, TSV, xlsx, xls, ods, JSON, JSON Lines, Parquet")
    return found, (_note_on_guess(lines, found, source),) if found in CODE_PAGES else ()


def _read_text_file(path: Path, start: bytes, encoding: str, known: Known, source: str) -> Iterator[Table]:
    try:
        if _JSON_START.match(start.decode(encoding, errors="ignore")):
            from infillnet.tables.readers.records import read_json

            yield from read_json(path, encoding, known, source)
        else:
            yield from read_text(path, encoding, known, source)
    except UnicodeError:
        raise InputError(f"{source} is not in the encoding {encoding!r} throughout; save it as UTF-8") from None


def _by_content(
    path: Path, known: Known, source: str, stated_encoding: str | None, sheet_name: str | None
) -> Iterator[Table]:
    # Each format imports its library only when it is met, which keeps the start for a small CSV quick.
    start = b""
    if not path.is_dir():
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
    for magic, what in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise InputError(f"{source} is {what}")
    notes: tuple[str, ...] = (f"{source} is no text file, so the encoding is not used",) if stated_encoding else ()
    if path.is_dir() or start.startswith(_PARQUET):
        from infillnet.tables.readers.parquet import read_parquet_input

        tables = read_parquet_input(path, known, source)
    elif start.startswith((_ZIP, _OLD_OFFICE)):
        tables = _read_workbook(path, start.startswith(_ZIP), known, source, sheet_name)
    else:
        encoding, notes = _encoding(path, source, stated_encoding)
        tables = _read_text_file(path, start, encoding, known, source)
    if sheet_name is not None and not start.startswith((_ZIP, _OLD_OFFICE)):
        notes += (f"{source} is no workbook, so the name of the sheet is not used",)
    return (replace(table, notes=notes + table.notes) for table in tables)


def _with_decimal_marks(read: _Reading, known: Known) -> Iterator[Table]:
    """The file's tables with its decimal mark, which one cell anywhere in it settles for all."""
    settled: frozenset[str] | None = None  # empty once the whole file is known to show none
    for table in read():
        own = marks_in(table, known)
        if settled is None and own:
            settled = own
        elif settled is None and needs_marks(table, known):
            settled = next(filter(None, (marks_in(other, known) for other in read())), own)
        yield replace(table, decimal_marks=own.union(settled or ()))


def _counted(read: _Reading, most_rows: int) -> Iterator[Table]:
    """The tables with the number of rows in their file. Counting stops beyond `most_rows`."""
    count = 0
    for table in read():
        if table.rows_in_file is not None:
            return read()
        count += len(table)
        if count > most_rows:
            break
    return (replace(table, rows_in_file=count) for table in read())


@contextmanager
def _readable_again(file: str | Path, source: str) -> Iterator[Path]:
    """The file or folder itself, or a copy of a pipe, which can be read only once."""
    path = Path(file)
    is_standard_input = str(file) == "-"
    if not is_standard_input and (path.is_file() or path.is_dir()):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with sys.stdin.buffer if is_standard_input else path.open("rb") as stream, copy.open("wb") as target:
            while block := stream.read(_BLOCK_BYTES):
                target.write(block)
                if target.tell() > MAX_PIPED_BYTES:
                    raise InputError(f"{source} gives more than the limit of 2 GB for a pipe; save it as a file")
        yield copy


def read_tables(
    file: str | Path,
    known: Known,
    name: str = "",
    encoding: str | None = None,
    count_up_to: int = 0,
    sheet_name: str | None = None,
) -> Iterator[Table]:
    """A file as one or more tables, each of a size that is comfortable in memory. `-` is standard input.

    The header is the row that names the most `known` columns. With `count_up_to`, every table has `rows_in_file`.
    Without `sheet_name`, a workbook in which several sheets could be the table raises `SheetNotChosen`.
    """
    source = name or ("standard input" if str(file) == "-" else str(file))
    try:
        with _readable_again(file, source) as path:
            read = partial(_by_content, path, known, source, encoding, sheet_name)
            if count_up_to:
                read = partial(_counted, read, count_up_to)
            yield from _with_decimal_marks(read, known)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror or error}") from error


def at_most(tables: Iterable[Table], most_rows: int, refusal: str) -> Iterator[Table]:
    """The parts of an input that must fit into memory. Reading stops with the refusal as soon as it is too long."""
    count = 0
    for table in tables:
        count += len(table)
        expected = count if table.is_from_a_sheet else max(count, table.rows_in_file or 0)  # a sheet counts empty rows
        if expected > most_rows:
            raise InputError(refusal)
        check_size(expected, len(table.columns), table.source)
        yield table


def in_memory(tables: Iterable[Table]) -> Iterator[Table]:
    """The parts of a file whose rows are all kept."""
    refusal = f"the file has more than {MAX_ROWS_IN_MEMORY:,} rows, which is the limit for a table in memory; split it"
    return at_most(tables, MAX_ROWS_IN_MEMORY, refusal)


def whole(tables: Iterable[Table], most_rows: int, refusal: str) -> Table:
    """All parts of an input as one table, of at most so many rows."""
    return stacked(list(at_most(tables, most_rows, refusal)))


def read_table(
    file: str | Path, known: Known, name: str = "", encoding: str | None = None, sheet_name: str | None = None
) -> Table:
    """A whole file as one table."""
    return stacked(list(in_memory(read_tables(file, known, name, encoding, sheet_name=sheet_name))))
