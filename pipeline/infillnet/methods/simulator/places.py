"""Which files are the user's own, and where a row's copies of them lie."""

import os
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

_OWN_PACKAGE = Path(__file__).resolve().parents[2]
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib")).resolve()
_COPIES = "copy"


def is_installed(path: Path) -> bool:
    """Whether a file or a folder belongs to Python or to a library, rather than to the user's own work."""
    if "site-packages" in path.parts or "dist-packages" in path.parts:
        return True
    resolved = path.resolve()
    return resolved.is_relative_to(_OWN_PACKAGE) or resolved.is_relative_to(_STANDARD_LIBRARY)


def normal(path: str | Path) -> Path:
    """The absolute path without any `..`. Links are not followed, since a row's copy of a link is none."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def name_within(path: Path, folder: Path) -> str:
    """How a config in `folder` would name the file."""
    return Path(os.path.relpath(path, folder)).as_posix() if path.drive == folder.drive else path.as_posix()


@dataclass(frozen=True)
class RowFolder:
    """A row's temporary folder. Each copy lies below it at its original's whole path, so that `..` stays inside."""

    root: Path

    def copy_of(self, original: Path) -> Path:
        """Where the copy of an absolute path belongs."""
        return self.root.joinpath(_COPIES + quote(original.drive, safe=""), *original.parts[1:])

    def original_of(self, copy: Path) -> Path | None:
        """The reverse of `copy_of`; None for any other path."""
        below = copy.parts[len(self.root.parts) :]
        if not (copy.is_relative_to(self.root) and below and below[0].startswith(_COPIES)):
            return None
        return Path(unquote(below[0].removeprefix(_COPIES)) + os.sep, *below[1:])
