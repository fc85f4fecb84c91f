"""What runs in a simulator's child process."""

import contextlib
import math
import numbers
import os
import sys
import tempfile
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.methods.simulator.code import Code
from infillnet.methods.simulator.fingerprints import is_installed

_LONGEST_REASON = 300


def _reason_of(error: BaseException) -> str:
    """The error on one line, with the last place in the user's code that it passed."""
    place = ""
    for frame in traceback.extract_tb(error.__traceback__):
        if not is_installed(Path(frame.filename)) and not frame.filename.startswith("<frozen"):
            place = f" ({Path(frame.filename).name}, line {frame.lineno})"
    kind = type(error).__name__
    text = " ".join(str(error).split())[:_LONGEST_REASON]
    return f"{kind}: {text}{place}" if text else f"{kind}{place}"


def _numbers_in(answer: Any, targets: Sequence[str]) -> list[float] | str:
    """The number for each target in a function's answer, or why one is missing."""
    if not isinstance(answer, Mapping):
        what = "nothing" if answer is None else f"a {type(answer).__name__}"
        return f"it returned {what}, and not a dict of numbers"
    found = []
    for name in targets:
        if name not in answer:
            return f"it returned no {name}, only: {', '.join(map(str, answer))}"[:_LONGEST_REASON]
        value = answer[name]
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            return f"it returned {value!r:.60} as {name}, which is not a finite number"
        found.append(float(value))
    return found


class SimulatorWorker:
    """Holds the user's function. Whatever that raises is the reason for one row, even `SystemExit`."""

    def load(self, code: Code) -> str:
        """Why the function cannot be loaded; empty once it is."""
        sys.path += [entry for entry in (str(code.folder), *code.search_path) if entry not in sys.path]
        sys.dont_write_bytecode = True  # stored bytecode can miss an edit that was made within a second
        with contextlib.suppress(OSError):  # a worker on another machine may not have it
            os.chdir(code.folder)
        self._files = code.data_files
        try:
            self._function = code.load()
        except BaseException as error:
            return _reason_of(error)
        return "" if callable(self._function) else f"it is a {type(self._function).__name__}, and not a function"

    def run(self, row: dict[str, Any], targets: Sequence[str]) -> list[float] | str:
        """The targets, or why there are none. Each row has a folder of its own, so that none reads another's output."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, contextlib.chdir(folder):
            for name, content in self._files.items():
                Path(name).parent.mkdir(parents=True, exist_ok=True)
                Path(name).write_bytes(content)
            try:
                answer = self._function(row)
            except FileNotFoundError as error:
                return f"{_reason_of(error)}; a row's folder holds only what simulator.files lists"
            except BaseException as error:
                return _reason_of(error)
        return _numbers_in(answer, targets)
