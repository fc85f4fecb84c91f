"""A run's split: what the user supplies, then what the run remembers, then chance."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from infillnet.datasets.row_keys import RowKeys
from infillnet.datasets.splitting import memory as split_memory
from infillnet.datasets.splitting.splits import ROLES, UNDECIDED, Split, SplitSettings, TooFewRows, sides_of, split_rows
from infillnet.datasets.splitting.supplied import SuppliedSplit
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress
from infillnet.tables.table import objects


@dataclass(frozen=True)
class Splitter:
    """Deals the rows of one run, and remembers each one's side in the run's folder."""

    folder: Path
    settings: SplitSettings
    seed: int
    group: str | None
    """The column whose rows stay together."""
    may_use_folds: bool
    """Whether few rows are cross-validated instead of held out."""
    supplied: SuppliedSplit | None
    progress: Progress

    @property
    def _memory(self) -> split_memory.SplitMemory:
        dealt_by = [self.seed, self.settings.test, self.settings.column, bool(self.settings.file), self.group]
        return split_memory.SplitMemory(self.folder / split_memory.FILE, fingerprint(dealt_by))

    def _known_roles(self, keys: Array) -> Array:
        remembered = self._memory.sides_of(keys)
        if self.supplied is None:
            return remembered
        roles = self.supplied.roles_of(keys)
        is_given = roles != UNDECIDED
        if not is_given.any():
            raise InputError("the supplied split gives a role to no row of the dataset; the inputs must be the same")
        is_unmatched = ~np.isin(self.supplied.keys, keys)
        changes_sides = is_given & (remembered != UNDECIDED) & (remembered != sides_of(roles))
        masks = {
            "rows of the supplied split are not among the dataset's results": is_unmatched,
            "rows have no role in the supplied split, and are dealt at random": ~is_given,
            "rows enter or leave the test set, as the supplied split says": changes_sides,
        }
        self.progress.note(f"{np.count_nonzero(mask):,} {text}" for text, mask in masks.items() if mask.any())
        return np.where(is_given, roles, remembered)

    def deal(self, keys: RowKeys) -> Split:
        """Split these rows, and remember their sides."""
        split = split_rows(keys, self.settings, self.seed, self.may_use_folds, self._known_roles(keys.lasting))
        self._memory.remember(keys.lasting, split.roles)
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
