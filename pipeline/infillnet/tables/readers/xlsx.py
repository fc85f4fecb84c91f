"""The sheets of an xlsx workbook."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import openpyxl
from openpyxl.utils import range_boundaries

from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.workbook import Merge, Sheet, SheetLayout, unit_of_format, with_unit, without_empty_end
from infillnet.tables.table import MAX_COLUMNS

_BLOCK_BYTES = 4_000_000
_LAYOUT_TAG = re.compile(rb"<(?:\w+:)?(row|col|mergeCell)(\s[^>]*)?>")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:f>|<(?:\w+:)?f\s[^>]*/>)\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|></))")


@contextlib.contextmanager
def _opened(path: Path, data_only: bool) -> Iterator[Any]:
    with path.open("rb") as file:  # given a name, openpyxl would judge by its ending
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=data_only)
        with contextlib.closing(book):
            yield book


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs write a wrong size
    return iter(sheet.iter_rows())


def _shown(cell: Any) -> Any:
    value = cell.value
    if type(value) in (int, float) and cell.has_style:
        return with_unit(value, unit_of_format(cell.number_format))
    return value


def _shown_or_typed(saved: Any, typed: Any) -> Any:
    """A formula without a saved value keeps its text, so that it cannot pass for an empty cell."""
    return typed.value if saved.value is None and saved.data_type != "str" else _shown(saved)


def _blocks_of_rows(xml: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := xml.read(_BLOCK_BYTES):
        whole, end, rest = (rest + block).rpartition(b"row>")
        yield whole + end
    yield rest


def _add_to_layout(layout: SheetLayout, tag: bytes, text: bytes) -> None:
    attributes = dict(_ATTRIBUTE.findall(text))
    is_hidden = attributes.get(b"hidden") in (b"1", b"true")
    if tag == b"row":
        layout.row_count = int(float(attributes.get(b"r", layout.row_count + 1)))
        if is_hidden and not text.endswith(b"/"):  # which would close an empty row
            layout.hidden_rows.append(layout.row_count)
    elif tag == b"mergeCell":
        left, top, right, bottom = range_boundaries(attributes[b"ref"].decode())
        if left and top:
            layout.merges.append(Merge(top, left, bottom, right))
    elif is_hidden and int(attributes[b"max"]) <= MAX_COLUMNS:  # not all the unused columns
        layout.hidden_columns += range(int(attributes[b"min"]), int(attributes[b"max"]) + 1)


class _XlsxSheet(Sheet):
    def __init__(self, path: Path, sheet: Any) -> None:
        self._path = path
        self._sheet = sheet
        self.title = sheet.title
        self.is_visible = sheet.sheet_state == "visible"
        self._has_formulas_without_values = False

    def layout(self) -> SheetLayout:
        """In its streaming mode openpyxl skips all this, so the sheet's XML is searched for it."""
        layout = SheetLayout()
        with self._sheet._get_source() as xml:
            for block in _blocks_of_rows(xml):
                self._has_formulas_without_values |= bool(_FORMULA_WITHOUT_VALUE.search(block))
                for tag, text in _LAYOUT_TAG.findall(block):
                    _add_to_layout(layout, tag, text)
        return layout

    def rows(self) -> Iterator[Row]:
        if not self._has_formulas_without_values:
            for number, cells in enumerate(_cells(self._sheet), 1):
                yield number, without_empty_end(list(map(_shown, cells)))
            return
        with _opened(self._path, data_only=False) as formulas:
            pairs = zip(_cells(self._sheet), _cells(formulas[self.title]), strict=True)
            for number, (saved, typed) in enumerate(pairs, 1):
                yield number, without_empty_end(list(map(_shown_or_typed, saved, typed)))


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    with _opened(path, data_only=True) as book:
        yield [_XlsxSheet(path, sheet) for sheet in book.worksheets]
