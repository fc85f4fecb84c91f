"""Rows that sum up other rows. A label such as `Total` only raises the question, and the row's cells answer it."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from infillnet.support.text import said_of
from infillnet.tables.column import Known
from infillnet.tables.readers.heading import is_blank, named_by, starts_as_number
from infillnet.tables.table import Table

LEFT_OUT = "is a row of totals and was left out"
_Statistic = Callable[[Sequence[float]], float]
_TOTALS = "(?:sub|grand |zwischen)?(?:total[se]?|sum|summe|suma|somma|gesamt|ergebnis|toplam|σύνολο|итого|合计)"
_STATISTICS: dict[str, tuple[_Statistic, ...]] = {
    _TOTALS: (math.fsum, statistics.fmean),  # the total of a pivot table may be a mean
    "mean|average|avg|mittelwert|media": (statistics.fmean,),
    "median": (statistics.median,),
    "min|minimum": (min,),
    "max|maximum": (max,),
    "std|stdev|sd|standard deviation": (statistics.stdev, statistics.pstdev),
    "count": (len,),
}
_LABEL = re.compile(rf"\b(?:{'|'.join(_STATISTICS)})\b")
_LEADING_NUMBER = re.compile(r"\s*([+-]?\d+(?:[.,](\d+))?(?:[eE][+-]?\d+)?)(?![\d.,])")
_LABEL_COLUMNS = 3
_FEWEST_ROWS = 3  # of fewer, one is too often the mean or the greatest by chance
_RELATIVE_AGREEMENT = 0.01
_ALIKE_WITHIN = 10  # times the range of the other rows
_FAR_ABOVE = 1.5  # times the greatest of the other rows
_DOUBT = "the row may sum up other rows; delete it if it does, and else move it up and give it another name"


class _Number(NamedTuple):
    value: float
    rounding: float
    """Half of its last digit."""

    def agrees_with(self, other: float) -> bool:
        return abs(self.value - other) <= max(self.rounding, _RELATIVE_AGREEMENT * abs(other))


def _number(cell: Any) -> _Number | None:
    """The number that a cell starts with. This reading only compares rows, and enters no result."""
    found = _LEADING_NUMBER.match(str(cell))
    if not found or not math.isfinite(value := float(found[1].replace(",", "."))):
        return None
    return _Number(value, 0.5 * 10.0 ** -len(found[2] or ""))


def _is_empty(cell: Any) -> bool:
    return is_blank(cell) or str(cell).strip().casefold() in ("-", "n/a", "nan")


class _OtherCells:
    """The cells of one column in the rows that a summary would sum up."""

    def __init__(self, cells: list[Any]) -> None:
        self._cells = cells
        self._statistics: dict[_Statistic, float] = {}

    @cached_property
    def numbers(self) -> list[float]:
        return [number.value for number in map(_number, self._cells) if number]

    @cached_property
    def has_gaps(self) -> bool:
        return any(map(_is_empty, self._cells))

    def statistic(self, function: _Statistic) -> float:
        if function not in self._statistics:
            self._statistics[function] = function(self.numbers) if len(self.numbers) > 1 else math.nan
        return self._statistics[function]

    def could_hold(self, cell: Any) -> bool:
        if _is_empty(cell):
            return self.has_gaps
        number = _number(cell)
        if number is None or not self.numbers or number.value == 0:
            return True
        low = self.statistic(min) if len(self.numbers) > 1 else self.numbers[0]
        high = self.statistic(max) if len(self.numbers) > 1 else self.numbers[0]
        return min(low, low / _ALIKE_WITHIN, low * _ALIKE_WITHIN) <= number.value <= max(abs(high) * _ALIKE_WITHIN, 0)


class _Rows:
    """Some rows of a table, under the headers of its known columns."""

    def __init__(self, table: Table, headers: list[str], positions: list[int]) -> None:
        self.count = len(positions)
        self.under = {header: _OtherCells(table.columns[header][positions].tolist()) for header in headers}

    def agreeing(self, numbers: dict[str, _Number], functions: Sequence[_Statistic]) -> int:
        """How many of a row's numbers are one of these statistics of their column."""
        return sum(
            any(number.agrees_with(self.under[header].statistic(function)) for function in functions)
            for header, number in numbers.items()
        )


class _Label(NamedTuple):
    header: str
    text: str
    word: str

    @property
    def is_total(self) -> bool:
        return bool(re.fullmatch(_TOTALS, self.word))

    @property
    def stands_alone(self) -> bool:
        """Unlike in `Total block A`, or in the name `Total station`."""
        return self.text.strip(" :.") == self.word


def _labels(table: Table) -> dict[int, _Label]:
    """By the position of their rows."""
    labels: dict[int, _Label] = {}
    for header in list(table.columns)[:_LABEL_COLUMNS]:
        cells = table.columns[header].tolist() if table.columns[header].dtype == object else []
        texts = {cell for cell in cells if isinstance(cell, str)}
        words = {text: found[0] for text in texts if (found := _LABEL.search(text.lower()))}
        for at, cell in enumerate(cells if words else ()):
            if isinstance(cell, str) and cell in words:
                labels.setdefault(at, _Label(header, cell.lower(), words[cell]))
    return labels


