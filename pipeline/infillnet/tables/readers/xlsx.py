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


def _blocks_of_rows(xml: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := xml.read(1 << 22):
        whole, end, rest = (rest + block).rpartition(b"row>")
        yield whole + end
    yield rest


class _XlsxSheet(Sheet):
    def __init__(self, path: Path, sheet: Any) -> None:
        self._path, self._sheet = path, sheet
        self.title, self.is_visible = sheet.title, sheet.sheet_state == "visible"
        self._has_formulas_without_values = False

    def layout(self) -> SheetLayout:
        """In its streaming mode openpyxl skips all this, so the sheet's XML is searched for it."""
        layout = SheetLayout()
        with self._sheet._get_source() as xml:
            for block in _blocks_of_rows(xml):
                self._has_formulas_without_values |= bool(_FORMULA_WITHOUT_VALUE.search(block))
                for tag, text in _LAYOUT_TAG.findall(block):
                    attributes = dict(_ATTRIBUTE.findall(text))
                    is_hidden = attributes.get(b"hidden") in (b"1", b"true")
                    if tag == b"row":
                        layout.row_count = int(float(attributes.get(b"r", layout.row_count + 1)))
                        layout.hidden_rows += [layout.row_count] if is_hidden and not text.endswith(b"/") else []
                    elif tag == b"mergeCell":
                        left, top, right, bottom = range_boundaries(attributes[b"ref"].decode())
                        layout.merges += [Merge(top, left, bottom, right)] if left and top else []
                    elif is_hidden and int(attributes[b"max"]) <= MAX_COLUMNS:  # not all the unused ones
                        layout.hidden_columns += range(int(attributes[b"min"]), int(attributes[b"max"]) + 1)
        return layout

    def rows(self) -> Iterator[Row]:
        if not self._has_formulas_without_values:
            for number, cells in enumerate(_cells(self._sheet), 1):
                yield number, without_empty_end(list(map(_shown, cells)))
            return
        # Such a formula keeps its text, so that it cannot pass for an empty cell.
        with _opened(self._path, data_only=False) as formulas:
            for number, pair in enumerate(zip(_cells(self._sheet), _cells(formulas[self.title]), strict=True), 1):
                values = [
                    typed.value if saved.value is None and saved.data_type != "str" else _shown(saved)
                    for saved, typed in zip(*pair, strict=True)
                ]
                yield number, without_empty_end(values)


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    with _opened(path, data_only=True) as book:
        yield [_XlsxSheet(path, sheet) for sheet in book.worksheets]
