"""A command's outputs against its inputs and against each other, before any work starts."""

import itertools
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from infillnet.support.errors import InputError
from infillnet.support.files import is_stream


def _is_same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def _is_standard_input(output: Path) -> bool:
    with suppress(OSError, ValueError):  # standard input may be closed, or no real file
        return os.path.samestat(os.fstat(sys.stdin.fileno()), output.stat())
    return False


def _refuse_if_input(output: Path, given: str | Path) -> None:
    is_input = _is_standard_input(output) if str(given) == "-" else _is_same_file(output, Path(given))
    if is_input:
        raise InputError(f"the output {output} is the input file; choose another name")
    # A new Parquet file in a folder of them would be read with it next time.
    if Path(given).is_dir() and output.suffix == ".parquet" and _is_same_file(output.resolve().parent, Path(given)):
        raise InputError(f"the output {output} would be part of the input folder {given}; choose another place")


def _refuse_if_unwritable(output: Path) -> None:
    if output.is_dir():
        raise InputError(f"the output {output} is a folder; name a file")
    folder = next(parent for parent in output.resolve().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"cannot write {output}: {folder} is a file, not a folder")
    if not all(os.access(path, os.W_OK) for path in (folder, output) if path.exists()):
        raise InputError(f"cannot write {output}: it or its folder is write-protected")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Refuse an output that cannot be written, or that would replace an input or another output."""
    files = [output for output in outputs if output is not None and not is_stream(output)]
    for output, given in itertools.product(files, filter(None, inputs)):
        _refuse_if_input(output, given)
    for output in files:
        _refuse_if_unwritable(output)
    for first, second in itertools.combinations(files, 2):
        if _is_same_file(first, second):
            raise InputError(f"{second} is named for two outputs, and one would replace the other; choose two names")
