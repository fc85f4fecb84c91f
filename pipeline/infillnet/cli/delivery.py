"""Where a command's result rows go, and in which form."""

import itertools
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from infillnet.support.arrays import Values, length_of, take
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.progress import Progress
from infillnet.tables.dialect import Dialect
from infillnet.tables.readers.files import at_most
from infillnet.tables.table import Table
from infillnet.tables.writers.files import format_of, write_rows, write_stream
from infillnet.tables.writers.limits import refuse_too_long_for_a_sheet

MAX_ROWS_SHOWN = 100_000
_FORMATS = ("table", "csv", "json", "tsv", "jsonl")
_SPOOL_BYTES = 8_000_000
_ROWS_PER_STEP = 2000


def wants_json(format_name: str) -> bool:
    """For a command that shows a summary. Any format but that and JSON is refused."""
    if format_name not in ("table", "json"):
        raise InputError(not_one_of("--format", format_name, ("table", "json")))
    return format_name == "json"


def _written_format(format_name: str | None, output: Path | None) -> str | None:
    """The format that the options ask for. Refuses a pair that does not fit."""
    if format_name is not None and format_name not in _FORMATS:
        raise InputError(not_one_of("--format", format_name, _FORMATS))
    if output is None:
        return format_name
    if format_name is not None and not output.suffix:
        if format_name == "table":
            raise InputError("--format table is for the terminal; give the output an ending such as .csv")
        return format_name
    by_ending = format_of(output)
    if format_name not in (None, by_ending):
        raise InputError(f"--format is {format_name!r}, but the ending of {output} says {by_ending!r}")
    return by_ending


class Delivery:
    """One command's way out for its rows: the terminal, standard output, or a file."""

    def __init__(self, format_name: str | None, output: Path | None, same_dialect: bool = False) -> None:
        self.format_name = _written_format(format_name, output) or ("csv" if same_dialect else "table")
        self.output = output
        self.is_for_the_terminal = self.format_name == "table"
        self.is_workbook = self.format_name == "xlsx"
        self._same_dialect = same_dialect
        self._dialect: Dialect | None = None
        self._slow_rows = 0
        """How many rows to expect, where a workbook makes them slow to read or write."""

    def limited(self, tables: Iterable[Table]) -> Iterable[Table]:
        """The same tables. If they are too long for the terminal, they are refused before any row is calculated."""
        if not self.is_for_the_terminal:
            return tables
        cause = f"the table has more than {MAX_ROWS_SHOWN:,} rows, which is the limit for the terminal"
        return list(at_most(tables, MAX_ROWS_SHOWN, f"{cause}; add -o FILE or --format csv"))

    def fitted_to(self, tables: Iterable[Table], progress: Progress) -> Iterator[Table]:
        """Take the dialect and the length of the input from its first table, and hand all tables on."""
        tables = iter(tables)
        first = next(tables)
        if self.is_workbook or first.is_from_a_sheet:
            self._slow_rows = first.rows_in_file or 0
        if self.is_workbook:
            refuse_too_long_for_a_sheet(self._slow_rows)
        if self._same_dialect and first.dialect and self.format_name in ("csv", "tsv"):
            self._dialect = first.dialect.for_results(first.decimal_marks)
        elif self._same_dialect:
            progress.note(["--same-dialect has no effect unless both the input and the output are CSV or TSV"])
        return itertools.chain([first], tables)

    def _with_progress(self, chunks: Iterable[Values], progress: Progress) -> Iterator[Values]:
        """The rows in small steps, each of which is reported once the writer has asked for the next."""
        done = 0
        progress.update("Rows", done, self._slow_rows)
        for rows in chunks:
            for start in range(0, max(length_of(rows), 1), _ROWS_PER_STEP):
                step = take(rows, slice(start, start + _ROWS_PER_STEP))
                yield step
                done += length_of(step)
                progress.update("Rows", done, max(self._slow_rows, done + 1))
        progress.update("Rows", done, done)

    def write(self, chunks: Iterable[Values], progress: Progress) -> None:
        """Write to the file, or to stdout once all rows are there, so that an error leaves no half result in a pipe."""
        if self._slow_rows > _ROWS_PER_STEP:
            chunks = self._with_progress(chunks, progress)
        if self.output is not None:
            write_rows(chunks, self.output, self.format_name, self._dialect)
            return
        import tempfile

        with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
            write_stream(chunks, spool, self.format_name, self._dialect)
            spool.seek(0)
            shutil.copyfileobj(spool, sys.stdout.buffer)
            sys.stdout.buffer.flush()
