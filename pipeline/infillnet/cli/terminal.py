"""Results go to stdout; progress, notes and errors to stderr."""

import re
import sys
import time
from collections.abc import Container, Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from infillnet.support.progress import Progress
from infillnet.support.text import figure_text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LOG_EVERY_S = 10
_MEASURE_FOR_S = 1


def _print(text: str, stream: TextIO) -> None:
    """Print safely: a user's cell may hold escape codes, or letters that the terminal's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    print(_CONTROL.sub("?", text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def tell(text: str) -> None:
    _print(text, sys.stderr)


def show(text: str) -> None:
    _print(text, sys.stdout)


def aligned(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4, numeric: Container[int] = ()) -> str:
    """A table in columns, with text to the left. Numbers stand to the right, like all of a `numeric` column."""
    cells = [list(row) for row in rows]
    texts = [list(header), *([" ".join(figure_text(cell, digits).split()) for cell in row] for row in cells)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    is_text = [i not in numeric and any(isinstance(row[i], str) for row in cells) for i in range(len(header))]
    padded = (
        (
            text.ljust(width) if left else text.rjust(width)
            for text, width, left in zip(row, widths, is_text, strict=True)
        )
        for row in texts
    )
    return "\n".join("  ".join(row).rstrip() for row in padded).strip("\n")


class TerminalProgress(Progress):
    """Bars on a terminal; a line now and then in a log. Both give the time left."""

    def __init__(self, notes: Iterable[str] = ()) -> None:
        """`notes` may still grow. They are shown at the end, also before an error, which they may explain."""
        self._notes = notes
        self._bars: Any = None
        self._tasks: dict[str, Any] = {}
        self._starts: dict[str, int] = {}
        self._first_steps: dict[str, tuple[float, int]] = {}
        self._estimated: set[str] = set()
        self._logged: dict[str, tuple[float, int]] = {}

    def _time_left(self, task: str, done: int, total: int) -> str:
        """The pace counts from the end of the first step, which includes starting workers and compiling."""
        if done == self._starts.setdefault(task, done):
            return ""
        started, done_then = self._first_steps.setdefault(task, (time.monotonic(), done))
        if done >= total or done <= done_then or time.monotonic() - started < _MEASURE_FOR_S:
            return ""
        minutes, seconds = divmod(round((time.monotonic() - started) / (done - done_then) * (total - done)), 60)
        return f"{minutes}:{seconds:02d} left"

    def update(self, task: str, done: int, total: int) -> None:
        left = self._time_left(task, done, total)
        if sys.stderr.isatty():
            self._draw(task, done, total, left)
            return
        at, done_then = self._logged.get(task, (-_LOG_EVERY_S, -1))
        is_first_estimate = bool(left) and task not in self._estimated
        if left:
            self._estimated.add(task)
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
        self.note(self._notes)


def tell_of_export(count: int, folder: Path) -> None:
    tell(f"Wrote {count:,} OpenSees script{'s' * (count != 1)} to {folder}.")
