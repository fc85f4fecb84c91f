"""A run's split: what the user supplies, then what the run remembers, then chance."""

from pathlib import Path

import numpy as np

from infillnet.config.config import Config
from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import RowKeys
from infillnet.datasets.splitting import memory as split_memory
from infillnet.datasets.splitting.splits import NOT_TEST, ROLES, TEST, UNDECIDED, Split, TooFewRows, split_rows
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress
from infillnet.tables.table import objects


class Splitter:
    """Deals the rows of one run, and remembers each one's side."""

    def __init__(self, config: Config, folder: Path, progress: Progress) -> None:
        self._config, self._progress = config, progress
        settings, schema = config.sections.split, config.source.method.schema
        dealt_by = [config.sections.seed, settings.test, settings.column, bool(settings.file), schema.group]
        self.memory = split_memory.SplitMemory(folder / split_memory.FILE, fingerprint(dealt_by))

    def _known_roles(self, keys: Array) -> Array:
        remembered, supplied = self.memory.roles_of(keys), self._config.supplied_split
        if supplied is None:
            return remembered
        roles = supplied.roles_of(keys)
        is_given, unmatched = roles != UNDECIDED, np.count_nonzero(~np.isin(supplied.keys, keys))
        if not is_given.any():
            raise InputError("the supplied split gives a role to no row of the dataset; the inputs must be the same")
        moved = is_given & (remembered != UNDECIDED) & (remembered != np.where(roles == TEST, TEST, NOT_TEST))
        counts = {
            "rows of the supplied split are not among the dataset's results": unmatched,
            "rows have no role in the supplied split, and are dealt at random": np.count_nonzero(~is_given),
            "rows enter or leave the test set, as the supplied split says": np.count_nonzero(moved),
        }
        self._progress.note(f"{count:,} {text}" for text, count in counts.items() if count)
        return np.where(is_given, roles, remembered)

    def deal(self, keys: RowKeys) -> Split:
        sections, may_use_folds = self._config.sections, self._config.source.is_users_own
        split = split_rows(keys, sections.split, sections.seed, may_use_folds, self._known_roles(keys.lasting))
        self.memory.remember(keys.lasting, split.roles)
        return split

    def roles_in(self, dataset: Dataset) -> Array:
        """Each row's role as text. A failed row has none, and nor has any row of a dataset that is too small."""
        keys, is_solved = self._config.source.keys_of(dataset)
        roles = np.full(len(is_solved), len(ROLES), dtype=np.int8)
        try:
            roles[is_solved] = self.deal(keys).roles
        except TooFewRows as error:
            self._progress.note([f"no row has a role in the split: {error}"])
        return objects([*ROLES, ""])[roles]
