"""From rows of cells, as text files and sheets hold them, to tables: title, header, units row, data."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from infillnet.support.errors import InputError
from infillnet.tables.column import Column
from infillnet.tables.headers import is_known
from infillnet.tables.table import MAX_COLUMNS, Table, distinct_headers, objects
from infillnet.tables.units import is_plain, is_unit

Row = tuple[int, Sequence[Any]]
"""The number that the user sees, and the cells."""

HEADER_SEARCH_ROWS = 100
CELLS_PER_TABLE = 600_000
_TOTALS = ("total", "totals", "sum", "summe", "gesamt")


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def header_score(cells: Sequence[Any], known: tuple[Column, ...]) -> int:
    """How many cells of a row name known columns."""
    texts = [cell.strip() for cell in cells[:MAX_COLUMNS] if isinstance(cell, str) and len(cell) < 200]
    plain = (re.sub(r"\s*[\[(].*", "", text) for text in texts)
    return sum(is_known(text, known) or is_known(bare, known) for text, bare in zip(texts, plain, strict=True))


def _units_in(cells: Sequence[Any]) -> list[str] | None:
    """The row's cells if it is a row of units, else None."""
    texts = ["" if cell is None else str(cell).strip().strip("[]()").strip() for cell in cells]
    named = [text for text in texts if not is_plain(text)]
    has_a_number = any(re.match(r"[+-]?[.,]?\d", text) for text in named)
    is_mostly_words = 2 * sum(map(is_unit, named)) < len(named)
    is_only_ones = not named and "1" in texts  # "1" means no unit only beside real units
    return None if has_a_number or is_mostly_words or is_only_ones else texts


def _is_remark(cells: Sequence[Any], header: Sequence[Any]) -> bool:
    """Whether a row is empty, a comment, or the header once more, as joined files have it."""
    first = cells[0] if cells else None
    if _is_blank(first) or first == "\x1a":
        return all(map(_is_blank, cells[1:])) or list(cells) == list(header)
    if first == header[0]:
        return list(cells) == list(header)
    return (
        isinstance(first, str) and first.startswith(("#", "```")) and len(header) > 1 and all(map(_is_blank, cells[1:]))
    )


def _table(rows: list[Row], names: list[str], keep: list[int], **details: Any) -> Table:
    width, faults, padded = len(names), {}, []
    if rows and str(rows[-1][1][0]).strip(" :").casefold() in _TOTALS:
        details["notes"] = (*details.get("notes", ()), f"row {rows[-1][0]} is a row of totals and was left out")
        rows = rows[:-1]
    for number, cells in rows:
        if len(cells) != width:
            if not all(map(_is_blank, cells[width:])):
                faults[number] = (
                    f"the row has {len(cells)} cells but the header has {width}; is there a decimal comma "
                    "or another separator in a cell without quotes?"
                )
            cells = [*cells[:width], *[""] * (width - len(cells))]
        padded.append(cells)
    grid = objects(list(itertools.chain.from_iterable(padded))).reshape(len(rows), width)
    numbers = np.array([number for number, _ in rows], dtype=int)
    return Table({names[i]: grid[:, i] for i in keep}, numbers, faults=faults, **details)


def tables_from_rows(rows: Iterable[Row], known: tuple[Column, ...], source: str, **details: Any) -> Iterator[Table]:
    """Find the header and the units row, and yield the rows below them in tables of bounded size."""
    rows = iter(rows)
    start = list(itertools.islice(rows, HEADER_SEARCH_ROWS))
    filled = [i for i, (_, cells) in enumerate(start) if not all(map(_is_blank, cells))]
    if not filled:
        raise InputError(f"{source} is empty; it needs a header and at least one row")
    position = max(filled, key=lambda i: header_score(start[i][1], known))
    header = start[position][1]
    last = max(i for i, cell in enumerate(header) if not _is_blank(cell))
    data = (row for row in itertools.chain(start[position + 1 :], rows) if not _is_remark(row[1], header))
    per_table = max(HEADER_SEARCH_ROWS, CELLS_PER_TABLE // len(header))
    batch = list(itertools.islice(data, per_table))

    def holds_data(i: int) -> bool:
        return any(i < len(cells) and not _is_blank(cells[i]) for _, cells in batch)

    while last + 1 < len(header) and holds_data(last + 1):
        last += 1
    names = distinct_headers(header[: last + 1])
    keep = [i for i in range(len(names)) if not _is_blank(header[i]) or holds_data(i)]
    units = _units_in(batch[0][1]) if batch else None
    if units is not None:
        details["units"] = dict(zip(names, units, strict=False))
        batch = batch[1:]
    while True:
        yield _table(batch, names, keep, source=source, **details)
        if not (batch := list(itertools.islice(data, per_table))):
            return
