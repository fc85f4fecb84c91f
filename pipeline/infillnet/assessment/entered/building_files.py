"""Reading buildings' files, each with the chain of files that it is based on."""

from pathlib import Path
from typing import Any, NamedTuple

from infillnet.assessment.entered.building import FORMAT_VERSION
from infillnet.assessment.entered.changes import is_same_building, require_effect_of_keys
from infillnet.assessment.entered.inheritance import BASED_ON, Content, merged
from infillnet.support.errors import InputError, require_version
from infillnet.support.strict import read_toml

MAX_CHAIN = 50
"""Of files that are based on each other, with the building at its end."""
_ONLY_LABELS = (BASED_ON, "name", "format_version")


class _File(NamedTuple):
    content: Content
    """With all that it inherits."""
    length: int = 1
    """Of the chain from it to the building."""
    changed: Content | None = None
    """What it inherits, if it gives more than a name."""


def _base_path(base: Any, folder: Path) -> Path:
    if not isinstance(base, str) or not base.strip() or "\0" in base:
        raise InputError(f"{BASED_ON} is {base!r}; allowed: the path of a building's file")
    return folder / base.strip()


class BuildingFiles:
    """Reads buildings with all that they inherit. It reads each file once."""

    def __init__(self) -> None:
        self._own_contents: dict[Path, Content] = {}
        self._files: dict[Path, _File] = {}
        self._faults: dict[Path, str] = {}

    @property
    def paths(self) -> list[Path]:
        """Of all files that were read."""
        return list(self._own_contents)

    def read(self, path: Path) -> Content:
        """A file that is based on another is named after itself, unless it gives a name."""
        file = self._file(path)
        if file.changed is not None and is_same_building(file.content, file.changed):
            raise InputError(
                f"{path} changes nothing: its keys say what the file that it is based on says already. "
                f"Give what differs, or keep only {BASED_ON} and name for the same building under another name"
            )
        return file.content

    def base_of(self, based_on: str, folder: Path) -> Content:
        """The building that a row names."""
        return self._file(_base_path(based_on, folder)).content

    def completed(self, own: Content, folder: Path, source: str, is_row: bool = False) -> Content:
        """A mapping or a row on top of the file that it is based on. It may repeat that file's values."""
        require_version(source, own.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
        if BASED_ON not in own:
            return own
        try:
            return _on_top(self._file(_base_path(own[BASED_ON], folder)), own, is_row).content
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    def _own_content(self, path: Path) -> Content:
        key = path.resolve()
        if key not in self._own_contents:
            own = read_toml(path)
            require_version(str(path), own.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
            self._own_contents[key] = own
        return self._own_contents[key]

    def _chain(self, start: Path) -> list[Path]:
        """The files from `start` to the building, or to one that is known already."""
        chain = [start]
        seen = {start.resolve()}
        while chain[-1].resolve() not in self._files:
            path = chain[-1]
            try:
                own = self._own_content(path)
            except InputError as error:
                raise InputError(f"{chain[-2]}: {error}" if len(chain) > 1 else str(error)) from None
            if BASED_ON not in own or len(chain) > MAX_CHAIN:
                break
            try:
                base = _base_path(own[BASED_ON], path.parent)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
            if base.resolve() in seen:
                raise InputError(f"{base} is based on itself" + ("" if len(chain) == 1 else f", by way of {path}"))
            seen.add(base.resolve())
            chain.append(base)
        return chain

    def _inherited(self, start: Path) -> _File:
        *options, last = self._chain(start)
        file = self._files.get(last.resolve()) or _File(self._own_content(last))
        if file.length + len(options) > MAX_CHAIN:
            raise InputError(
                f"{start} starts a chain of more than {MAX_CHAIN} files with {BASED_ON}, which is the limit; "
                "base each option on the building itself"
            )
        for path in reversed(options):
            try:
                file = _on_top(file, {"name": path.stem} | self._own_content(path), is_row=False)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
            self._files[path.resolve()] = file
        return file

    def _file(self, path: Path) -> _File:
        """A fault is kept too, since many rows may name the same file."""
        key = path.resolve()
        if key not in self._files and key not in self._faults:
            try:
                self._files[key] = self._inherited(path)
            except InputError as error:
                self._faults[key] = str(error)
        if key in self._faults:
            raise InputError(self._faults[key])
        return self._files[key]


def _on_top(base: _File, own: Content, is_row: bool) -> _File:
    content = merged(base.content, {key: value for key, value in own.items() if key != BASED_ON})
    change = {key: value for key, value in own.items() if key not in _ONLY_LABELS}
    if change:
        require_effect_of_keys(change, base.content, content, is_row)
    return _File(content, base.length + 1, base.content if change else None)
