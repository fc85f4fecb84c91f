"""The sheets of an OpenDocument spreadsheet. The libraries that read them quickly drop formats and hidden rows."""

import contextlib
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse

from infillnet.tables.readers.limits import BeyondLimit, check_address
from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.sheets import Content, Merge, Sheet
from infillnet.tables.readers.workbook import with_unit
from infillnet.tables.table import MAX_COLUMNS
from infillnet.tables.units import is_unit

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHOWN_NUMBER = re.compile(r"[-+\d.,'\s]*")
_SHOWN_ERROR = re.compile(r"#[^\W\d].*|[^\W\d]+: ?\d{3}")  # as #DIV/0! and Err:502, in any language
_SIGN_OF_TAG = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n", f"{_TEXT}s": " "}
MAX_REPEATED_ROWS = 100_000
MAX_REPEATED_CELLS = 2_000_000
_MAX_SPACES = 10_000_000


def _count(element: Element, attribute: str) -> int:
    return int(element.get(f"{_TABLE}number-{attribute}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _text(element: Element) -> str:
    """An element's text. Tabs and line breaks are elements of their own, and so is a run of spaces, with its count."""
    pieces = [element.text]
    for part in element:
        if part.tag in _SIGN_OF_TAG:
            pieces.append(_SIGN_OF_TAG[part.tag] * int(part.get(f"{_TEXT}c", 1)))
        else:
            pieces.append(_text(part))
        pieces.append(part.tail)
    return "".join(filter(None, pieces))


def _number(cell: Element, kind: str, text: str) -> float:
    stored = float(cell.attrib[f"{_OFFICE}value"])
    number = int(stored) if stored.is_integer() else stored
    if kind == "percentage":
        return with_unit(number, "ratio")
    ending = _SHOWN_NUMBER.sub("", text, count=1)
    return with_unit(number, ending) if is_unit(ending) else number


def _shown(cell: Element) -> Any:
    kind = cell.get(_LIBREOFFICE_TYPE, cell.get(f"{_OFFICE}value-type"))
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if kind != "string" and _SHOWN_ERROR.fullmatch(text):
        return text  # its stored value is 0
    if kind in ("float", "percentage", "currency"):
        return _number(cell, kind, text)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not paragraphs and (formula := cell.get(f"{_TABLE}formula")):
        return formula.removeprefix("of:")  # it was never calculated, and must not pass for an empty cell
    values = (cell.get(f"{_OFFICE}date-value"), cell.get(f"{_OFFICE}string-value"), text)
    return next(filter(None, values), None)


class _EqualRows(NamedTuple):
    """A stored row, and the rows that it stands for."""

    numbers: range
    values: list[Any]
    repeats: list[int]
    """How many columns each value fills."""


class _SheetBuilder:
    """Equal rows and cells are stored once with a count, which may be a million. They are spelt out only when read."""

    def __init__(self) -> None:
        self._runs: list[_EqualRows] = []
        self._hidden_runs: list[range] = []
        self._content = Content(self._rows())
        self._rows_seen = 0
        self._columns_seen = 0

    def add_column(self, column: Element) -> None:
        first = self._columns_seen + 1
        self._columns_seen += _count(column, "columns-repeated")
        if _is_hidden(column) and self._columns_seen <= MAX_COLUMNS:
            self._content.hidden_columns.update(range(first, self._columns_seen + 1))

    def add_row(self, row: Element) -> None:
        first = self._rows_seen + 1
        self._rows_seen += _count(row, "rows-repeated")
        stored = _EqualRows(range(first, self._rows_seen + 1), [], [])
        position = 0
        for cell in row:
            value = _shown(cell) if cell.tag == f"{_TABLE}table-cell" else None  # and not one under a merged cell
            stored.values.append(value)
            stored.repeats.append(_count(cell, "columns-repeated"))
            height = _count(cell, "rows-spanned")
            width = _count(cell, "columns-spanned")
            if value is not None and height * width > 1:
                self._content.merges.append(Merge(first, position + 1, first + height - 1, position + width))
            position += stored.repeats[-1]
        while stored.values and stored.values[-1] is None:
            stored.values.pop()
            stored.repeats.pop()
        if stored.values:
            self._runs.append(stored)
            if _is_hidden(row):
                self._hidden_runs.append(stored.numbers)
            self._content.row_count = self._rows_seen

    def _rows(self) -> Iterator[Row]:
        for run in self._runs:
            check_address(run.numbers[-1], sum(run.repeats))
            cells = [value for value, count in zip(run.values, run.repeats, strict=True) for _ in range(count)]
            for number in run.numbers:
                yield number, cells

    def _checked_content(self) -> Content:
        repeats = [(len(run.numbers) - 1, sum(run.repeats)) for run in self._runs if len(run.numbers) > 1]
        rows = sum(count for count, _ in repeats)
        if rows > MAX_REPEATED_ROWS or sum(count * width for count, width in repeats) > MAX_REPEATED_CELLS:
            limit = f"{MAX_REPEATED_ROWS:,} such rows, with {MAX_REPEATED_CELLS:,} cells"
            raise BeyondLimit(f"has {rows:,} rows that repeat the row above, and the limit is {limit}")
        self._content.hidden_rows = [number for numbers in self._hidden_runs for number in numbers]
        return self._content

    def finished(self, title: str, is_visible: bool) -> Sheet:
        return Sheet(title, is_visible, self._rows(), self._checked_content)


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    sheets: list[Sheet] = []
    sheet = _SheetBuilder()
    hidden_styles = set()
    spaces = 0
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as xml:
        for _, element in iterparse(xml):
            if element.tag == f"{_TABLE}table-row":
                sheet.add_row(element)
                element.clear()
            elif element.tag in _SIGN_OF_TAG:
                spaces += int(element.get(f"{_TEXT}c", 1))
                if spaces > _MAX_SPACES:
                    raise BeyondLimit(f"has more than the limit of {_MAX_SPACES:,} spaces in runs")
            elif element.tag == f"{_TABLE}table-column":
                sheet.add_column(element)
            elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                is_visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                sheets.append(sheet.finished(element.get(f"{_TABLE}name", ""), is_visible))
                sheet = _SheetBuilder()
    yield sheets
