"""The sheets of an xlsx workbook."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

import openpyxl
from openpyxl.utils import range_boundaries

from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.sheets import Content, Merge, Sheet
from infillnet.tables.readers.workbook import numbered, unit_of_format, with_unit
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
        content.hidden_columns += range(int(attributes[b"min"]), int(attributes[b"max"]) + 1)


def _rows(sheet: Any) -> Iterator[Row]:
    return numbered(map(_shown, cells) for cells in _cells(sheet))


def _rows_with_formulas(path: Path, sheet: Any) -> Iterator[Row]:
    with _opened(path, data_only=False) as formulas:
        pairs = zip(_cells(sheet), _cells(formulas[sheet.title]), strict=True)
        yield from numbered(map(_shown_or_typed, saved, typed) for saved, typed in pairs)


def _content(path: Path, sheet: Any) -> Content:
    """In its streaming mode openpyxl skips all but the cells, so the sheet's XML is searched for the rest."""
    content = Content(_rows(sheet))
    with sheet._get_source() as xml:
        for block in _blocks_of_rows(xml):
            if _FORMULA_WITHOUT_VALUE.search(block):
                content.rows = _rows_with_formulas(path, sheet)
            for tag, text in _LAYOUT_TAG.findall(block):
                _add_to_content(content, tag, text)
    return content


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    with _opened(path, data_only=True) as book:
        yield [
            Sheet(sheet.title, sheet.sheet_state == "visible", _rows(sheet), partial(_content, path, sheet))
            for sheet in book.worksheets
        ]
