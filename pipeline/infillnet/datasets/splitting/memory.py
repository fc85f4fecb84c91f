"""Which rows a run has tested on and which it has learned from, so that none changes sides as the data grows."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.splitting.splits import NOT_TEST, TEST, UNDECIDED
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, require_version
from infillnet.support.files import replacing

FORMAT_VERSION = 1
FILE = "split.npz"


def holds_a_split(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "format_version.npy" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


@dataclass(frozen=True)
class SplitMemory:
    """The lasting keys of the rows on each side. A row that leaves the data and comes back finds its side again."""

    path: Path
    dealt_by: str
    """The fingerprint of the settings. The file keeps the sides that each set of settings has dealt."""

    @property
    def _names(self) -> tuple[str, str]:
        return f"test_{self.dealt_by}", f"others_{self.dealt_by}"

    def _stored(self) -> dict[str, Any]:
        if not self.path.exists():
            return {"format_version": FORMAT_VERSION}
        try:
            with np.load(self.path) as file:
                stored, version = dict(file), int(file["format_version"])
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"{self.path} is damaged; restore it, or remove it to deal the rows anew") from error
        require_version(str(self.path), version, FORMAT_VERSION)
        return stored

    def _sides(self) -> list[Array]:
        stored = self._stored()
        return [stored.get(name, np.empty(0, dtype=np.uint64)) for name in self._names]

    @property
    def is_empty(self) -> bool:
        return not any(map(len, self._sides()))

    def roles_of(self, keys: Array) -> Array:
        return np.select([np.isin(keys, side) for side in self._sides()], [TEST, NOT_TEST], UNDECIDED).astype(np.int8)

    def remember(self, keys: Array, roles: Array) -> None:
        is_test = roles == TEST
        if np.array_equal(self.roles_of(keys), np.where(is_test, TEST, NOT_TEST)):
            return
        test, others = (side[~np.isin(side, keys)] for side in self._sides())
        sides = np.union1d(test, keys[is_test]), np.union1d(others, keys[~is_test])
        content: dict[str, Any] = self._stored() | dict(zip(self._names, sides, strict=True))
        with replacing(self.path) as scratch:
            np.savez(scratch, **content)
