"""The sheets of an xlsx workbook."""

import contextlib
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from infillnet.support.text import well_formed
from infillnet.tables.readers.heading import is_blank
from infillnet.tables.readers.limits import blocks_of_rows, check_address
from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.sheets import Content, Merge, Sheet
from infillnet.tables.readers.workbook import unit_of_format, with_unit
from infillnet.tables.table import MAX_COLUMNS

_LAYOUT_TAG = re.compile(rb"<(?:\w+:)?(row|col|mergeCell)(\s[^>]*)?>")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
# openpyxl has dropped the guard that Excel puts before a name such as `u_x1000_mm`, so plain numbers are left alone.
_ESCAPE = re.compile(r"_x(?![1-9]\d{3}_)([0-9A-Fa-f]{4})_")


def _unescaped(text: str) -> str:
    """A text with the signs that Excel stores by their number, such as `_x000D_` in a line break."""
    return well_formed(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)) if "_x" in text else text


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """Gives only the cells that are stored. openpyxl's own rows fill every gap, which may be of billions of cells."""

    def __init__(self, xml: IO[bytes], sheet: Any, awaits_calculation: bool) -> None:
        book = sheet.parent
        super().__init__(xml, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        self._sheet = sheet
        self._unsaved_values = (None, 0) if awaits_calculation else (None,)  # XlsxWriter saves 0 for every formula
        self._unit_by_style: dict[int, str] = {}

    def _unit(self, style: int) -> str:
        if style not in self._unit_by_style:
            number_format = ReadOnlyCell(self._sheet, 1, 1, None, style_id=style).number_format
            self._unit_by_style[style] = unit_of_format(number_format)
        return self._unit_by_style[style]

    def parse_cell(self, element: Element) -> tuple[int, Any]:
        """The cell's column, and what it shows."""
        cell = super().parse_cell(element)
        value = cell["value"]
        formula = element.find(FORMULA_TAG) if value in self._unsaved_values else None
        if formula is not None and cell["data_type"] != "str":
            value = f"={formula.text or ''}"  # it was never calculated, and must not pass for an empty cell
        elif isinstance(value, str):
            value = _unescaped(value)
        elif type(value) in (int, float) and cell["style_id"]:
            value = with_unit(value, self._unit(cell["style_id"]))
        return cell["column"], value


def _rows(sheet: Any, awaits_calculation: bool) -> Iterator[Row]:
    """The rows that hold something."""
    with sheet._get_source() as xml:
        parser = _Parser(xml, sheet, awaits_calculation)
        for number, stored in parser.parse():
            parser.row_dimensions.clear()  # which would grow with every row
            filled = {column: value for column, value in stored if not is_blank(value)}
            if filled:
                check_address(number, max(filled))
                yield number, list(map(filled.get, range(1, max(filled) + 1)))


def _add_to_content(content: Content, tag: bytes, text: bytes) -> None:
    attributes = dict(_ATTRIBUTE.findall(text))
    is_hidden = attributes.get(b"hidden") in (b"1", b"true")
    if tag == b"row":
        content.row_count = int(float(attributes.get(b"r", content.row_count + 1)))
        if is_hidden and not text.endswith(b"/"):  # which would close an empty row
            content.hidden_rows.append(content.row_count)
    elif tag == b"mergeCell":
        left, top, right, bottom = range_boundaries(attributes[b"ref"].decode())
        if left and top:
            content.merges.append(Merge(top, left, bottom, right))
    elif is_hidden and int(attributes[b"max"]) <= MAX_COLUMNS:  # not all the unused columns
        content.hidden_columns.update(range(int(attributes[b"min"]), int(attributes[b"max"]) + 1))


def _content(sheet: Any, awaits_calculation: bool) -> Content:
    """Merged cells are stored after the rows but needed before them, so the sheet's XML is searched first."""
    content = Content(_rows(sheet, awaits_calculation))
    with sheet._get_source() as xml:
        for block in blocks_of_rows(xml):
            for tag, text in _LAYOUT_TAG.findall(block):
                _add_to_content(content, tag, text)
    return content


def _awaits_calculation(path: Path) -> bool:
    """Whether the program that wrote a workbook left its formulas to the spreadsheet that will open it."""
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        return any(_AWAITS_CALCULATION.search(archive.read(name)) for name in names)


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    awaits = _awaits_calculation(path)
    with path.open("rb") as file:  # given a name, openpyxl would judge by its ending
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with contextlib.closing(book):
            yield [
                Sheet(own.title, own.sheet_state == "visible", _rows(own, awaits), partial(_content, own, awaits))
                for own in book.worksheets
            ]
