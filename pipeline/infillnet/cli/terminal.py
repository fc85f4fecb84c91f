"""Results go to stdout; progress, notes and errors to stderr."""

import json
import math
import re
import sys
import time
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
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
    """Print to stderr."""
    _print(text, sys.stderr)


def show(text: str) -> None:
    """Print to stdout."""
    _print(text, sys.stdout)


def show_json(content: Any) -> None:
    show(json.dumps(content, indent=1))


def aligned(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4, numeric: Container[int] = ()) -> str:
    """A table in columns, with text to the left. Numbers stand to the right, like all of a `numeric` column."""
    columns = []
    for number, (title, *cells) in enumerate(zip(header, *rows, strict=True)):
        texts = [" ".join(title.split()), *(" ".join(figure_text(cell, digits).split()) for cell in cells)]
        width = max(map(len, texts))
        is_text = number not in numeric and any(isinstance(cell, str) for cell in cells)
        columns.append([text.ljust(width) if is_text else text.rjust(width) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)).strip("\n")


def aligned_columns(columns: Mapping[str, Sequence[Any]], digits: int = 4) -> str:
    return aligned(list(columns), zip(*columns.values(), strict=True), digits)


@dataclass
class _Task:
    """The pace of one task, and what was last shown of it."""

    done_at_start: int
    first_step_s: float | None = None
    done_at_first_step: int = 0
    logged_s: float = -math.inf
    logged_done: int | None = None
    has_logged_time_left: bool = False
    bar: Any = None

    def time_left(self, done: int, total: int) -> str:
        """The pace counts from the end of the first step, which includes starting workers and compiling."""
        if done == self.done_at_start:
            return ""
        if self.first_step_s is None:
            self.first_step_s = time.monotonic()
            self.done_at_first_step = done
        elapsed_s = time.monotonic() - self.first_step_s
        if not self.done_at_first_step < done < total or elapsed_s < _MEASURE_FOR_S:
            return ""
        minutes, seconds = divmod(round(elapsed_s / (done - self.done_at_first_step) * (total - done)), 60)
        return f"{minutes}:{seconds:02d} left"


class TerminalProgress(Progress):
    """Bars on a terminal; a line now and then in a log. Both give the time left."""

    def __init__(self, notes: Iterable[str] = ()) -> None:
        """`notes` may still grow. They are shown at the end, also before an error, which they may explain."""
        self._notes = notes
        self._bars: Any = None
        self._tasks: dict[str, _Task] = {}

    def update(self, task: str, done: int, total: int) -> None:
        state = self._tasks.setdefault(task, _Task(done))
        left = state.time_left(done, total)
        if sys.stderr.isatty():
            self._draw(task, state, done, total, left)
            return
        is_first_estimate = left and not state.has_logged_time_left
        is_due = done == total or is_first_estimate or time.monotonic() - state.logged_s >= _LOG_EVERY_S
        if is_due and done != state.logged_done:
            state.logged_s = time.monotonic()
            state.logged_done = done
            state.has_logged_time_left |= bool(left)
            tell(f"{task}: {done:,} of {total:,}" + (f", {left}" if left else ""))

    def _draw(self, task: str, state: _Task, done: int, total: int, left: str) -> None:
        if self._bars is None:
            from rich import console, progress

            self._bars = progress.Progress(
                progress.TextColumn("{task.description}", markup=False),
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TextColumn("{task.fields[left]}"),
                console=console.Console(stderr=True),
                redirect_stdout=False,
            )
            self._bars.start()
        if state.bar is None:
            state.bar = self._bars.add_task(task, left="")
        self._bars.update(state.bar, completed=done, total=total, left=left)

    def say(self, message: str) -> None:
        tell(message)

    def __enter__(self) -> "TerminalProgress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bars is not None:
            self._bars.stop()
        self.note(self._notes)


def tell_of_export(count: int, folder: Path) -> None:
    tell(f"Wrote {count:,} OpenSees {'script' if count == 1 else 'scripts'} to {folder}.")
