"""The files that each row gets a copy of. They are read once, so an edit during a run changes no row."""

import stat
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from infillnet.methods.simulator.places import RowFolder
from infillnet.support.errors import InputError

MOST_FILES = 10_000
MOST_BYTES = 1_000_000_000
_REMEDY = (
    "since each row gets a copy. List only what the function reads, and let it open large data that it never "
    "changes by an absolute path"
)


class Original(NamedTuple):
    """A file or a folder as it was when the work began."""

    content: bytes | None
    """None for a folder."""
    mode: int

    @classmethod
    def read(cls, path: Path) -> "Original":
        """With its permissions, so that a program can still be run."""
        try:
            return cls(None if path.is_dir() else path.read_bytes(), stat.S_IMODE(path.stat().st_mode))
        except OSError as error:
            raise InputError(f"cannot read the simulator's file {path}: {error.strerror}") from error


def _paths_under(folder: Path, name: str) -> Iterator[Path]:
    path = folder / name
    if Path(name).anchor:
        raise InputError(f"simulator.files has {name!r}; allowed: paths relative to the config's folder")
    if not path.exists():
        raise InputError(f"simulator.files has {name!r}, but there is no {path}")
    yield path
    for inside in path.rglob("*"):
        if "__pycache__" not in inside.parts and (inside.is_file() or inside.is_dir()):
            yield inside


def listed_files(folder: Path, names: Sequence[str]) -> dict[str, Original]:
    """All that `simulator.files` names, by its path from the config's folder. Nothing is read beyond the limits."""
    paths = set()
    size_bytes = 0
    for name in names:
        for path in _paths_under(folder, name):
            if path not in paths and path.is_file():
                size_bytes += path.stat().st_size
            paths.add(path)
            if len(paths) > MOST_FILES:
                raise InputError(
                    f"with {name!r}, simulator.files is too long; allowed: {MOST_FILES:,} files, {_REMEDY}"
                )
            if size_bytes > MOST_BYTES:
                raise InputError(
                    f"with {name!r}, simulator.files is too large; allowed: {MOST_BYTES / 1e9:g} GB, {_REMEDY}"
                )
    return {path.relative_to(folder).as_posix(): Original.read(path) for path in sorted(paths)}


def copy_into(row: RowFolder, originals: Mapping[Path, Original]) -> None:
    """Write these files and folders. A row may change its copy of a read-only file no more than the original."""
    folders = {path if original.content is None else path.parent for path, original in originals.items()}
    for folder in sorted(folders):
        row.copy_of(folder).mkdir(parents=True, exist_ok=True)
    for path, original in originals.items():
        if original.content is not None:
            copy = row.copy_of(path)
            copy.write_bytes(original.content)
            copy.chmod(original.mode)
