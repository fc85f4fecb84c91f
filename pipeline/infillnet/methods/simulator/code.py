"""The user's code as it travels to a worker: its files, or the function itself. Only a row's process runs it."""

import contextlib
import hashlib
import importlib.util
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from infillnet.methods.simulator import fingerprints
from infillnet.methods.simulator.files import Original, listed_files
from infillnet.methods.simulator.pickling import pickled
from infillnet.methods.simulator.places import is_installed, normal
from infillnet.methods.simulator.row import Function as Function
from infillnet.methods.simulator.row import Named, Pickled, Program
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint


class Code:
    """A simulator's function, with the files that it reads."""

    _function: Named | Pickled
    _content: object
    """The code, as JSON can hold it."""

    def __init__(self, folder: Path, file_names: Sequence[str]) -> None:
        self.folder = folder.resolve()
        self.search_path = tuple(str(Path(entry).resolve()) for entry in sys.path)
        self._listed = listed_files(folder, file_names)
        self.copied = {self.folder: Original.read(self.folder)}
        """What each row's folder begins with."""
        self.copied |= {normal(self.folder / name): original for name, original in self._listed.items()}
        self.sources: dict[Path, bytes] = {}
        """The modules that the fingerprint covers."""

    @property
    def program(self) -> Program:
        """What a row's process needs beside its copies."""
        return Program(self._function, self.folder, self.search_path)

    @property
    def files(self) -> list[Path]:
        """The user's files that it depends on, which no output may replace."""
        return [*(path for path, original in self.copied.items() if original.content is not None), *self.sources]

    @cached_property
    def fingerprint(self) -> str:
        """A short hash that changes with the code and with its files."""
        contents = {name: original.content for name, original in self._listed.items()}
        data = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items() if content is not None}
        return fingerprint([self._content, data])[:10]

    def require_the_same_here(self) -> None:
        """Refuse a machine on which the code that is not copied is another."""
        for path, content in self.sources.items():
            if path not in self.copied and Original.read(path).content != content:
                raise InputError(f"{path} is not as it was when the work began")


def _installed_root(package: str) -> list[Path]:
    """Where a package lies that is installed for editing, and so need not be on the search path."""
    with contextlib.suppress(ImportError, ValueError):
        spec = importlib.util.find_spec(package)
        if spec and spec.origin:
            folder = Path(spec.origin).parent
            return [folder.parent if spec.submodule_search_locations else folder]
    return []


class NamedCode(Code):
    """`file.py:name` or `package.module:name`."""

    def __init__(self, name: str, folder: Path, file_names: Sequence[str]) -> None:
        super().__init__(folder, file_names)
        place, _, function = name.rpartition(":")
        if not place or not function.isidentifier():
            raise InputError(f"simulator.function is {name!r}; allowed: 'file.py:name' or 'package.module:name'")
        root, path, module = self._located(place)
        sources = fingerprints.sources_of_file(path, root)
        self._content = [function, sorted(sources.values())]
        is_copied = place.endswith(".py") or (root.is_relative_to(self.folder) and not is_installed(root))
        self._function = Named(root, path, module, function, is_copied)
        originals = {root / source: Original.read(root / source) for source in sources}
        self.sources = {source: original.content or b"" for source, original in originals.items()}
        if is_copied:
            self.copied |= originals

    def _located(self, place: str) -> tuple[Path, Path, str]:
        """The folder that it is imported from, its file, and its module's name."""
        if place.endswith(".py"):
            path = (self.folder / place).resolve()
            return path.parent, path, path.stem
        for root in (self.folder, *map(Path, self.search_path), *_installed_root(place.partition(".")[0])):
            if file := fingerprints.module_file(root, place):
                return root, file, place
        raise InputError(f"simulator.function names the module {place!r}, which is not installed or in {self.folder}")


class PassedCode(Code):
    """A function that was passed in Python."""

    def __init__(self, function: Function, folder: Path, file_names: Sequence[str]) -> None:
        if not callable(function):
            raise InputError(f"simulator is a {type(function).__name__}; allowed: a function")
        super().__init__(folder, file_names)
        self._function = Pickled(pickled(function))
        self._content = fingerprint(fingerprints.described(function))
