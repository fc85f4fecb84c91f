"""The sheets of an Excel 97-2003 workbook."""

import contextlib
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.sheets import Content, Merge, Sheet
from infillnet.tables.readers.workbook import numbered, unit_of_format, with_unit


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
    return numbered([_shown(cell, sheet.book) for cell in cells] for cells in sheet.get_rows())


def _content(sheet: Any) -> Content:
    merges = [Merge(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
    hidden_rows = sorted(row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden)
    hidden_columns = sorted(at + 1 for at, about in sheet.colinfo_map.items() if about.hidden and at < sheet.ncols)
    return Content(_rows(sheet), sheet.nrows, merges, hidden_rows, hidden_columns)


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    with xlrd.open_workbook(path, formatting_info=True, logfile=io.StringIO()) as book:
        yield [Sheet(own.name, not own.visibility, _rows(own), partial(_content, own)) for own in book.sheets()]
