"""What runs in the process of one row. It imports no NumPy, since it may have to start from nothing."""

import enum
import importlib
import importlib.util
import itertools
import math
import numbers
import os
import pickle
import reprlib
import sys
import tempfile
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from infillnet.methods.simulator.imports import Imports
from infillnet.methods.simulator.places import RowFolder, is_installed, name_within, normal

Function = Callable[[dict[str, Any]], Any]

Cell = float | str | None
LONGEST_REASON = 300  # characters
ONLY_LISTED_FILES = "a row's folder holds only what simulator.files lists"
_NAMES_SHOWN = 20
_LONGEST_CLASS = 100  # characters


class Named(NamedTuple):
    """A function in a file."""

    root: Path
    """The folder that it is imported from."""
    path: Path
    module: str
    name: str
    is_copied: bool
    """A package that lies outside the project is imported where it is, like a library."""

    def load(self, row: RowFolder) -> Function:
        """This runs the user's code."""
        root = row.copy_of(self.root) if self.is_copied else self.root
        sys.path.insert(0, str(root))
        if self.path.parent != self.root:
            return getattr(importlib.import_module(self.module), self.name)
        spec = importlib.util.spec_from_file_location(self.module, root / self.path.name)  # a library may have its name
        assert spec is not None and spec.loader is not None
        module = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(self.module, module)
        spec.loader.exec_module(module)
        return getattr(module, self.name)


class Pickled(NamedTuple):
    """A function that was passed in Python."""

    content: bytes

    def load(self, row: RowFolder) -> Function:
        """This runs the user's code."""
        return pickle.loads(self.content)


class Program(NamedTuple):
    """What all rows have in common."""

    function: Named | Pickled
    project: Path
    """The config's folder."""
    search_path: tuple[str, ...]
    copied_entries: frozenset[str] = frozenset()
    """Those of `search_path` that stand for the row's copy."""


class Answer(NamedTuple):
    """What leaves a row's process."""

    outcome: list[Cell] | str
    """The targets, or why there are none."""
    loaded: dict[Path, bytes]
    libraries: dict[str, str]
    """Both as `Imports` gives them."""


def _missing_file_advice(error: BaseException, row: RowFolder, project: Path) -> str:
    if not isinstance(error, FileNotFoundError):
        return ""
    advice = f"; {ONLY_LISTED_FILES}"
    original = row.original_of(normal(error.filename)) if isinstance(error.filename, str | Path) else None
    if original and original.is_file():
        return f'{advice}, so add "{name_within(original, project)}" if that is an input and no earlier output'
    return advice


def _reason_of(error: BaseException, row: RowFolder, project: Path) -> str:
    """The error on one line, with the last place in the user's code that it passed. It is the same in every row."""
    place = ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        file = frame.f_code.co_filename
        if not is_installed(Path(file)) and not file.startswith("<frozen"):
            place = f" ({Path(file).name}, line {line})"
    text = str(error).replace(f"{row.copy_of(project)}{os.sep}", "").replace(str(row.root), "...")
    text = " ".join(text[: 10 * LONGEST_REASON].split())[:LONGEST_REASON]
    kind = type(error).__name__
    return (f"{kind}: {text}{place}" if text else f"{kind}{place}") + _missing_file_advice(error, row, project)


def _cell(value: Any, is_a_class: bool) -> Cell:
    """A finite number, or a class as text. Anything else is None."""
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.ndarray | numpy.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, enum.Enum) and not isinstance(value, numbers.Real):
        value = value.value if isinstance(value.value, str) else value.name
    if isinstance(value, str | bool):
        return str(value).strip()[:_LONGEST_CLASS] or None
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        return None
    return f"{float(value):.15g}" if is_a_class else float(value)


def _means_no_number(value: Any) -> bool:
    return value is None or isinstance(value, numbers.Real | str)


def _results_in(answer: Any, targets: Mapping[str, bool]) -> list[Cell] | str:
    """The cell for each target in a function's answer, or why one is missing. Beside a class, any may be."""
    if not isinstance(answer, Mapping):
        what = "nothing" if answer is None else f"a {type(answer).__name__}"
        return f"it returned {what}, and not a dict of numbers"
    cells = [_cell(answer.get(name), is_a_class) for name, is_a_class in targets.items()]
    has_a_class = any(isinstance(cell, str) for cell in cells)
    for name, cell in zip(targets, cells, strict=True):
        if cell is not None or (has_a_class and _means_no_number(answer.get(name))):
            continue
        if name not in answer:
            others = ", ".join(map(str, itertools.islice(answer, _NAMES_SHOWN)))
            return f"it returned no {name}, only: {others}"[:LONGEST_REASON]
        return f"it returned {reprlib.repr(answer[name]):.60} as {name}, which is not a finite number"
    return cells


def _move_into(row: RowFolder, program: Program) -> None:
    os.chdir(row.copy_of(program.project))
    os.environ |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(row.root)) | {"PWD": str(Path.cwd())}
    tempfile.tempdir = None
    sys.argv = [""]
    sys.dont_write_bytecode = True  # stored bytecode can miss an edit that was made within a second
    sys.path[:] = [
        str(row.copy_of(Path(entry))) if entry in program.copied_entries else entry for entry in program.search_path
    ]


def run(program: Program, row: RowFolder, inputs: dict[str, Any] | None, targets: Mapping[str, bool]) -> Answer:
    """Without `inputs`, the function is only loaded. Whatever it raises is the row's reason, even `SystemExit`.

    `targets` says of each whether its numbers are classes too.
    """
    _move_into(row, program)
    imports = Imports(row)
    imports.start()
    outcome: list[Cell] | str
    try:
        function = program.function.load(row)
        if not callable(function):
            outcome = f"it is a {type(function).__name__}, and not a function"
        else:
            outcome = [] if inputs is None else _results_in(function(inputs), targets)
    except BaseException as error:
        outcome = _reason_of(error, row, program.project)
    return Answer(outcome, imports.loaded, imports.libraries())
