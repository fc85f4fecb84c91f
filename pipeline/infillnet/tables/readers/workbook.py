"""xlsx."""

import contextlib
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.readers.grid import HEADER_SEARCH_ROWS, Row, header_score, tables_from_rows
from infillnet.tables.table import Table

MAX_UNPACKED_BYTES = 500_000_000


def _open(file: Any, data_only: bool) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only)


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs write a wrong size
    return iter(sheet.iter_rows())


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """A sheet's rows. A formula that was never calculated keeps its text, so it cannot pass for an empty cell."""
    for number, (saved, written) in enumerate(zip(_cells(values), _cells(formulas), strict=True), 1):
        yield (
            number,
            [
                typed.value if cell.value is None and cell.data_type != "str" else cell.value
                for cell, typed in zip(saved, written, strict=True)
            ],
        )


def _read(values: Any, formulas: Any, known: tuple[Column, ...], source: str) -> Iterator[Table]:
    def score(sheet: Any) -> int:
        start = itertools.islice(_cells(sheet), HEADER_SEARCH_ROWS)
        return max((header_score([cell.value for cell in row], known) for row in start), default=-1)

    sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"] or values.worksheets
    sheet = max(sheets, key=score)
    notes = (f"{source} has {len(sheets)} sheets; only {sheet.title!r} was read",) if len(sheets) > 1 else ()
    rows = _rows(sheet, formulas[sheet.title])
    yield from tables_from_rows(rows, known, source, point_is_usual=False, notes=notes)


def read_workbook(path: Path, known: tuple[Column, ...], source: str) -> Iterator[Table]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{source} unpacks to more than the limit of 500 MB; save it as CSV")
        with (
            path.open("rb") as first,
            path.open("rb") as second,
            contextlib.closing(_open(first, data_only=True)) as values,
            contextlib.closing(_open(second, data_only=False)) as formulas,
        ):
            yield from _read(values, formulas, known, source)
    except InputError:
        raise
    except Exception as error:  # a damaged archive or sheet raises a dozen unrelated types
        raise InputError(f"{source} is not a readable xlsx workbook ({error}); save it as xlsx or CSV") from error
