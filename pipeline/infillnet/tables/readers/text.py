"""CSV and TSV, in whatever encoding and with whatever separator."""

import codecs
import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.readers.grid import HEADER_SEARCH_ROWS, Row, header_score, tables_from_rows
from infillnet.tables.table import Table

MAX_LINE_CHARACTERS = 1_000_000
_SEPARATORS = (",", ";", "\t", "|")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUARDED_TEXT = re.compile(r"'+[=+\-@\t\r]")


def encoding_of(path: Path, source: str) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
        for mark, encoding in _MARKS:
            if start.startswith(mark):
                return encoding
        if b"\0" in start:
            for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
                if start[offset::2].count(0) > 0.4 * len(start) > 4 * start[1 - offset :: 2].count(0):
                    return encoding
        if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 1 + len(start) / 100:
            raise InputError(f"{source} is not a table; allowed: CSV, TSV, xlsx, JSON, JSON Lines, Parquet")
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for block in itertools.chain([start], iter(lambda: file.read(1 << 20), b"")):
                if len(block) > MAX_LINE_CHARACTERS and b"\n" not in block and b"\r" not in block:
                    break  # the limit on lines or on JSON speaks next
                decoder.decode(block)
        except UnicodeDecodeError:
            return "cp1252"
    return "utf-8"


def lines_of(file: TextIO, source: str) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_CHARACTERS), ""), 1):
        if len(line) == MAX_LINE_CHARACTERS:
            raise InputError(f"{source}: line {number} is longer than the limit of {MAX_LINE_CHARACTERS} characters")
        yield line


def _separator(lines: list[str], known: tuple[Column, ...]) -> str:
    def score(separator: str) -> tuple[int, int]:
        rows = [line.replace('"', "").split(separator) for line in lines]
        # Where no separator finds more known headers than another, the one that splits the first line most wins.
        scores = [(header_score(row, known), len(row) if number == 0 else 0) for number, row in enumerate(rows)]
        return max(scores, default=(0, 0))

    return max(_SEPARATORS, key=score)


def _rows(lines: Iterator[str], separator: str, source: str) -> Iterator[Row]:
    has_apostrophe = unclosed = False

    def watched() -> Iterator[str]:
        nonlocal has_apostrophe, unclosed
        for line in lines:
            has_apostrophe = has_apostrophe or "'" in line
            yield line
        unclosed = True  # a row that ends only because the file does has an open quote

    number = 0
    try:
        for number, cells in enumerate(csv.reader(watched(), delimiter=separator, skipinitialspace=True), 1):
            if unclosed:
                raise InputError(f"{source}: row {number} opens a quote that is never closed")
            if has_apostrophe:  # the writer's guard against formulas
                cells = [cell[1:] if _GUARDED_TEXT.match(cell) else cell for cell in cells]
                has_apostrophe = False
            yield number, cells
    except csv.Error as error:
        raise InputError(f"{source}: row {number + 1} cannot be read ({error}); is a quote left open?") from error


def read_text(path: Path, encoding: str, known: tuple[Column, ...], source: str) -> Iterator[Table]:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        lines = lines_of(file, source)
        start = list(itertools.islice(lines, HEADER_SEARCH_ROWS))
        separator = _separator(start, known)
        rows = _rows(itertools.chain(start, lines), separator, source)
        yield from tables_from_rows(rows, known, source, point_is_usual=separator == ",")