class _Judge:
    """Tells the summaries of one table from its data."""

    def __init__(self, table: Table, known: Known, is_whole: bool) -> None:
        self._table = table
        self._is_whole = is_whole
        self._columns = {header: column for header in table.columns if (column := named_by(header, known))}
        self._is_own = any(column.is_own for column in self._columns.values())
        self.labels = _labels(table)
        self._label_counts = Counter(label.text for label in self.labels.values())

    def _rows(self, positions: list[int]) -> _Rows:
        return _Rows(self._table, list(self._columns), positions)

    @cached_property
    def _others(self) -> _Rows:
        """The rows without a label. Where all have one, it is a name like any other."""
        unlabelled = [at for at in range(len(self._table)) if at not in self.labels]
        return self._rows(unlabelled or list(range(len(self._table) - 1)))

    def _group_above(self, at: int) -> _Rows:
        """The rows between a row and the label before it, which a subtotal sums up."""
        start = at
        while start > 0 and start - 1 not in self.labels:
            start -= 1
        return self._rows(list(range(start, at)))

    def _cells(self, at: int, without: str = "") -> dict[str, Any]:
        return {header: self._table.columns[header][at] for header in self._columns if header != without}

    def _names_a_choice(self, cells: dict[str, Any]) -> bool:
        """Whether a row has a word, such as its kind of masonry, that no sum would give."""
        chosen = (cell for header, cell in cells.items() if self._columns[header].kind == "choice")
        return any(not _is_empty(cell) and not starts_as_number(str(cell)) for cell in chosen)

    def _is_calculated(self, at: int, label: _Label, numbers: dict[str, _Number]) -> bool:
        """Whether a row's numbers are what its label says of the other rows."""
        functions = next(functions for words, functions in _STATISTICS.items() if re.fullmatch(words, label.word))
        for rows in (self._others, self._group_above(at)):
            if label.is_total and rows.agreeing(numbers, [math.fsum]) > len(numbers) / 2:
                return True
            # A frame that has the means of the others may be meant, and calculating it harms nothing.
            if self._is_own and rows.count >= _FEWEST_ROWS and rows.agreeing(numbers, functions) == len(numbers):
                return True
        return False

    def of_labelled(self, at: int) -> str:
        """`LEFT_OUT`, `_DOUBT`, or nothing for a row of data."""
        label = self.labels[at]
        cells = self._cells(at, without=label.header)
        if self._names_a_choice(cells) or not self._others.count:
            return ""
        under = self._others.under
        numbers = {header: number for header, cell in cells.items() if (number := _number(cell)) and number.value}
        replaces_a_number = label.header in under and bool(under[label.header].numbers)
        is_category = label.header in under and not replaces_a_number and self._label_counts[label.text] > 1
        if len(numbers) > is_category and self._is_calculated(at, label, numbers):
            return LEFT_OUT
        if is_category or not label.stands_alone:
            return ""
        unlike = [header for header, cell in cells.items() if not under[header].could_hold(cell)]
        gaps = [header for header in unlike if _is_empty(cells[header])]
        if replaces_a_number or len(gaps) >= len(cells) / 2 or any(self._lacks_a_word(header) for header in gaps):
            return LEFT_OUT
        if not self._is_own:
            return LEFT_OUT if label.is_total and len(unlike) > len(cells) / 2 else ""
        large = [
            header for header, number in numbers.items() if number.value > _FAR_ABOVE * under[header].statistic(max)
        ]
        return _DOUBT if not self._is_whole or (label.is_total and len(large) > len(numbers) / 2) else ""

    def _lacks_a_word(self, header: str) -> bool:
        return self._columns[header].kind == "choice" and not self._others.under[header].numbers

    def of_the_last(self) -> str:
        """The same for a last row without a label, which must be a sum in every column."""
        at = len(self._table) - 1
        cells = self._cells(at)
        numbers = {header: number for header, cell in cells.items() if (number := _number(cell)) and number.value}
        if at < _FEWEST_ROWS or len(numbers) < 2 or self._names_a_choice(cells):
            return ""
        above = self._rows([row for row in range(at) if row not in self.labels])
        has_exact_sum = False
        for header, number in numbers.items():
            total = above.under[header].statistic(math.fsum)
            # Only the end of a long table is at hand, whose sum is less than that of all.
            if not (number.agrees_with(total) if self._is_whole else number.value > total > 0):
                return ""
            has_exact_sum |= math.isclose(number.value, total, abs_tol=number.rounding)
        if not self._is_whole:
            return _DOUBT
        return LEFT_OUT if has_exact_sum else ""


def without_summaries(table: Table, known: Known, is_start: bool, is_end: bool) -> tuple[Table, list[int]]:
    """A part of a table without its summaries, and their row numbers. A row that stays in doubt gets a fault."""
    judge = _Judge(table, known, is_whole=is_start and is_end)
    outcomes = {at: judge.of_labelled(at) for at in sorted(judge.labels)}
    last = len(table) - 1
    if is_end and last > 0 and last not in outcomes:
        outcomes[last] = judge.of_the_last()
    left_out = [at for at, outcome in outcomes.items() if outcome == LEFT_OUT]
    doubts = {int(table.row_numbers[at]): _DOUBT for at, outcome in outcomes.items() if outcome == _DOUBT}
    if doubts:
        table = replace(table, faults={**table.faults, **doubts})
    if not left_out:
        return table, []
    return table.part(np.delete(np.arange(len(table)), left_out)), table.row_numbers[left_out].tolist()


def noted_without_summaries(table: Table, known: Known, is_start: bool, is_end: bool) -> Table:
    """The same, with a note on the rows that were left out."""
    table, rows = without_summaries(table, known, is_start, is_end)
    return replace(table, notes=(*table.notes, said_of("row", rows, LEFT_OUT))) if rows else table
