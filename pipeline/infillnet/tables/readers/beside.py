"""Columns beyond an empty one. They may go on with the same rows, or be another table, whose rows mean nothing here."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

from infillnet.support.errors import InputError
from infillnet.support.text import listed
from infillnet.tables.column import Known
from infillnet.tables.readers.heading import is_blank, is_number, named_by

_LONGEST_LOOKUP = 20  # rows; a longer table does not end in the same row as its neighbour by chance


class _Column(NamedTuple):
    header: str
    cells: list[Any]


_Block = list[_Column]
"""Columns with no empty one between them."""


def _filled_rows(block: _Block) -> list[int]:
    rows = zip(*(column.cells for column in block), strict=True)
    return [at for at, cells in enumerate(rows) if not all(map(is_blank, cells))]


def _has_a_key(block: _Block, known: Known) -> bool:
    """Whether a block starts with a name or a serial number for each of its rows, as a table to look up in does."""
    keys = [str(cell).strip() for cell in block[0].cells if not is_blank(cell)]
    if named_by(block[0].header, known) or not keys or len(set(keys)) < len(keys):
        return False
    return not any(map(is_number, keys)) or keys == [str(number) for number in range(1, len(keys) + 1)]


def _repeated_header(block: _Block, main: _Block, known: Known) -> tuple[_Column, _Column] | None:
    """A column that both blocks have."""
    in_main = {named_by(column.header, known) or column.header: column for column in main if column.header}
    pairs = ((column, in_main.get(named_by(column.header, known) or column.header)) for column in block)
    return next(((own, other) for own, other in pairs if other), None)


def _sign_of_another_table(block: _Block, main: _Block, known: Known) -> str:
    """Why a block does not seem to go on with the rows of the main one, if there is a reason."""
    rows = _filled_rows(block)
    if not rows:
        return ""
    if repeated := _repeated_header(block, main, known):
        own, other = repeated
        return "" if own.cells == other.cells else f"both sides have a column {own.header!r}, with other values"
    main_rows = _filled_rows(main)
    if not set(rows) <= set(main_rows):
        return "they have rows in which the other columns are empty"
    ends_early = rows[-1] < max(main_rows, default=0)
    if len(block) > 1 and _has_a_key(block, known) and (ends_early or len(rows) <= _LONGEST_LOOKUP):
        return f"they name their own rows, under {block[0].header!r}"
    # Optional columns are often filled for a few rows only. One that is needed is not.
    columns = filter(None, (named_by(column.header, known) for column in block))
    if (
        len(block) > 1
        and ends_early
        and len(rows) == rows[-1] + 1
        and any(column.default is None for column in columns)
    ):
        return "they end before the other columns do"
    return ""


def _blocks(headers: Sequence[Any], columns: Sequence[list[Any] | None]) -> list[_Block]:
    texts = ["" if is_blank(header) else str(header).strip() for header in headers]
    runs = itertools.groupby(zip(texts, columns, strict=True), key=lambda pair: pair[1] is None)
    return [[_Column(text, cells or []) for text, cells in run] for is_gap, run in runs if not is_gap]


def set_apart(headers: Sequence[Any], columns: Sequence[list[Any] | None], known: Known, source: str) -> dict[str, str]:
    """The headers that seem to belong to another table, each with the refusal for whoever would read it.

    An empty column is None among `columns`. Where such a header is a known column, the refusal is raised here.
    """
    blocks = _blocks(headers, columns)
    block_of = {named_by(column.header, known): block for block in reversed(blocks) for column in block}
    main = next((block_of[column] for column in known if column in block_of), None)
    refusals: dict[str, str] = {}
    for block in blocks:
        names = [column.header for column in block if column.header]
        if main is None or block is main or not names or not (sign := _sign_of_another_table(block, main, known)):
            continue
        headers_apart = listed("", [repr(name) for name in names])
        refusal = (
            f"{source} seems to hold two tables side by side. An empty column sets {headers_apart} apart, and {sign}. "
            "Move the other table to a file or a sheet of its own, or delete the empty column if all is one table"
        )
        if any(named_by(name, known) for name in names):
            raise InputError(refusal)
        refusals |= dict.fromkeys(names, refusal)
    return refusals
