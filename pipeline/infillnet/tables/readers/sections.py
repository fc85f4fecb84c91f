"""The rows of a text file or a sheet, each under the header that stands above it."""

import itertools
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from infillnet.support.errors import InputError
from infillnet.support.text import said_of
from infillnet.tables.column import Known
from infillnet.tables.readers import heading
from infillnet.tables.readers.heading import Cells, Spanned, header_score, is_blank, is_number, own_cells

Row = tuple[int, Cells]
"""The number that the user sees, and the cells."""

HEADER_SEARCH_ROWS = 100
_MOST_TITLE_ROWS = 3
_ROWS_HELD_BACK = 30  # the last ones may turn out to be titles, or totals, which show only beside other rows
_END_OF_DOS_FILE = "\x1a"
_TITLE = "was left out as a title"


@dataclass
class Section:
    """Rows under one header."""

    header: list[Any]
    units: list[str]
    rows: list[Row]
    is_start: bool = True
    """Whether no earlier rows stand under this header."""
    is_end: bool = True
    is_last: bool = False
    """Whether the file ends with it."""


def _is_remark(cells: Cells, header: Cells) -> bool:
    """Whether a row is empty or a comment."""
    first = cells[0] if cells else None
    if is_blank(first) or first == _END_OF_DOS_FILE:
        return all(map(is_blank, cells[1:]))
    is_comment = isinstance(first, str) and first.startswith(("#", "```")) and first != header[0]
    return is_comment and len(header) > 1 and not own_cells(cells[1:])


