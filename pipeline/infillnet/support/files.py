"""Where shipped files lie, and writing that leaves nothing half done."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from infillnet.support.errors import InputError, require_version

PICTURE_ENDINGS = (".png", ".pdf", ".svg")


@cache
def shipped(folder: str) -> Path:
    """The folder `configs`, `models` or `data`: inside the package in a wheel, at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "_shipped"
    return (packaged if packaged.is_dir() else package.parents[1]) / folder


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes the place of `path` only on success."""
    path = path.resolve()
    scratch = path.with_name(f".{path.stem}.{os.urandom(4).hex()}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if scratch.is_dir() and path.is_dir():
            # A folder cannot be renamed onto one that holds files.
            former = path.rename(scratch.with_name(scratch.name + ".former"))
            scratch.rename(path)
            remove(former)
        else:
            scratch.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        if scratch.exists():
            remove(scratch)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def read_versioned_json(path: Path, newest_version: int) -> dict[str, Any]:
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
