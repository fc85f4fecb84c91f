"""The sheets of an Excel 97-2003 workbook."""

import contextlib
import io
import itertools
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from infillnet.tables.readers.heading import is_blank
from infillnet.tables.readers.limits import check_sheet_count
from infillnet.tables.readers.sections import HEADER_SEARCH_ROWS, Row
from infillnet.tables.readers.sheets import Content, Merge, Sheet
from infillnet.tables.readers.workbook import unit_of_format, with_unit


def _shown(cell: Any, book: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return with_unit(int(cell.value) if cell.value.is_integer() else cell.value, unit_of_format(number_format))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value if cell.value else None


def _rows(sheet: Any) -> Iterator[Row]:
    """The rows that hold something, without the empty cells at their ends."""
    for position in filter(sheet.row_len, range(sheet.nrows)):
        cells = [_shown(cell, sheet.book) for cell in sheet.row(position)]
        while cells and is_blank(cells[-1]):
            cells.pop()
        if cells:
            yield position + 1, cells


def _content(book: Any, position: int) -> Content:
    sheet = book.sheet_by_index(position)
    merges = [Merge(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
    hidden_rows = sorted(row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden)
    hidden_columns = {at + 1 for at, about in sheet.colinfo_map.items() if about.hidden and at < sheet.ncols}
    return Content(_rows(sheet), sheet.nrows, merges, hidden_rows, hidden_columns)


def _sheet(book: Any, position: int) -> Sheet:
    """Of several sheets only the start is kept, since a single far cell makes xlrd hold all rows up to it."""
    sheet = book.sheet_by_index(position)
    preview = list(itertools.islice(_rows(sheet), HEADER_SEARCH_ROWS))
    if book.nsheets > 1:
        book.unload_sheet(position)
    return Sheet(sheet.name, not sheet.visibility, preview, partial(_content, book, position))


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    log = io.StringIO()
    with xlrd.open_workbook(path, log, formatting_info=True, on_demand=True, ragged_rows=True) as book:
        check_sheet_count(book.nsheets)
        yield [_sheet(book, position) for position in range(book.nsheets)]
