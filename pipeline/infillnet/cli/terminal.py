"""Results go to stdout; progress, notes and errors to stderr."""

import re
import shutil
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from infillnet.support.arrays import Values
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.progress import Progress
from infillnet.support.text import figure_text
from infillnet.tables.writers import format_of, write_rows, write_stream

FORMATS = ("table", "csv", "json", "tsv", "jsonl")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LOG_EVERY_S = 10
_SPOOL_BYTES = 8_000_000


def _print(text: str, stream: TextIO) -> None:
    """Print safely: a user's cell may hold escape codes, or letters that the terminal's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    print(_CONTROL.sub("?", text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def tell(text: str) -> None:
    _print(text, sys.stderr)


def show(text: str) -> None:
    _print(text, sys.stdout)


def aligned(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4) -> str:
    """A table in columns, with numbers to the right and text to the left."""
    cells = [list(row) for row in rows]
    texts = [list(header), *([" ".join(figure_text(cell, digits).split()) for cell in row] for row in cells)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    is_text = [any(isinstance(row[i], str) for row in cells) for i in range(len(header))]
    padded = (
        (
            text.ljust(width) if left else text.rjust(width)
            for text, width, left in zip(row, widths, is_text, strict=True)
        )
        for row in texts
    )
    return "\n".join("  ".join(row).rstrip() for row in padded).strip("\n")


def is_for_the_terminal(format_name: str | None, output: Path | None) -> bool:
    return output is None and format_name in (None, "table")


def check_output(format_name: str | None, output: Path | None) -> None:
    """Refuse a format or an output that cannot be written. Call this before any work is done."""
    if format_name is not None and format_name not in FORMATS:
        raise InputError(not_one_of("--format", format_name, FORMATS))
    if output is not None:
        if output.is_dir():
            raise InputError(f"the output {output} is a folder; name a file")
        if format_name is None or output.suffix:
            by_ending = format_of(output)
            if format_name not in (None, by_ending):
                raise InputError(f"--format is {format_name!r}, but the ending of {output} says {by_ending!r}")
        elif format_name == "table":
            raise InputError("--format table is for the terminal; give the output an ending such as .csv")


def require_ending(path: Path | None, *endings: str) -> None:
    if path is not None and path.suffix.lower() not in endings:
        raise InputError(f"the output {path} has the ending {path.suffix!r}; allowed: {', '.join(endings)}")


def refuse_overwriting(file: str | None, *outputs: Path | None) -> None:
    """Refuse an output that is the input: results would lose a workbook's other sheets, formulas and title."""
    for output in filter(None, outputs):
        if file and Path(file).exists() and output.exists() and output.samefile(file):
            raise InputError(f"the output {output} is the input file; choose another name")


def deliver(chunks: Iterable[Values], format_name: str | None, output: Path | None) -> None:
    """Write rows to a file, or to stdout once all are there, so that an error leaves no half result in a pipe."""
    if output is not None:
        write_rows(chunks, output, format_name)
        return
    import tempfile

    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        write_stream(chunks, spool, format_name or "csv")
        spool.seek(0)
        shutil.copyfileobj(spool, sys.stdout.buffer)
        sys.stdout.buffer.flush()


class TerminalProgress(Progress):
    """Bars on a terminal; a line now and then in a log. Both give the time left."""

    def __init__(self) -> None:
        self._bars: Any = None
        self._tasks: dict[str, Any] = {}
        self._starts: dict[str, tuple[float, int]] = {}
        self._logged: dict[str, tuple[float, int]] = {}

    def _time_left(self, task: str, done: int, total: int) -> str:
        started, done_then = self._starts.setdefault(task, (time.monotonic(), done))
        if done >= total or done <= done_then:
            return ""
        minutes, seconds = divmod(round((time.monotonic() - started) / (done - done_then) * (total - done)), 60)
        return f"{minutes}:{seconds:02d} left"

    def update(self, task: str, done: int, total: int) -> None:
        left = self._time_left(task, done, total)
        if sys.stderr.isatty():
            self._draw(task, done, total, left)
            return
        at, done_then = self._logged.get(task, (-_LOG_EVERY_S, -1))
        is_first_estimate = done_then == self._starts[task][1]
        if done != done_then and (done == total or is_first_estimate or time.monotonic() - at >= _LOG_EVERY_S):
            self._logged[task] = time.monotonic(), done
            tell(f"{task}: {done:,} of {total:,}{left and ', '}{left}")

    def _draw(self, task: str, done: int, total: int, left: str) -> None:
        if self._bars is None:
            from rich import console, progress

            columns = (progress.TextColumn("{task.description}", markup=False), progress.BarColumn())
            counts = (progress.MofNCompleteColumn(), progress.TextColumn("{task.fields[left]}"))
            self._bars = progress.Progress(
                *columns, *counts, console=console.Console(stderr=True), redirect_stdout=False
            )
            self._bars.start()
        if task not in self._tasks:
            self._tasks[task] = self._bars.add_task(task, left="")
        self._bars.update(self._tasks[task], completed=done, total=total, left=left)

    def say(self, message: str) -> None:
        tell(message)

    def __enter__(self) -> "TerminalProgress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bars is not None:
            self._bars.stop()
