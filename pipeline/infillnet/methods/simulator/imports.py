"""A row's imports: the user's modules are copied when they are first asked for, and each that runs is noted.

Copying them beforehand would mean copying the whole project, with whatever environments and data it holds.
"""

import contextlib
import os
import shutil
import sys
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES, SOURCE_SUFFIXES
from pathlib import Path
from typing import Any

from infillnet.methods.simulator.places import RowFolder, is_installed, normal
from infillnet.processes.alone import is_shareable

_SUFFIXES = (*SOURCE_SUFFIXES, *EXTENSION_SUFFIXES)


class Imports:
    """Watches the process from `start` until it ends."""

    def __init__(self, row: RowFolder) -> None:
        self._row = row
        self._asked_for: list[str] = []
        self._fetched: set[Path] = set()
        self.loaded: dict[Path, bytes] = {}
        """The content of each of the user's files that ran, but for those that the row began with or wrote."""

    def start(self) -> None:
        """An audit hook also sees a file that is run by its path, and never enters `sys.modules`."""
        sys.meta_path.insert(0, self)
        sys.addaudithook(self._audit)

    def _fetch(self, copy: Path) -> bool:
        """Copy a file from the project, and say whether the row lacked it."""
        original = self._row.original_of(copy)
        if original is None or copy in self._fetched or not original.is_file() or copy.exists():
            return False
        self._fetched.add(copy)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(original, copy)
        return True

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        """Copy whatever the name may mean, and leave it to Python's own finders to choose."""
        self._asked_for.append(name)
        last = name.rpartition(".")[2]
        for entry in list(sys.path if path is None else path):
            folder = normal(entry)
            original = self._row.original_of(folder)
            if original is None:
                continue
            sys.path_importer_cache.pop(entry, None)  # it may remember the folder as it was
            if (original / last).is_dir():
                (folder / last).mkdir(parents=True, exist_ok=True)  # a package needs no `__init__.py`
            for suffix in _SUFFIXES:
                self._fetch(folder / f"{last}{suffix}")
                self._fetch(folder / last / f"__init__{suffix}")

    def _note(self, file: Path) -> None:
        is_users = file in self._fetched or not (file.is_relative_to(self._row.root) or is_installed(file))
        if is_users and file not in self.loaded:
            with contextlib.suppress(OSError):  # compiled code may name a file that is not here
                self.loaded[file] = file.read_bytes()

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "exec":
            file = getattr(arguments[0], "co_filename", "<>")
            if not file.startswith("<"):
                self._note(normal(file))
        elif event == "import" and arguments[1]:  # a compiled module
            self._note(normal(arguments[1]))
        elif event == "open":
            file, _, flags = arguments
            reads_code = str(file).endswith(".py") and not flags & (os.O_WRONLY | os.O_RDWR)
            if reads_code and self._fetch(normal(file)):
                self._note(normal(file))

    def libraries(self) -> dict[str, str]:
        """The file of each module that was imported, and that later rows could share."""
        files = {name: getattr(sys.modules.get(name), "__file__", None) for name in self._asked_for}
        return {name: file for name, file in files.items() if file and is_shareable(name) and is_installed(Path(file))}
