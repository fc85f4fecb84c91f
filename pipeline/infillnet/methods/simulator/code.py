"""The user's code as it travels to a worker: where it lies, or the function itself. Only a child process runs it."""

import contextlib
import hashlib
import importlib.util
import inspect
import pickle
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from infillnet.methods.simulator import fingerprints
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint

Function = Callable[[dict[str, Any]], Any]


def _files_under(folder: Path, names: Sequence[str]) -> Iterator[Path]:
    for name in names:
        path = folder / name
        if Path(name).is_absolute() or ".." in Path(name).parts:
            raise InputError(f"simulator.files has {name!r}; allowed: paths within the config's folder")
        if not path.exists():
            raise InputError(f"simulator.files has {name!r}, but there is no {path}")
        inside = sorted(path.rglob("*")) if path.is_dir() else [path]
        yield from (file for file in inside if file.is_file() and "__pycache__" not in file.parts)


class Code(ABC):
    """A simulator's function, with the files that it reads."""

    _content: object
    """The code, as JSON can hold it."""

    def __init__(self, folder: Path, file_names: Sequence[str]) -> None:
        self.folder = folder.resolve()
        self.search_path = [str(Path(entry).resolve()) for entry in sys.path]
        self.data_files = {
            path.relative_to(folder).as_posix(): path.read_bytes() for path in _files_under(folder, file_names)
        }

    @property
    def files(self) -> list[Path]:
        """The user's files that it depends on, which no output may replace."""
        return [self.folder / name for name in self.data_files]

    @cached_property
    def fingerprint(self) -> str:
        """A short hash that changes with the code and with its files."""
        data = {name: hashlib.sha256(content).hexdigest() for name, content in self.data_files.items()}
        return fingerprint([self._content, data])[:10]

    @abstractmethod
    def load(self) -> Function:
        """The function. This runs the user's code."""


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
        place, _, self._function = name.rpartition(":")
        if not place or not self._function.isidentifier():
            raise InputError(f"simulator.function is {name!r}; allowed: 'file.py:name' or 'package.module:name'")
        self._root, self._path, self._module = self._located(place)
        self._sources = fingerprints.sources_of_file(self._path, self._root)
        self._content = [self._function, sorted(self._sources.values())]

    def _located(self, place: str) -> tuple[Path, Path, str]:
        """The folder that it is imported from, its file, and its module's name."""
        if place.endswith(".py"):
            path = (self.folder / place).resolve()
            return path.parent, path, path.stem
        for root in (self.folder, *map(Path, self.search_path), *_installed_root(place.partition(".")[0])):
            if file := fingerprints.module_file(root, place):
                return root, file, place
        raise InputError(f"simulator.function names the module {place!r}, which is not installed or in {self.folder}")

    @property
    def files(self) -> list[Path]:
        return [*super().files, *(self._root / name for name in self._sources)]

    def load(self) -> Function:
        if fingerprints.sources_of_file(self._path, self._root) != self._sources:
            raise InputError(f"{self._path} is not as it was when the work began, or a file that it imports is not")
        sys.path.insert(0, str(self._root))
        if self._path.parent != self._root:
            return getattr(importlib.import_module(self._module), self._function)
        spec = importlib.util.spec_from_file_location(self._module, self._path)  # its name may be a library's too
        assert spec is not None and spec.loader is not None
        module = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(self._module, module)
        spec.loader.exec_module(module)
        return getattr(module, self._function)


def _pickled(function: Function) -> bytes:
    """With the code of the user's own module, which a worker may not be able to import."""
    import cloudpickle

    module = inspect.getmodule(getattr(function, "func", function))
    file = getattr(module, "__file__", None)
    if module and file and not fingerprints.is_installed(Path(file)):
        cloudpickle.register_pickle_by_value(module)
        try:
            with contextlib.suppress(Exception):  # whatever an object raises that cannot be pickled
                return bytes(cloudpickle.dumps(function))
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InputError(
            f"the simulator cannot be sent to a process of its own ({error}); "
            "put it into a file, and name that as simulator.function"
        ) from error


class PassedCode(Code):
    """A function that was passed in Python."""

    def __init__(self, function: Function, folder: Path, file_names: Sequence[str]) -> None:
        if not callable(function):
            raise InputError(f"simulator is a {type(function).__name__}; allowed: a function")
        super().__init__(folder, file_names)
        self._pickle = _pickled(function)
        self._content = fingerprint(fingerprints.described(function))

    def load(self) -> Function:
        return pickle.loads(self._pickle)
