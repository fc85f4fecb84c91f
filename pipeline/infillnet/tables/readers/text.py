"""CSV, TSV and columns that are aligned with spaces."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from infillnet.support.errors import InputError
from infillnet.support.text import said_of
from infillnet.tables.column import Known
from infillnet.tables.dialect import Dialect
from infillnet.tables.readers.grid import tables_from_rows
from infillnet.tables.readers.heading import header_score, is_number
from infillnet.tables.readers.sections import HEADER_SEARCH_ROWS, Row
from infillnet.tables.table import Table

MAX_LINE_CHARACTERS = 1_000_000
_SPACES = " "
_SEPARATORS = (",", ";", "\t", "|")
_GUARDED_TEXT = re.compile(r"'+[=+\-@\t\r]")
_ALIGNED_CELL = re.compile(r'"([^"]*)"|(\S+(?:(?<![\])])\s[\[(][^\])]*[\])])?)')  # `h [mm]` is one cell
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\r\n])"[^"]*"')  # which may hold line breaks, as a wrapped header does
_COMMENT_SIGNS = "#%!"


def lines_of(file: TextIO, source: str) -> Iterator[str]:
    """The file's lines. One that is too long is refused before it fills the memory."""
    for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_CHARACTERS), ""), 1):
        if len(line) == MAX_LINE_CHARACTERS:
            raise InputError(f"{source}: line {number} is longer than the limit of {MAX_LINE_CHARACTERS} characters")
        yield line


def _aligned_cells(line: str) -> list[str]:
    return [quoted + plain for quoted, plain in _ALIGNED_CELL.findall(line.lstrip("\ufeff \t" + _COMMENT_SIGNS))]


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(tuple(_COMMENT_SIGNS))


def _aligned_width(lines: list[str]) -> int:
    """How many cells most lines have, if spaces separate them."""
    widths = Counter(len(_aligned_cells(line)) for line in lines if line.strip() and not _is_comment(line))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _separator(lines: list[str], known: Known) -> str:
    """The separator that finds the most known headers; then the one that leaves the most plain numbers."""
    named = tuple(column for column in known if not column.name.isdecimal())
    filled = [line for line in lines if line.strip()]
    records = _QUOTED_CELL.sub(lambda cell: " ".join(cell[0].splitlines()), "".join(filled)).splitlines()
    width = _aligned_width(lines)

    def score(separator: str) -> tuple[int, float, int]:
        """The known headers, else the share of numbers in the last row, and the cells of the first."""
        if separator == _SPACES:  # a title has spaces too, but not as many cells as the data
            rows = [cells for cells in map(_aligned_cells, filled) if len(cells) == width]
        else:
            rows = [line.replace('"', "").split(separator) for line in records]
        if not rows:
            return 0, 0, 0
        headers = max(header_score(row, named) for row in rows)
        share_of_numbers = 0 if headers else sum(map(is_number, rows[-1])) / len(rows[-1])
        return headers, share_of_numbers, len(rows[0])

    best = max(_SEPARATORS, key=score)
    spaces_do_better = score(_SPACES)[:2] > score(best)[:2]  # more cells alone do not count for them
    return _SPACES if width > 1 and spaces_do_better else best


def _aligned_rows(lines: Iterator[str], width: int, known: Known, like_data: list[int]) -> Iterator[Row]:
    """A comment is left out, unless it is the header, as in the output of many programs.

    The numbers of the comments that look like rows go into `like_data`.
    """
    for number, line in enumerate(lines, 1):
        cells = _aligned_cells(line)
        is_data = not _is_comment(line)
        if is_data or (len(cells) == width and not any(map(is_number, cells)) and header_score(cells, known)):
            yield number, cells
        elif len(cells) == width and sum(map(is_number, cells)) > width / 2:
            like_data.append(number)


def _read_aligned(lines: Iterator[str], width: int, known: Known, source: str) -> Iterator[Table]:
    comments: list[int] = []
    for table in tables_from_rows(_aligned_rows(lines, width, known, comments), known, source, "aligned"):
        notes = [said_of("row", comments, "was left out as a comment")] if comments else []
        comments.clear()
        yield replace(table, notes=(*table.notes, *notes))


def _rows(lines: Iterator[str], separator: str, source: str) -> Iterator[Row]:
    has_apostrophe = False
    unclosed = False

    def watched() -> Iterator[str]:
        nonlocal has_apostrophe, unclosed
        for line in lines:
            if "'" in line:
                has_apostrophe = True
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


def read_text(path: Path, encoding: str, known: Known, source: str) -> Iterator[Table]:
    with path.open(encoding=encoding, newline="") as file:
        lines = lines_of(file, source)
        start = list(itertools.islice(lines, HEADER_SEARCH_ROWS))
        separator = _separator(start, known)
        lines = itertools.chain(start, lines)
        if separator == _SPACES:
            yield from _read_aligned(lines, _aligned_width(start), known, source)
            return
        dialect = Dialect(separator, encoding, "\r\n" if start and start[0].endswith("\r\n") else "\n")
        rows = _rows(lines, separator, source)
        yield from tables_from_rows(rows, known, source, "separated", point_is_usual=separator == ",", dialect=dialect)
