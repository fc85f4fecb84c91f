"""A split that the user gives: a column that names each row's role."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from infillnet.datasets.row_keys import lasting_keys
from infillnet.datasets.splitting.splits import ROLES, UNDECIDED
from infillnet.methods.method import Method
from infillnet.structure.columns import own_column
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.tables.readers.files import read_table
from infillnet.tables.resolved import parse_required
from infillnet.tables.table import Table


class SuppliedSplit(NamedTuple):
    """The role of each row that has one, by its lasting key, which is sorted."""

    keys: Array
    roles: Array

    @classmethod
    def of(cls, keys: Array, roles: Array) -> "SuppliedSplit":
        """The split of rows with these keys and roles, in any order and with repeats."""
        is_given = roles != UNDECIDED
        pairs = sorted(set(zip(keys[is_given].tolist(), roles[is_given].tolist(), strict=True)))
        supplied = cls(np.array([key for key, _ in pairs], np.uint64), np.array([role for _, role in pairs], np.int8))
        if repeats := len(pairs) - len(np.unique(supplied.keys)):
            raise InputError(
                f"the split gives two roles to rows with the same inputs, {repeats:,} times, which would flatter the "
                "score; give such rows one role"
            )
        return supplied

    @property
    def fingerprint(self) -> str:
        return fingerprint([self.keys.tolist(), self.roles.tolist()])

    def roles_of(self, keys: Array) -> Array:
        """The role of each of these rows, or `UNDECIDED`."""
        roles = np.full(len(keys), UNDECIDED, dtype=np.int8)
        is_given = np.isin(keys, self.keys)
        roles[is_given] = self.roles[np.searchsorted(self.keys, keys[is_given])]
        return roles


def roles_in(table: Table, column: str) -> Array:
    """Each row's role. An empty cell leaves it to chance."""
    parsed = parse_required(table, (own_column(column, ROLES),))
    parsed.problems.refuse(table)
    return np.nan_to_num(parsed.values[column], nan=UNDECIDED).astype(np.int8)


def read_split(path: Path, column: str, method: Method) -> SuppliedSplit:
    """The split of a table that holds the method's inputs and the roles."""
    table = read_table(path, (*method.known_columns, own_column(column, ROLES)))
    roles = roles_in(table, column)
    rows = method.resolve(table)
    rows.problems.refuse(table)
    return SuppliedSplit.of(lasting_keys(rows.values, method.schema), roles)
