"""The hidden file or folder in which a write works, and the clearing of those that killed writes left.

A write to `results.csv` works in `.results.1a2b3c4d.partial.csv`, and meanwhile holds `.results.1a2b3c4d.partial.lock`.
The system frees that lock however the process ends, so a free lock shows that its write is over.
"""

import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_LOCK = ".lock"
_FORMER = ".former"
_SCRATCH_NAME = re.compile(r"(?P<write>\.(?P<stem>.+)\.[0-9a-f]{8}\.partial)(?P<ending>(?:\.[^.]+)??)(?:\.former)?")
_DAY_S = 86_400


def remove(path: Path) -> None:
    """Remove a file or a whole folder, if it is there. A link is not followed."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _former_of(scratch: Path) -> Path:
    return scratch.with_name(scratch.name + _FORMER)


def _carry_over(former: Path, path: Path) -> None:
    """Move what a new folder has no new version of, such as the user's own files, out of the former one."""
    for entry in former.iterdir():
        if not (path / entry.name).exists():
            entry.rename(path / entry.name)
    remove(former)


def _clear(scratch: Path, path: Path) -> None:
    """Remove the scratch of a write that is over. If it stopped while it swapped two folders, nothing is lost."""
    former = _former_of(scratch)
    if former.exists() and not path.exists():
        former.rename(path)
    elif former.exists():
        _carry_over(former, path)
    remove(scratch)


def _clear_if_over(folder: Path, name: re.Match[str]) -> None:
    import filelock

    lock = folder / (name["write"] + _LOCK)
    if not lock.exists() and time.time() - (folder / name.string).lstat().st_mtime < _DAY_S:
        return  # without a lock, only its age can show that it is abandoned
    with filelock.FileLock(lock, timeout=0):
        if name["ending"] != _LOCK:
            _clear(folder / (name["write"] + name["ending"]), folder / (name["stem"] + name["ending"]))
    if not any(path.name.startswith(name["write"]) and path != lock for path in folder.iterdir()):
        lock.unlink()


def _clear_leftovers(folder: Path) -> None:
    """Clear what killed writes left in a folder. One that is at work, or not ours to remove, stays."""
    for name in filter(None, map(_SCRATCH_NAME.fullmatch, os.listdir(folder))):  # noqa: PTH208 (far quicker)
        with suppress(OSError):  # which includes the Timeout of a lock that is held
            _clear_if_over(folder, name)


@contextmanager
def _holding(lock: Path) -> Iterator[None]:
    import filelock

    with ExitStack() as stack:
        stack.callback(lock.unlink, missing_ok=True)
        with suppress(OSError, NotImplementedError):  # a network drive without locks can still be written to
            stack.enter_context(filelock.FileLock(lock))
        yield


@contextmanager
def scratch_for(path: Path) -> Iterator[Path]:
    """Yield a path beside `path` for a file or folder, which takes its place on success."""
    write = f".{path.stem}.{os.urandom(4).hex()}.partial"
    scratch = path.with_name(write + path.suffix)
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(PermissionError):  # a drop folder may be written but not listed
        _clear_leftovers(path.parent)
    with _holding(path.with_name(write + _LOCK)):
        try:
            yield scratch
            if path.exists():
                shutil.copymode(path, scratch)  # a private file stays private
            if scratch.is_dir() and path.is_dir():
                path.rename(_former_of(scratch))  # a folder cannot be renamed onto a filled one
            scratch.replace(path)
        finally:
            _clear(scratch, path)
