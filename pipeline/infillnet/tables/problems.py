"""Why rows of a table cannot be calculated, and the one error that lists them."""

from collections.abc import Callable, Mapping

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, OptionError
from infillnet.tables.table import Table

_MOST_LISTED = 200
_MOST_LISTED_WITHOUT_OPTION = 20


class Problems:
    """Why rows cannot be calculated. Messages are written only for the rows that get shown."""

    def __init__(self, count: int) -> None:
        self.bad = np.zeros(count, dtype=bool)
        self._found: list[tuple[Array, Callable[[int], str], str]] = []
        self._faults: Mapping[int, str] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, rows: Array, describe: Callable[[int], str], column: str = "") -> None:
        """`column` names the one to correct, if there is one."""
        if np.count_nonzero(rows):
            self._found.append((rows, describe, column))
            self.bad = self.bad | rows

    def add_faults(self, table: Table) -> None:
        """Add the rows that the reader found broken. Their cells mean nothing, so they get no other reason."""
        broken = np.isin(table.row_numbers, list(table.faults))
        self._faults = {row: table.faults[table.row_numbers[row]] for row in np.flatnonzero(broken).tolist()}
        self.add(broken, self._faults.__getitem__)

    def add_if_sound(self, rows: Array, describe: Callable[[int], str]) -> None:
        """Add a problem only to rows that have none yet, where it would merely echo the earlier one."""
        self.add(rows & ~self.bad if self._found else rows, describe)

    def reasons(self, row: int) -> list[str]:
        """Why the row at this position is bad."""
        if row in self._faults:
            return [self._faults[row]]
        return [describe(row) for rows, describe, _ in self._found if rows[row]]

    def reasons_by_column(self, row: int) -> dict[str, str]:
        """The first reason of each column. That of no one column stands under the empty name."""
        return {column: describe(row) for rows, describe, column in reversed(self._found) if rows[row]}

    def add_text(self, rows: Array, message: str) -> None:
        """Add a problem that reads the same for every row."""
        self.add(rows, lambda _: message)

    def refuse(self, table: Table, advice: str = "") -> None:
        """Refuse the bad rows of a table that is needed whole, so that there is no option to keep going."""
        bad = BadRows(_MOST_LISTED_WITHOUT_OPTION)
        bad.gather(self, table)
        if bad.count:
            raise InputError(bad.listing() + (f"\n{advice}" if advice else ""))


class BadRows:
    """The problems of all parts of a file, to be reported together."""

    def __init__(self, most_listed: int = _MOST_LISTED) -> None:
        self.count = 0
        self._source = ""
        self._most_listed = most_listed
        self._listing: list[str] = []

    def gather(self, problems: Problems, table: Table) -> None:
        """Add the bad rows of one part."""
        if not problems:
            return
        rows = np.flatnonzero(problems.bad)
        for row in rows[: max(self._most_listed - self.count, 0)]:
            self._listing += [f"row {table.row_numbers[row]}: {why}" for why in problems.reasons(row)]
        self.count += len(rows)
        self._source = table.source

    def listing(self) -> str:
        where = f"{self._source}: " if self._source else ""
        if len(self._listing) == 1:
            return where + self._listing[0]
        lines = [f"{where}{self.count} {'row has' if self.count == 1 else 'rows have'} problems", *self._listing]
        if self.count > self._most_listed:
            lines.append(f"... these are the first {self._most_listed}")
        return "\n  ".join(lines)

    def refuse(self) -> None:
        """Raise if any row is bad."""
        if self.count > self._most_listed:
            raise OptionError(f"{self.listing()}; ", "{keep_going=True} gives each row's reason")
        if self.count:
            raise InputError(self.listing())
