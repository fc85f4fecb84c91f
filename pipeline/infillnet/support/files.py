"""Where shipped files lie, and writing that leaves nothing half done."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from infillnet.support.errors import InputError, require_version
from infillnet.support.scratch import remove as remove
from infillnet.support.scratch import scratch_for

PICTURE_ENDINGS = (".png", ".pdf", ".svg")
_LIST_OF_FILES = ".written-by-infillnet.json"


@cache
def shipped(folder: str) -> Path:
    """The folder `configs`, `models` or `data`: inside the package in a wheel, at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_shipped"
    return (packaged if packaged.is_dir() else package.parents[1]) / folder


def require_ending(path: Path | None, *endings: str) -> None:
    if path is not None and path.suffix.lower() not in endings:
        raise InputError(f"the output {path} has the ending {path.suffix!r}; allowed: {', '.join(endings)}")


def is_stream(path: Path) -> bool:
    """Whether a path is a pipe, a device or an open descriptor, which must be written through and not replaced."""
    is_descriptor = path.absolute().as_posix().startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return is_descriptor or (path.exists() and not path.is_file() and not path.is_dir())


@contextmanager
def _written_through(stream: Path) -> Iterator[Path]:
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, stream.name)
        yield scratch
        with scratch.open("rb") as content, stream.open("ab") as target:
            shutil.copyfileobj(content, target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes the place of `path` only on success."""
    try:
        with _written_through(path) if is_stream(path) else scratch_for(path.resolve()) as scratch:
            yield scratch
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def list_files(folder: Path) -> None:
    """Record the files that a folder holds now as ours, where their names would not tell."""
    write_json(folder / _LIST_OF_FILES, sorted(path.name for path in folder.iterdir()))


def listed_files(folder: Path) -> list[Path]:
    """The files that `list_files` recorded and that are still there, with the list itself."""
    try:
        names = {_LIST_OF_FILES, *json.loads((folder / _LIST_OF_FILES).read_bytes())}
    except (OSError, ValueError, TypeError):
        return []
    return [path for path in folder.iterdir() if path.name in names and path.is_file()]


def write_text(path: Path, text: str) -> None:
    """Write UTF-8, whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def read_versioned_json(path: Path, newest_version: int) -> dict[str, Any]:
    """One of our stored files, unless it is damaged or of a later format."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged: it is not valid JSON ({error})") from error
    if not isinstance(content, dict):
        raise InputError(f"{path} is damaged: it should hold one JSON object")
    require_version(str(path), content.get("format_version"), newest_version)
    return content


def fingerprint(content: Any) -> str:
    """A short, stable digest of anything that JSON can hold."""
    import hashlib

    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]
