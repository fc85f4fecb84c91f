"""What stands above a table's data: titles, a header in one or two rows, and a row of units."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column, Known
from infillnet.tables.headers import column_named
from infillnet.tables.lookalikes import lookalikes_of
from infillnet.tables.table import MAX_COLUMNS
from infillnet.tables.units import is_plain, is_unit

Cells = Sequence[Any]

_STARTS_AS_NUMBER = re.compile(r"\s*[+-]?[.,]?\d")
_NUMBER = re.compile(r"\s*[+-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?\s*")
_KEY_END = re.compile("[:=]")
_LONGEST_HEADER = 200
_LONGEST_UNIT = 12
_MOST_DIGITS_OF_A_COLUMN = 4
_SURE_SCORE = 3  # no row of data names as many columns


class Spanned(str):
    """The text of a merged cell, in the columns to the right of its first."""

    __slots__ = ()


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_number(cell: Any) -> bool:
    """Whether a cell looks like a bare number, in any style."""
    return bool(_NUMBER.fullmatch(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


def starts_as_number(cell: Any) -> bool:
    """Whether a cell looks like a number, perhaps with a unit or more after it."""
    return bool(_STARTS_AS_NUMBER.match(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


def own_cells(cells: Cells) -> list[Any]:
    """The cells of a row in which something was typed."""
    return [cell for cell in cells if not is_blank(cell) and not isinstance(cell, Spanned)]


def _text(cells: Cells, position: int) -> str:
    return "" if position >= len(cells) or cells[position] is None else str(cells[position]).strip()


def named_by(cell: Any, known: Known) -> Column | None:
    """The known column that a cell could be the header of."""
    return column_named(cell.strip(), known) if isinstance(cell, str) and len(cell) < _LONGEST_HEADER else None


def header_score(cells: Cells, known: Known) -> int:
    """How many known columns a row names."""
    return len({named_by(cell, known) for cell in cells[:MAX_COLUMNS]} - {None})


def least_score_beside(best_score: int) -> int:
    """The score from which a row counts as the header of another table in the same file."""
    return max(min(best_score, 2), math.ceil(best_score / 2), 1)


def least_score_of_another(best_score: int) -> int:
    """The score from which a row without numbers heads another table, below the first or on another sheet."""
    return min(least_score_beside(best_score), _SURE_SCORE)


def header_position(rows: Sequence[Cells], known: Known) -> int:
    """The first header among these rows. It is the one that names most columns, unless a table lies above that."""
    names = {column.name for column in known}
    scores = [header_score(cells, known) for cells in rows]
    exact_scores = [sum(cell in names for cell in cells) for cells in rows]
    best = max(range(len(rows)), key=lambda at: (scores[at], exact_scores[at]))
    least = least_score_beside(scores[best])
    headers = [at for at in range(best) if scores[at] >= least and not any(map(is_number, rows[at]))]
    for at, following in pairwise([*headers, best]):
        if any(is_number(cell) for cells in rows[at + 1 : following] for cell in cells):
            return at
    return best


def joined_header(upper: Cells, lower: Cells, known: Known) -> list[str]:
    """One header from two rows, as where `Column` stands above `depth [mm]` and `width [mm]`."""
    joined = []
    for position in range(max(len(upper), len(lower))):
        above = _text(upper, position)
        below = _text(lower, position)
        is_group = position < len(upper) and isinstance(upper[position], Spanned)
        readings = (f"{above} {below}".strip(), below, "" if is_group else above)
        known_readings = (text for text in readings if named_by(text, known))
        joined.append(next(known_readings, below if below else above))
    return joined


def _is_value_of(column: Column, cell: Any) -> bool:
    if column.is_numeric:
        return starts_as_number(cell) or isinstance(cell, list)
    try:
        return not math.isnan(read_cell(cell, column, 1.0, frozenset(), True))
    except Unreadable:
        return False


def stray_input(name: Any, value: Any, header: Cells, known: Known) -> Column | None:
    """The column that a name and a value outside the table would set, unless the table has that column."""
    lookalikes = lookalikes_of(name.strip(), known) if isinstance(name, str) else ()
    column = named_by(name, known) or next((alike.column for alike in lookalikes if not alike.is_vague), None)
    if column is None or not _is_value_of(column, value):
        return None
    return None if any(named_by(cell, known) is column for cell in header) else column


def _is_a_row_under(cells: Cells, header: Cells, known: Known) -> bool:
    """Whether a row has a value for every known column. One that only numbers the columns has not."""
    columns = {at: column for at, name in enumerate(header) if (column := named_by(name, known))}
    texts = [_text(cells, at) for at in range(len(cells))]
    counts_columns = any(texts == [str(start + at) for at in range(len(cells))] for start in (0, 1))
    has_all = all(_text(cells, at) and _is_value_of(column, cells[at]) for at, column in columns.items())
    return len(columns) > 1 and has_all and not counts_columns


def input_above(cells: Cells, header: Cells, known: Known) -> str:
    """What would be lost with a row above the header, and the remedy. A title or a comment loses nothing."""
    if _text(cells, 0).startswith("#"):
        return ""
    if _is_a_row_under(cells, header, known):
        return "looks like a row of the table; move it below the header, or delete it"
    parts = [part for cell in own_cells(cells) for part in (_KEY_END.split(cell) if isinstance(cell, str) else [cell])]
    for name, value in pairwise(own_cells(parts)):
        if column := stray_input(name, value, header, known):
            return f"gives {name.strip()!r} as {str(value).strip()!r}; make {column.name} a column, or delete that row"
    return ""


def _is_numbered_header(cells: Cells, known: Known) -> bool:
    """Whether a row names columns by their numbers, as a result file of such a table does."""
    texts = [str(cell).strip() for cell in own_cells(cells)]
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) <= _MOST_DIGITS_OF_A_COLUMN]
    if not {column.name for column in known} <= set(texts) or len(numbers) < sum(map(is_number, texts)):
        return False
    in_order = numbers if len(numbers) == len(texts) else sorted(numbers)
    are_consecutive = all(following == number + 1 for number, following in pairwise(in_order))
    return are_consecutive or in_order[-1] > len(texts)


def start_without_header(rows: Sequence[Cells], known: Known) -> int | None:
    """Where the data starts if it has no header, so that its columns go by number. None if it has one."""
    if known and all(column.name.isdecimal() for column in known):
        if _is_numbered_header(rows[0], known):
            return None
        return next((at for at, cells in enumerate(rows) if sum(map(is_number, cells)) >= len(cells) / 2), 0)
    has_no_header = all(map(is_number, own_cells(rows[0]))) and not any(header_score(row, known) for row in rows)
    return 0 if has_no_header else None


def units_in(cells: Cells, header: Cells, following: Cells) -> list[str] | None:
    """The row's cells if it is a row of units, else None. `following` is the row below it."""
    texts = [_text(cells, position) for position in range(len(cells))]
    # A header that is merged over both rows is no unit.
    texts = ["" if text == _text(header, at) else text.strip("[]()").strip() for at, text in enumerate(texts)]
    named = [text for text in texts if not is_plain(text)]
    if any(_STARTS_AS_NUMBER.match(text) and text != "1" and not text.startswith("1/") for text in texts):
        return None
    above_numbers = [text for text, below in zip(texts, following, strict=False) if is_number(below)]
    if "1" in texts and not any(map(is_unit, above_numbers if following else named)):
        return None  # "1" means no unit only beside real units
    # Without a number below it, a lone `N` or `m` is more likely a name, as in a row of a stock.
    if sum(map(is_unit, named)) >= len(named) / 2 and (above_numbers or all(map(is_unit, named))):
        return texts
    # Units that are not known here are still short, differ from each other, and stand above most numbers.
    filled = [text for text in above_numbers if text]
    are_short = all(len(text) <= _LONGEST_UNIT for text in filled)
    return texts if are_short and len(set(filled)) > 1 and len(filled) > len(above_numbers) / 2 else None
