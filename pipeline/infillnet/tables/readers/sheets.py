"""Which sheet of a workbook holds the table."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from infillnet.support.errors import InputError, OptionError, suggestion
from infillnet.support.text import listed
from infillnet.tables.column import Known
from infillnet.tables.readers.heading import header_score, least_score_of_another, starts_as_number
from infillnet.tables.readers.sections import HEADER_SEARCH_ROWS, Row


class Merge(NamedTuple):
    """A range of merged cells. Rows and columns count from 1, and both ends belong to it."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int


@dataclass
class Content:
    """A sheet's rows, and what it has besides its cells. Rows and columns count from 1."""

    rows: Iterable[Row] = ()
    row_count: int = 0
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)


class Sheet(NamedTuple):
    """One sheet of a workbook of any format."""

    title: str
    is_visible: bool
    preview: Iterable[Row]
    """Its rows, of which only the first are read, to choose the sheet by."""
    read: Callable[[], Content]


class SheetNotChosen(OptionError):
    """Several sheets could be the table. A caller whose option has another name adds its own remedy to `cause`."""

    def __init__(self, cause: str, titles: Sequence[str] = ()) -> None:
        super().__init__(cause, "; choose one with {sheet_name}")
        self.cause = cause
        self.titles = list(titles)


class _Likeness(NamedTuple):
    """How much the start of a sheet is like the table that is looked for. The greater one is more so."""

    columns_above_data: int
    """The known columns in the best header that has numbers below it."""
    columns: int
    has_numbers: bool
    is_filled: bool


def _likeness(sheet: Sheet, known: Known) -> _Likeness:
    rows = [cells for _, cells in itertools.islice(sheet.preview, HEADER_SEARCH_ROWS) if cells]
    scores = [header_score(cells, known) for cells in rows]
    with_numbers = [at for at, cells in enumerate(rows) if len(cells) > 1 and any(map(starts_as_number, cells[1:]))]
    above_data = scores[: max(with_numbers, default=0)]
    return _Likeness(max(above_data, default=0), max(scores, default=0), bool(with_numbers), bool(rows))


def _titles(sheets: Iterable[Sheet]) -> str:
    return listed("", [repr(sheet.title) for sheet in sheets])


def sheet_named(sheets: Sequence[Sheet], name: str, source: str) -> Sheet:
    """The sheet of this name, even if it is hidden. As in Excel, the case of its letters plays no part."""
    exact = [sheet for sheet in sheets if sheet.title == name]
    alike = [sheet for sheet in sheets if sheet.title.strip().casefold() == name.strip().casefold()]
    found = exact or alike
    if len(found) != 1:
        close = suggestion(name, [sheet.title for sheet in sheets])
        raise InputError(f"{source} has no sheet {name!r}{close}; its sheets are {_titles(sheets)}")
    return found[0]


def sheet_with_the_table(sheets: Sequence[Sheet], known: Known, source: str) -> Sheet:
    """The only visible sheet that could be the table. One of notes names too few known columns, or has no data."""
    visible = [sheet for sheet in sheets if sheet.is_visible] or sheets
    if len(visible) == 1:
        return visible[0]
    likenesses = [_likeness(sheet, known) for sheet in visible]
    best = max(likenesses)
    goes_by_number = all(column.name.isdecimal() for column in known)
    least = least_score_of_another(best.columns_above_data)
    candidates = [
        sheet
        for sheet, likeness in zip(visible, likenesses, strict=True)
        if likeness.columns_above_data >= least or (goes_by_number and likeness.has_numbers)
    ]
    if len(candidates) > 1:
        cause = f"{source} has {len(candidates)} sheets that could be the table: {_titles(candidates)}"
        raise SheetNotChosen(cause, [sheet.title for sheet in candidates])
    return visible[likenesses.index(best)]
