"""Warnings on the rows of a result."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.notices import Notice
from infillnet.tables.problems import Problems


class RowWarning(NamedTuple):
    """One warning, with a mask of the rows that it applies to."""

    code: str
    message: str
    rows: Array


@dataclass(frozen=True)
class Warnings:
    """The warnings of every row. Each combination of them is held once, however many rows share it."""

    combinations: list[tuple[Notice, ...]]
    combination_of_row: Array

    @classmethod
    def gather(cls, warnings: Sequence[RowWarning], problems: Problems) -> "Warnings":
        """Collect warnings by row. A bad row gets its reasons as its only warning."""
        combinations: list[tuple[Notice, ...]] = [()]
        of_row = np.zeros(len(problems.bad), dtype=np.intp)
        for code, message, rows in warnings:
            if not np.count_nonzero(rows):
                continue
            # Each combination that these rows have so far gets a successor with this warning added.
            so_far = of_row[rows]
            successor = np.zeros(len(combinations), dtype=np.intp)
            for position in np.flatnonzero(np.bincount(so_far)).tolist():
                successor[position] = len(combinations)
                combinations.append((*combinations[position], Notice(code, message)))
            of_row[rows] = successor[so_far]
        if problems:
            for row in np.flatnonzero(problems.bad).tolist():
                of_row[row] = len(combinations)
                combinations.append((Notice("bad_row", "; ".join(problems.reasons(row))),))
        return cls(combinations, of_row)

    @classmethod
    def concatenate(cls, parts: Sequence["Warnings"]) -> "Warnings":
        if len(parts) == 1:
            return parts[0]
        combinations: list[tuple[Notice, ...]] = []
        of_row = []
        for part in parts:
            of_row.append(part.combination_of_row + len(combinations))
            combinations += part.combinations
        return cls(combinations, np.concatenate(of_row))

    def __len__(self) -> int:
        return len(self.combination_of_row)

    def of_row(self, row: int) -> tuple[Notice, ...]:
        return self.combinations[self.combination_of_row[row]]

    def row_counts(self) -> Counter[str]:
        """For each code, the number of rows that have it."""
        counts: Counter[str] = Counter()
        for position, rows in enumerate(np.bincount(self.combination_of_row).tolist()):
            if rows:
                counts.update({notice.code: rows for notice in self.combinations[position]})
        return counts

    def as_text(self) -> Array:
        """The column `warnings`, for people to read. Nothing in the package parses it."""
        texts = [" | ".join(map(str, combination)) for combination in self.combinations]
        return np.array(texts, dtype=object)[self.combination_of_row]
