"""The sheets of an OpenDocument spreadsheet. The libraries that read them quickly drop formats and hidden rows."""

import contextlib
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.sheets import Content, Merge, Sheet
from infillnet.tables.readers.workbook import with_unit
from infillnet.tables.table import MAX_COLUMNS
from infillnet.tables.units import is_unit
from infillnet.tables.writers.limits import MAX_SHEET_ROWS

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHOWN_NUMBER = re.compile(r"[-+\d.,'\s]*")


def _count(element: Element, attribute: str) -> int:
    return int(element.get(f"{_TABLE}number-{attribute}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _text(element: Element) -> str:
    """An element's text. Runs of spaces are stored as a count."""
    pieces = [element.text]
    for part in element:
        pieces.append(" " * int(part.get(f"{_TEXT}c", 1)) if part.tag == f"{_TEXT}s" else _text(part))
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
    text = "\n".join(map(_text, cell.findall(f"{_TEXT}p")))
    if kind in ("float", "percentage", "currency"):
        return _number(cell, kind, text)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not text and (formula := cell.get(f"{_TABLE}formula")):
        return formula.removeprefix("of:")  # it was never calculated, and must not pass for an empty cell
    values = (cell.get(f"{_OFFICE}date-value"), cell.get(f"{_OFFICE}string-value"), text)
    return next(filter(None, values), None)


class _SheetBuilder:
    def __init__(self) -> None:
        self._rows: list[Row] = []
        self._content = Content(self._rows)
        self._rows_seen = 0
        self._columns_seen = 0

    def add_column(self, column: Element) -> None:
        first = self._columns_seen + 1
        self._columns_seen += _count(column, "columns-repeated")
        if _is_hidden(column) and self._columns_seen <= MAX_COLUMNS:
            self._content.hidden_columns += range(first, self._columns_seen + 1)

    def add_row(self, row: Element) -> None:
        """Empty rows and cells are stored once with a count, which may be a million. Only filled ones are spelt out."""
        first = self._rows_seen + 1
        self._rows_seen += _count(row, "rows-repeated")
        cells: list[Any] = []
        position = 0
        for cell in row:
            value = _shown(cell)
            repeats = _count(cell, "columns-repeated")
            if value is not None and cell.tag == f"{_TABLE}table-cell":
                if position + repeats > MAX_COLUMNS or self._rows_seen > MAX_SHEET_ROWS + 1:
                    raise ValueError(f"it has more than {MAX_COLUMNS} columns or {MAX_SHEET_ROWS:,} rows")
                cells += [None] * (position - len(cells)) + [value] * repeats
                height = _count(cell, "rows-spanned")
                width = _count(cell, "columns-spanned")
                if height * width > 1:
                    self._content.merges.append(Merge(first, position + 1, first + height - 1, position + width))
            position += repeats
        if cells:
            numbers = range(first, self._rows_seen + 1)
            self._rows += [(number, cells) for number in numbers]
            if _is_hidden(row):
                self._content.hidden_rows += numbers
            self._content.row_count = self._rows_seen

    def finished(self, title: str, is_visible: bool) -> Sheet:
        return Sheet(title, is_visible, self._rows, lambda: self._content)


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    sheets: list[Sheet] = []
    sheet = _SheetBuilder()
    hidden_styles = set()
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as xml:
        for _, element in iterparse(xml):
            if element.tag == f"{_TABLE}table-row":
                sheet.add_row(element)
                element.clear()
            elif element.tag == f"{_TABLE}table-column":
                sheet.add_column(element)
            elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                is_visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                sheets.append(sheet.finished(element.get(f"{_TABLE}name", ""), is_visible))
                sheet = _SheetBuilder()
    yield sheets
