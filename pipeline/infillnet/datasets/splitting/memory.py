"""Which rows a run has tested on and which it has learned from, so that none changes sides as the data grows."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.splitting.splits import NOT_TEST, TEST, UNDECIDED, sides_of
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, require_version
from infillnet.support.files import replacing

FORMAT_VERSION = 1
FILE = "split.npz"


def holds_a_split(path: Path) -> bool:
    """Whether a file is one that this module wrote."""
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

    def _stored(self) -> dict[str, Any]:
        if not self.path.exists():
            return {"format_version": FORMAT_VERSION}
        try:
            with np.load(self.path) as file:
                stored = dict(file)
            version = int(stored["format_version"])
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"{self.path} is damaged; restore it, or remove it to deal the rows anew") from error
        require_version(str(self.path), version, FORMAT_VERSION)
        return stored

    def _keys_of(self, side: str) -> Array:
        return self._stored().get(f"{side}_{self.dealt_by}", np.empty(0, dtype=np.uint64))

    def sides_of(self, keys: Array) -> Array:
        """`TEST`, `NOT_TEST` or `UNDECIDED` for each row."""
        sides = np.full(len(keys), UNDECIDED, dtype=np.int8)
        sides[np.isin(keys, self._keys_of("others"))] = NOT_TEST
        sides[np.isin(keys, self._keys_of("test"))] = TEST
        return sides

    def remember(self, keys: Array, roles: Array) -> None:
        """Store the sides of these rows, and keep those of all others."""
        if np.array_equal(self.sides_of(keys), sides_of(roles)):
            return
        content = self._stored()
        for side, is_on_it in (("test", roles == TEST), ("others", roles != TEST)):
            earlier = self._keys_of(side)
            absent = earlier[~np.isin(earlier, keys)]
            content[f"{side}_{self.dealt_by}"] = np.union1d(absent, keys[is_on_it])
        with replacing(self.path) as scratch:
            np.savez(scratch, **content)
