"""xlsx."""

import tempfile
from collections.abc import Iterable
from typing import IO, Any

import xlsxwriter

from infillnet.support.arrays import Values, length_of
from infillnet.support.errors import InputError
from infillnet.support.text import well_formed
from infillnet.tables.writers.limits import MAX_CELL_CHARACTERS, refuse_too_long_for_a_sheet
from infillnet.tables.writers.values import as_text, plain_cells

_LARGEST_EXACT_INTEGER = 10**15


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if len(text) > MAX_CELL_CHARACTERS:
        raise InputError(f"row {row + 1} has a cell of more than {MAX_CELL_CHARACTERS:,} characters; write CSV instead")
    if not text.isascii():
        text = well_formed(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)


def _write_rows(sheet: Any, rows: Values, first_row: int) -> None:
    for row, cells in enumerate(zip(*map(plain_cells, rows.values()), strict=True), first_row):
        for column, cell in enumerate(cells):
            if isinstance(cell, float) or (type(cell) is int and abs(cell) < _LARGEST_EXACT_INTEGER):
                sheet.write_number(row, column, cell)
            elif isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif cell is not None:
                _write_text(sheet, row, column, as_text(cell))


def write_workbook(chunks: Iterable[Values], file: IO[bytes]) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheet = book.add_worksheet("results")
        sheet.freeze_panes(1, 0)
        written = 0
        for number, rows in enumerate(chunks):
            if number == 0:
                for column, name in enumerate(rows):
                    sheet.set_column(column, column, len(name) + 3)
                    _write_text(sheet, 0, column, name)
            refuse_too_long_for_a_sheet(written + length_of(rows))
            _write_rows(sheet, rows, written + 1)
            written += length_of(rows)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError behind it, such as a full disk
