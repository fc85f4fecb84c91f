"""A run's split: what the user supplies, then what the run remembers, then chance.

A run stores the keys of the rows on each side of its test, so that none changes sides as the data grows. A row
that leaves the data and comes back finds its side again.
"""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.row_keys import RowKeys
from infillnet.datasets.splitting import splits
from infillnet.datasets.splitting.splits import NOT_TEST, ROLES, TEST, UNDECIDED, Split, SplitSettings, TooFewRows
from infillnet.datasets.splitting.supplied import SuppliedSplit
from infillnet.structure.frame_table import FRAMES
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError, require_version
from infillnet.support.files import fingerprint, replacing
from infillnet.support.progress import Progress
from infillnet.tables.table import objects

FORMAT_VERSION = 1
SPLIT_FILE = "split.npz"
_FEWEST_FRAMES_KEPT_WHOLE = 20  # fewer are a study of those frames, and give no model for others


def holds_a_split(path: Path) -> bool:
    """Whether a file is one that this module wrote."""
    try:
        with zipfile.ZipFile(path) as archive:
            return "format_version.npy" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def _read_sides(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {"format_version": FORMAT_VERSION}
    try:
        with np.load(path) as file:
            stored = dict(file)
        version = int(stored["format_version"])
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged; restore it, or remove it to deal the rows anew") from error
    require_version(str(path), version, FORMAT_VERSION)
    return stored


@dataclass(frozen=True)
class Splitter:
    """Deals the rows of one run, and remembers each one's side in the run's folder."""

    folder: Path
    settings: SplitSettings
    seed: int
    may_use_folds: bool
    """Whether few rows are cross-validated instead of held out."""
    supplied: SuppliedSplit | None
    progress: Progress

    def grouped(self, keys: RowKeys) -> RowKeys:
        """Unless the user decides, the rows of one frame stay together, so that the score is that for new frames."""
        if keys.frames is None or keys.group_column or self.supplied:
            return keys
        if len(np.unique(keys.frames)) < _FEWEST_FRAMES_KEPT_WHOLE:
            return keys
        return keys._replace(groups=keys.frames, group_column=FRAMES)

    def _stored_names(self, group: str | None) -> dict[int, str]:
        """The name of each side's keys in the file, which keeps the sides that each set of settings has dealt."""
        dealt_by = [self.seed, self.settings.test, self.settings.column, bool(self.settings.file), group]
        return {NOT_TEST: f"others_{fingerprint(dealt_by)}", TEST: f"test_{fingerprint(dealt_by)}"}

    def _known_roles(self, keys: RowKeys, remembered: Array) -> Array:
        if self.supplied is None:
            return remembered
        roles = self.supplied.roles_of(keys)
        is_given = roles != UNDECIDED
        if not is_given.any():
            raise InputError("the supplied split gives a role to no row of the dataset; the inputs must be the same")
        is_unmatched = ~np.isin(self.supplied.keys, keys.lasting)
        changes_sides = is_given & (remembered != UNDECIDED) & (remembered != splits.sides_of(roles))
        masks = {
            "rows of the supplied split are not among the dataset's results": is_unmatched,
            "rows have no role in the supplied split, and are dealt at random": ~is_given,
            "rows enter or leave the test set, as the supplied split says": changes_sides,
        }
        self.progress.note(f"{np.count_nonzero(mask):,} {text}" for text, mask in masks.items() if mask.any())
        return np.where(is_given, roles, remembered)

    def deal(self, keys: RowKeys) -> Split:
        """Split these rows, and remember their sides."""
        keys = self.grouped(keys)
        stored = _read_sides(self.folder / SPLIT_FILE)
        names = self._stored_names(keys.group_column)
        earlier = {side: stored.get(name, np.empty(0, dtype=np.uint64)) for side, name in names.items()}
        remembered = keys.looked_up(earlier, UNDECIDED)
        known = self._known_roles(keys, remembered)
        split = splits.split_rows(keys, self.settings, self.seed, self.may_use_folds, known)
        sides = splits.sides_of(split.roles)
        if not np.array_equal(sides, remembered):
            for side, name in names.items():
                absent = np.setdiff1d(earlier[side], keys.of_rows(slice(None)))
                stored[name] = np.union1d(absent, keys.of_rows(sides == side))
            with replacing(self.folder / SPLIT_FILE) as scratch:
                np.savez(scratch, **stored)
        return split

    def role_names(self, keys: RowKeys, is_solved: Array) -> Array:
        """Each row's role as text. A failed row has none, and nor has any row of a dataset that is too small."""
        names = objects([*ROLES, ""])
        roles = np.full(len(is_solved), len(ROLES), dtype=np.int8)
        try:
            roles[is_solved] = self.deal(keys).roles
        except TooFewRows as error:
            self.progress.note([f"no row has a role in the split: {error}"])
        return names[roles]
