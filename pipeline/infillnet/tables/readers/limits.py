"""How much a workbook may hold. Its file can be tiny, since it is packed and stores what repeats only once."""

import zipfile
from collections.abc import Iterable, Iterator
from typing import IO

from infillnet.tables.readers.sections import Row
from infillnet.tables.table import MAX_COLUMNS
from infillnet.tables.writers.limits import MAX_SHEET_ROWS

MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 50_000_000
MAX_SHEET_CHARACTERS = 200_000_000
MAX_SHEETS = 1000
_MAX_ROW_BYTES = 10_000_000
_MAX_BYTES_OF_PARTS = {"sharedStrings.xml": ("texts", 100_000_000), "styles.xml": ("styles", 20_000_000)}
"""These parts are loaded whole."""
_BLOCK_BYTES = 2_000_000


class BeyondLimit(ValueError):
    """The message completes a sentence that starts with the name of the file."""


def blocks_of_rows(xml: IO[bytes]) -> Iterator[bytes]:
    """A sheet's XML in blocks that end with a row."""
    rest = b""
    while block := xml.read(_BLOCK_BYTES):
        whole, end, rest = (rest + block).rpartition(b"row>")
        if len(rest) > _MAX_ROW_BYTES:
            raise BeyondLimit("has a row, or formats beside its rows, of more than the limit of 10 MB unpacked")
        yield whole + end
    yield rest


def check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse an xlsx or ods file that would fill the memory when it is parsed."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise BeyondLimit("unpacks to more than the limit of 500 MB")
    for member in archive.infolist():
        name = member.filename.rpartition("/")[2]
        what, most_bytes = _MAX_BYTES_OF_PARTS.get(name, ("", MAX_UNPACKED_BYTES))
        if member.file_size > most_bytes:
            raise BeyondLimit(f"has more than the limit of {most_bytes // 10**6} MB of {what} when unpacked")
        if member.file_size > _MAX_ROW_BYTES and (name == "content.xml" or "worksheets/" in member.filename):
            with archive.open(member) as xml:
                for _ in blocks_of_rows(xml):
                    pass


def check_sheet_count(count: int) -> None:
    if count > MAX_SHEETS:
        raise BeyondLimit(f"has more than the limit of {MAX_SHEETS:,} sheets")


def check_address(row: int, column: int) -> None:
    """Refuse a filled cell that lies too far out. Both numbers count from 1."""
    if column > MAX_COLUMNS:
        raise BeyondLimit(f"has a value in row {row}, column {column:,}, beyond the limit of {MAX_COLUMNS:,} columns")
    if row > MAX_SHEET_ROWS + 1:
        raise BeyondLimit(f"has a value in row {row}, beyond the limit of {MAX_SHEET_ROWS + 1:,} rows")


def within_limits(rows: Iterable[Row], row_count: int) -> Iterator[Row]:
    """The same rows, as long as they hold no more cells and text than a sheet may."""
    characters = 0
    width = 0
    for count, (number, cells) in enumerate(rows, 1):
        width = max(width, len(cells))
        if count * width > MAX_SHEET_CELLS:
            raise BeyondLimit(
                f"has {width:,} columns of {row_count:,} rows, beyond the limit of {MAX_SHEET_CELLS:,} cells"
            )
        characters += sum([len(cell) for cell in cells if isinstance(cell, str)])
        if characters > MAX_SHEET_CHARACTERS:
            raise BeyondLimit(f"has more than the limit of {MAX_SHEET_CHARACTERS:,} characters in a sheet")
        yield number, cells
