"""A workbook as a person sees it: the sheet with the table, its merged cells and its number formats."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from infillnet.support.text import said_of
from infillnet.tables.cells import NumberWithUnit
from infillnet.tables.column import Known
from infillnet.tables.readers.grid import tables_from_rows
from infillnet.tables.readers.heading import Spanned
from infillnet.tables.readers.limits import check_sheet_count, within_limits
from infillnet.tables.readers.sections import Row
from infillnet.tables.readers.sheets import Merge, Sheet, sheet_named, sheet_with_the_table
from infillnet.tables.table import MAX_COLUMNS, Table
from infillnet.tables.units import is_unit

_HIDDEN = "is hidden in the sheet, and was read like the others"
_LITERAL_TEXT = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


@lru_cache(maxsize=256)
def unit_of_format(number_format: str) -> str:
    """The unit in which a cell with this Excel format holds its number, or nothing. A percentage holds a ratio."""
    for_positives = number_format.split(";")[0]
    if "%" in _LITERAL_TEXT.sub("", for_positives):
        return "ratio"
    literal = "".join(quoted + escaped for quoted, escaped in _LITERAL_TEXT.findall(for_positives)).strip()
    shows_thousands = _LITERAL_TEXT.sub("", for_positives).strip().endswith(",")  # as 4.5 m for a stored 4500
    return literal if is_unit(literal) and not shows_thousands else ""


def with_unit(number: float, unit: str) -> float:
    return NumberWithUnit(number, unit) if unit else number


def _with_merges_filled(rows: Iterable[Row], merges: Sequence[Merge]) -> Iterator[Row]:
    """The rows with a merged value in each of its cells. A row that holds nothing else stays empty."""
    waiting = sorted(merges, reverse=True)
    open_merges: list[tuple[Merge, Any]] = []
    widest = 0
    for number, cells in rows:
        widest = max(widest, len(cells))
        while waiting and waiting[-1].first_row <= number:
            merge = waiting.pop()
            if merge.last_column > MAX_COLUMNS:  # it runs to the edge of the sheet, far beyond the table
                merge = merge._replace(last_column=widest)
            if merge.first_row == number and merge.first_column <= min(len(cells), merge.last_column):
                open_merges.append((merge, cells[merge.first_column - 1]))
        open_merges = [(merge, value) for merge, value in open_merges if merge.last_row >= number]
        if sum(merge.last_column - merge.first_column + 1 for merge, _ in open_merges) > MAX_COLUMNS:
            raise ValueError(f"merged cells overlap in row {number}")
        filled = list(cells)
        for merge, value in open_merges:
            first = merge.first_column
            last = merge.last_column
            spanned = Spanned(value) if isinstance(value, str) else value
            filled += [None] * (last - len(filled))
            filled[first - 1 : last] = [value, *[spanned] * (last - first)]
        yield number, filled


def read_sheets(sheets: Sequence[Sheet], known: Known, source: str, sheet_name: str | None) -> Iterator[Table]:
    """The tables on the sheet of this name, or else on the only one that could hold them."""
    check_sheet_count(len(sheets))
    notes = []
    if sheet_name is not None:
        sheet = sheet_named(sheets, sheet_name, source)
    else:
        sheet = sheet_with_the_table(sheets, known, source)
        if len(sheets) > 1:
            notes.append(f"{source} has {len(sheets)} sheets; only {sheet.title!r} was read")
    content = sheet.read()
    if hidden_rows := [row for row in content.hidden_rows if row <= content.row_count]:
        notes.append(said_of("row", hidden_rows, _HIDDEN))
    if content.hidden_columns:
        from openpyxl.utils import get_column_letter

        notes.append(said_of("column", list(map(get_column_letter, sorted(content.hidden_columns))), _HIDDEN))
    rows = _with_merges_filled(content.rows, content.merges) if content.merges else content.rows
    details = {"notes": tuple(notes), "rows_in_file": max(content.row_count - 1, 0), "is_from_a_sheet": True}
    return tables_from_rows(
        within_limits(rows, content.row_count), known, source, "sheet", point_is_usual=False, **details
    )
