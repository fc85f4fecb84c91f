"""One file's numbers and what it states about them. The content decides the format."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from infillnet.motions.reading.columns import from_columns
from infillnet.motions.reading.esm import esm_header
from infillnet.motions.reading.header import Header
from infillnet.motions.reading.limits import MAX_HEADER_LINES
from infillnet.motions.reading.lines import FORMATS, Line, lines_of
from infillnet.motions.reading.peer import ends_peer_header, peer_header
from infillnet.motions.reading.rows import rows_of
from infillnet.motions.reading.titles import plain_header
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.text import counted

_CELL = re.compile(r'[^\s,;|"]+')
_LIKE_A_NUMBER = re.compile(r"[+-]?\.?\d[\d.eEdD+-]*")
_STARTS_LIKE_A_NUMBER = re.compile(r"[+-]?\w?\.\d|[+-]?\d")
_NO_VALUE = re.compile(r"[+-]?(?:nan|inf|infinity)|n/?a|null|none|-|#\S+", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}")


def _is_row(line: Line) -> bool:
    """Whether a line holds only numbers, or the words that programs write in their place."""
    cells = _CELL.findall(re.sub(r"\s(?:[#!]|//) .*", "", line.text))
    if line.is_comment or _DATE.match(line.text):
        return False
    return all(_LIKE_A_NUMBER.fullmatch(cell) or _NO_VALUE.fullmatch(cell) for cell in cells)


def _is_spoilt_row(line: Line, row_below: Line) -> bool:
    """Whether a line is a row with a slip in it, which must not pass for a title such as `1940 El Centro`."""
    cells = _CELL.findall(line.text)
    if line.is_comment or _DATE.match(line.text) or ends_peer_header(line):
        return False
    like_numbers = [_STARTS_LIKE_A_NUMBER.match(cell) is not None for cell in cells]
    is_as_wide = len(cells) <= len(_CELL.findall(row_below.text))
    if sum(like_numbers) > len(cells) / 2:
        return True
    return like_numbers[:1] == [True] and (is_as_wide or re.match(r"\W*\d*[.,]\d", line.text) is not None)


def _no_rows(start: Sequence[Line], source: str) -> InputError:
    if not start:
        return InputError(f"{source} is empty; allowed: {FORMATS}")
    if _STARTS_LIKE_A_NUMBER.match(start[-1].text):
        return InputError(
            f"{source} has no line of only numbers, as {start[-1].shown} shows; "
            "remove any column of text or dates, and name the units in the header instead of the cells"
        )
    return InputError(f"{source} has no line of numbers up to line {start[-1].number}; allowed: {FORMATS}")


def _first_row(lines: Sequence[Line], source: str) -> int:
    """The position of the first line of numbers."""
    start = lines[:MAX_HEADER_LINES]
    # One of PEER's three titles may be a bare number.
    title_lines = next((position for position, line in enumerate(start[:4]) if ends_peer_header(line)), 0)
    first = next((position for position in range(title_lines, len(start)) if _is_row(start[position])), None)
    if first is None:
        raise _no_rows(start, source)
    while first > title_lines and _is_spoilt_row(lines[first - 1], lines[first]):
        first -= 1
    return first


def _check_count(header: Header, count: int, last_line: Line, source: str) -> None:
    if header.count is not None and header.count != count:
        raise InputError(
            f"{source} has {counted(count, 'point')} up to line {last_line.number}, "
            f"but its header states {header.count:,}; "
            "fetch the file again, or correct the header if the record was cut on purpose"
        )


def content_of(path: Path) -> tuple[Array, Header]:
    """The accelerations as they are written, and what the file states. A column of times states the step."""
    source = str(path)
    lines = lines_of(path)
    first = _first_row(lines, source)
    above = lines[:first]
    comments: list[Line] = []
    numbers: list[Line] = []
    for line in lines[first:]:
        if line.is_comment:
            comments.append(line)
        else:
            numbers.append(line)

    known = esm_header(above, source) or peer_header(above, source)
    header = known or plain_header(above, comments[:MAX_HEADER_LINES], source)
    rows = rows_of(numbers, header.time_column is not None, source)
    # A known header that counts the lines was kept above columns. Otherwise its numbers run on from line to line.
    if known and known.count not in (None, len(numbers)):
        _check_count(header, len(rows.values), numbers[-1], source)
        return rows.values, header
    accelerations, time_step_s = from_columns(rows, header, source)
    _check_count(header, len(accelerations), numbers[-1], source)
    return accelerations, replace(header, time_step_s=time_step_s)