class SectionReader:
    """Splits rows into sections of bounded size, and remembers the rows that it did not take as data."""

    def __init__(self, rows: Iterable[Row], known: Known, source: str, cells_per_section: int) -> None:
        self._rows = iter(rows)
        self._known = known
        self._source = source
        self._cells_per_section = cells_per_section
        self._put_back: deque[Row] = deque()
        self.set_aside: defaultdict[str, list[int]] = defaultdict(list)
        self._has_header = True

    def notes(self) -> list[str]:
        """What became of the rows that were not taken as data."""
        notes = [said_of("row", rows, what) for what, rows in self.set_aside.items() if rows]
        return notes if self._has_header else [*notes, f"{self._source} has no header, so its columns go by number"]

    def _remaining(self, header: Cells) -> Iterator[Row]:
        """The rows that were put back and then the unread ones, without remarks."""
        while True:
            row = self._put_back.popleft() if self._put_back else next(self._rows, None)
            if row is None:
                return
            if not _is_remark(row[1], header):
                yield row

    def _peek(self, header: Cells, count: int) -> list[Row]:
        """The next rows, which stay to be read. Empty ones stand for those beyond the end."""
        rows = list(itertools.islice(self._remaining(header), count))
        self._put_back.extendleft(reversed(rows))
        return rows + [(0, [])] * (count - len(rows))

    def _completed_from_below(self, header: list[Any]) -> list[Any]:
        """The header with its second row, if the next row is one."""
        known = self._known
        number, below = self._peek(header, 1)[0]
        if any(map(is_number, below)):
            return header
        score = header_score(header, known)
        joined = heading.joined_header(header, below, known)
        if header_score(joined, known) > score:
            self._put_back.popleft()
            return list(joined)
        # The cells that are merged over both rows name columns too, but beside units.
        other_cells = [cell for cell, name in zip(below, header, strict=False) if cell != name]
        if header_score(other_cells, known) >= max(heading.least_score_beside(score), 2):
            self.set_aside["was left out as a second row of headers"].append(number)
            self._put_back.popleft()
        return header

    def _section_below(self, row: Row, above: list[Row]) -> Section:
        """The empty section that a header starts. `above` holds the rows between it and any earlier data."""
        header: list[Any] = heading.joined_header(above[-1][1], row[1], self._known) if above else []
        if header_score(header, self._known) > header_score(row[1], self._known):
            above = above[:-1]
        else:
            header = self._completed_from_below(list(row[1]))
        header = [None if isinstance(cell, Spanned) else cell for cell in header]
        for number, cells in above:
            if cause := heading.input_above(cells, header, self._known):
                raise InputError(f"{self._source}: row {number}, above the header, {cause}")
            if len(own_cells(cells)) > 1:  # a title is nothing that could be missed
                self.set_aside["has no header above, and was left out"].append(number)
        (number, first), (_, second) = self._peek(header, 2)
        units = heading.units_in(first, header, second) if first else None
        if units is not None:
            self.set_aside["was read as units"].append(number)
            self._put_back.popleft()
        return Section(header, units or [], [])

    def _first_section(self) -> Section:
        start = [row for row in itertools.islice(self._rows, HEADER_SEARCH_ROWS) if not all(map(is_blank, row[1]))]
        if not start:
            raise InputError(f"{self._source} is empty; it needs a header and at least one row")
        grid = [cells for _, cells in start]
        first = heading.start_without_header(grid, self._known)
        if first is not None:
            self._has_header = False
            self._put_back.extend(start[first:])
            self.set_aside[_TITLE] += [number for number, _ in start[:first]]
            last = max(at for at, cell in enumerate(grid[first]) if not is_blank(cell))
            return Section([str(number) for number in range(1, last + 2)], [], [])
        numbered = all(column.name.isdecimal() for column in self._known)
        position = 0 if numbered else heading.header_position(grid, self._known)
        self._put_back.extend(start[position + 1 :])
        return self._section_below(start[position], start[:position])

    def _could_be_data(self, cells: Cells, header: Cells) -> bool:
        """A row of a stock may have no number at all, but it fills the known columns."""
        if any(map(is_number, cells)) or sum(map(heading.starts_as_number, cells)) > 1:
            return True
        positions = [at for at, name in enumerate(header) if heading.named_by(name, self._known)]
        is_filled = all(at < len(cells) and not is_blank(cells[at]) for at in positions)
        return bool(positions) and is_filled and not header_score(cells, self._known)

    def _titles_ending(self, section: Section) -> list[Row]:
        """Take the rows that are no data off the end of a table. They belong to the header that follows."""
        rows = section.rows
        titles: list[Row] = []
        while rows and len(titles) < _MOST_TITLE_ROWS and not self._could_be_data(rows[-1][1], section.header):
            titles.insert(0, rows.pop())
        self.set_aside[_TITLE] += [number for number, cells in titles if len(own_cells(cells)) == 1]
        return titles

    def _fill(self, section: Section, least_score: int) -> Iterator[Section]:
        """Yield the section's rows in parts, up to the next header or the end of the file."""
        header = section.header
        rows = section.rows
        size = max(HEADER_SEARCH_ROWS, self._cells_per_section // len(header))
        columns = (heading.named_by(cell, self._known) for cell in header)
        probe = next((at for at, column in enumerate(columns) if column and not column.choices), 0)
        for row in self._remaining(header):
            cells = row[1]
            # A digit in the first known column of numbers settles at once that a row is data.
            cell = cells[probe] if probe < len(cells) else None
            is_data = (cell[:1].isdigit() and cell != header[probe]) if isinstance(cell, str) else cell is not None
            if not is_data and self._has_header and self._is_header(cells, header, least_score):
                self._put_back.appendleft(row)
                return
            rows.append(row)
            if len(rows) > size + _ROWS_HELD_BACK:
                yield Section(header, section.units, rows[:size], section.is_start, is_end=False)
                del rows[:size]
                section.is_start = False

    def _is_header(self, cells: Cells, header: Cells, least_score: int) -> bool:
        if list(cells) == header:
            return True
        under_known = (cell for cell, name in zip(cells, header, strict=False) if heading.named_by(name, self._known))
        return header_score(cells, self._known) >= least_score and not any(map(is_number, under_known))

    def __iter__(self) -> Iterator[Section]:
        section = self._first_section()
        least_score = heading.least_score_of_another(header_score(section.header, self._known))
        while True:
            yield from self._fill(section, least_score)
            if not self._put_back:
                yield replace(section, is_last=True)
                return
            next_header = self._put_back.popleft()
            titles = self._titles_ending(section)
            yield section
            earlier_header = section.header
            section = self._section_below(next_header, titles)
            if section.header != earlier_header:
                self.set_aside["was read as the header of another table"].append(next_header[0])
