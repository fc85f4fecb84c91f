"""The sheets of an Excel 97-2003 workbook."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd

from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.workbook import Merge, Sheet, SheetLayout, unit_of_format, with_unit, without_empty_end


class _XlsSheet(Sheet):
    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._book = sheet.book
        self.title = sheet.name
        self.is_visible = not sheet.visibility

    def _shown(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            number_format = self._book.format_map[self._book.xf_list[cell.xf_index].format_key].format_str
            return with_unit(int(cell.value) if cell.value.is_integer() else cell.value, unit_of_format(number_format))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return cell.value if cell.value else None

    def rows(self) -> Iterator[Row]:
        for number, cells in enumerate(self._sheet.get_rows(), 1):
            yield number, without_empty_end(list(map(self._shown, cells)))

    def layout(self) -> SheetLayout:
        sheet = self._sheet
        return SheetLayout(
            sheet.nrows,
            [Merge(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells],
            sorted(row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden),
            sorted(at + 1 for at, about in sheet.colinfo_map.items() if about.hidden and at < sheet.ncols),
        )


@contextlib.contextmanager
def sheets_of(path: Path) -> Iterator[list[Sheet]]:
    with xlrd.open_workbook(path, formatting_info=True, logfile=io.StringIO()) as book:
        yield [_XlsSheet(sheet) for sheet in book.sheets()]
