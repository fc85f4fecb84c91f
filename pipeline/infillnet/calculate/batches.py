"""A table's one pass: read, resolve, calculate, write. Whatever gives one result row for each input row uses it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from infillnet.methods.result_columns import result_names, result_names_of
from infillnet.processes.threads import core_count, even_parts, map_on_cores
from infillnet.support.arrays import Array, Values, concatenate
from infillnet.support.text import listed
from infillnet.tables.column import Column
from infillnet.tables.parse import marks_in
from infillnet.tables.problems import BadRows
from infillnet.tables.resolved import FROM_DEFAULT, ResolvedRows, describe_origins
from infillnet.tables.row_warnings import RowWarning, Warnings
from infillnet.tables.table import Table

_WEIGHTY_DEFAULTS = ("masonry_e_mpa", "floor_load_kn_per_m")


@dataclass(frozen=True)
class Batch:
    """Some rows of a table with their results."""

    inputs: Values
    """Under the user's own headers."""
    results: Values
    """In their final order, with the warnings as text among them."""
    warnings: Warnings

    @classmethod
    def concatenate(cls, batches: Sequence["Batch"]) -> "Batch":
        return cls(
            concatenate([batch.inputs for batch in batches]),
            concatenate([batch.results for batch in batches]),
            Warnings.concatenate([batch.warnings for batch in batches]),
        )


class TableCalculation(ABC):
    """Takes tables through a calculation, and keeps the notes and bad rows that turn up on the way."""

    def __init__(self, known_columns: tuple[Column, ...], keep_going: bool) -> None:
        self.known_columns = known_columns
        self.keep_going = keep_going
        self.notes: dict[str, None] = {}
        """What the user should be told once, in order."""
        self.origins: dict[Column, str] = {}
        """Of the values that were filled in."""
        self.is_on_several_cores = False
        self._old_results: list[str] | None = None

    @abstractmethod
    def _own_form(self, table: Table) -> Table:
        """The table in the columns that `resolve` reads, without the results of an earlier calculation."""

    @abstractmethod
    def resolve(self, table: Table) -> ResolvedRows:
        """The rows of a prepared table as numbers, with the problems of the bad ones."""

    @abstractmethod
    def _calculate(self, rows: ResolvedRows) -> tuple[dict[str, Array], list[RowWarning]]:
        """A result for every row, empty for the bad ones, and the warnings."""

    @property
    def _rows_per_thread(self) -> int | None:
        """How many rows one thread takes of a large table. None keeps the table whole."""
        return None

    def _arranged(self, results: Values) -> dict[str, Array]:
        """The results in their final order: those that no method has come first."""
        order = result_names()
        arranged = {name: cells for name, cells in results.items() if name not in order}
        return arranged | {name: results[name] for name in order if name in results}

    def note(self, notes: Iterable[str]) -> None:
        self.notes |= dict.fromkeys(notes)

    @property
    def notes_with_origins(self) -> list[str]:
        return [*self.notes, *describe_origins(self.origins)]

    def note_assumptions(self) -> None:
        """Add a note on those filled-in values that a user may not expect, and that move a result far."""
        assumed = [
            column
            for column, origin in self.origins.items()
            if column.name in _WEIGHTY_DEFAULTS and FROM_DEFAULT in origin
        ]
        self.note(describe_origins(dict.fromkeys(assumed, FROM_DEFAULT)))

    def _without_old_results(
        self, table: Table, own_targets: Collection[str] = (), chances: Collection[str] = ()
    ) -> Table:
        """A result file that is fed in again loses the results of the method that it names, and no other column."""
        if "computed_by" not in table.columns or "method" not in table.columns:
            return table
        if self._old_results is None:  # every part of a file must lose the same columns
            names = result_names_of({str(cell) for cell in table.columns["method"].tolist()}, own_targets)
            names.update(chances)
            inputs = {column.name for column in self.known_columns}
            self._old_results = [name for name in table.columns if name in names and name not in inputs]
        if self._old_results:
            self.note([f"the old results under {listed('', self._old_results)} were left out"])
        return table.without(self._old_results)

    def prepare(self, table: Table) -> Table:
        """The table as `resolve` takes it."""
        self.note(table.notes)
        return self._own_form(table)

    def tolerates_bad_rows(self, table: Table) -> bool:
        return self.keep_going or table.expects_bad_rows

    def _parts(self, table: Table) -> list[Table]:
        size = self._rows_per_thread
        if size is None or len(table) <= size:
            return [table]
        if table.decimal_marks is None:
            table = replace(table, decimal_marks=marks_in(table, self.known_columns))
        return [table.part(rows) for rows in even_parts(len(table), size)]

    def _work(self, part: Table, echo: bool, is_refused: bool) -> tuple[ResolvedRows, Batch | None]:
        """Resolve and calculate one part. Once the file is sure to be refused, its rows are only checked."""
        rows = self.resolve(part)
        batch = None
        if self.tolerates_bad_rows(part) or not (is_refused or rows.problems):
            results, row_warnings = self._calculate(rows)
            warnings = Warnings.gather(row_warnings, rows.problems)
            batch = Batch(rows.echo if echo else {}, results | {"warnings": warnings.as_text()}, warnings)
        return replace(rows, values={}, echo={}), batch  # frees the cells while other parts are at work

    def batches(self, tables: Iterable[Table], echo: bool = True) -> Iterator[Batch]:
        """One batch for each table. Bad rows are gathered from all tables, and refused together at the end.

        Without `echo` the batches hold no input columns.
        """
        bad = BadRows()
        for table in map(self.prepare, tables):
            parts = self._parts(table)
            self.is_on_several_cores = min(len(parts), core_count()) > 1
            done = map_on_cores(partial(self._work, echo=echo, is_refused=bad.count > 0), parts)
            for part, (rows, _) in zip(parts, done, strict=True):
                self.origins |= rows.origins
                self.note(rows.notes)
                if not self.tolerates_bad_rows(table):
                    bad.gather(rows.problems, part)
            if not bad.count:
                whole = Batch.concatenate([batch for _, batch in done if batch])
                yield replace(whole, results=self._arranged(whole.results))
        bad.refuse()

    def rows(self, tables: Iterable[Table]) -> Iterator[Values]:
        """The output for each table: its input columns, and then the results."""
        return (self.joined(batch.inputs, batch.results) for batch in self.batches(tables))

    def joined(self, inputs: Values, results: Values) -> Values:
        """The input columns, and then the results."""
        headers = self.headers_beside(list(inputs), results)
        return dict(zip(headers, inputs.values(), strict=True)) | dict(results)

    def headers_beside(self, headers: list[str], results: Collection[str]) -> list[str]:
        """The user's headers in the output. One that is named like a result gets the prefix `input_`."""
        own_inputs = {column.name for column in self.known_columns if column.is_own}
        reserved = {*(result_names().keys() - own_inputs), *(name.strip() for name in results)}
        carried = []
        for header in headers:
            name = header
            if header in reserved:
                while name in headers:
                    name = f"input_{name}"
                self.note([f"the input column {header!r} is kept as {name!r}, because a result has its name"])
            carried.append(name)
        return carried
