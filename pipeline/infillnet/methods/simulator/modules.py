"""The user's modules that rows really loaded, beyond those that the code's `import` lines show."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from infillnet.methods.simulator.code import Code
from infillnet.methods.simulator.fingerprints import module_digest
from infillnet.methods.simulator.places import RowFolder, name_within, normal
from infillnet.support.errors import InputError

LOADED_MODULES = "loaded modules"
"""The column in which `analyze` names them for each row. A shard keeps it as metadata, and a model as a setting."""

Editions = Mapping[str, list[str]]
"""For each module's name, the digests that it had when rows were calculated."""


def editions_in(cells: Iterable[str]) -> Editions:
    """All that these cells of `LOADED_MODULES` hold."""
    editions: dict[str, list[str]] = {}
    for name, digest in sorted({entry for cell in cells for entry in json.loads(cell).items()}):
        editions.setdefault(name, []).append(digest)
    return editions


class LoadedModules:
    """Names the modules so that they are found again in a project that has moved, and notices when one changes."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self._roots = (code.folder, *map(Path, code.search_path))
        self._digests = {path: module_digest(content) for path, content in code.sources.items()}
        """As they were when this work first met them."""

    def _name_of(self, path: Path, is_copied: bool) -> str:
        """Its path from wherever the row found it: the config's folder, the search path, or the top of the disk."""
        if is_copied:
            return name_within(path, self._code.folder)
        root = next((root for root in self._roots if path.is_relative_to(root)), None)
        return (path.relative_to(root) if root else path).as_posix()

    def cell_for(self, loaded: Mapping[Path, bytes], row: RowFolder) -> str:
        """What to record of a row that ran these files."""
        recorded = {}
        for file, content in loaded.items():
            original = row.original_of(file)
            path = original or file
            digest = module_digest(content)
            if self._digests.setdefault(path, digest) != digest:
                raise InputError(
                    f"the simulator's module {path} has changed while rows were being calculated. The finished rows "
                    "are kept; undo the change to go on with them. A module that a row writes belongs in its own folder"
                )
            if path not in self._code.sources and path.exists():  # one that is gone was generated for this row
                recorded[self._name_of(path, is_copied=original is not None)] = digest
        return json.dumps(recorded, sort_keys=True)

    def changed_since(self, editions: Editions) -> dict[str, str]:
        """Today's digest of each module that has had another. It is empty for one that is gone."""
        changed = {}
        for name, digests in editions.items():
            path = next(filter(Path.is_file, (normal(root / name) for root in self._roots)), None)
            today = ""
            if path:
                today = self._digests.setdefault(path, module_digest(path.read_bytes()))
            if digests != [today]:
                changed[name] = today
        return changed
