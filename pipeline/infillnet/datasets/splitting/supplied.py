"""A split that the user gives: a column that names each row's role."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from infillnet.datasets.frame_tables import read_named_table, without_own
from infillnet.datasets.row_keys import RowKeys
from infillnet.datasets.splitting.splits import ROLES, UNDECIDED
from infillnet.methods.method import Method
from infillnet.structure.columns import own_column
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.tables.resolved import parse_required
from infillnet.tables.table import Table


class SuppliedSplit(NamedTuple):
    """The distinct rows that have a role, sorted by their lasting keys."""

    keys: Array
    fine_keys: Array
    roles: Array

    @classmethod
    def of(cls, rows: Values, schema: Schema, roles: Array) -> "SuppliedSplit":
        """The split of rows with these roles, in any order and with repeats."""
        keys = RowKeys.of(rows, replace(schema, group=None))
        given = np.column_stack([keys.lasting, keys.fine, roles.astype(np.uint64)])[roles != UNDECIDED]
        lasting, fine, roles = np.unique(given, axis=0).T
        if repeats := len(fine) - len(np.unique(fine)):
            raise InputError(
                f"the split gives two roles to rows with the same inputs, {repeats:,} times, which would flatter the "
                "score; give such rows one role"
            )
        return cls(lasting, fine, roles.astype(np.int8))

    @property
    def fingerprint(self) -> str:
        """Runs record it. Neighbours with one lasting key and one role count once."""
        is_new = np.ones(len(self.keys), dtype=bool)
        is_new[1:] = (np.diff(self.keys) != 0) | (np.diff(self.roles) != 0)
        return fingerprint([self.keys[is_new].tolist(), self.roles[is_new].tolist()])

    def roles_of(self, keys: RowKeys) -> Array:
        """The role of each of these rows, or `UNDECIDED`."""
        given = {role: self.roles == role for role in range(len(ROLES))}
        keys_by_role = {role: np.append(self.keys[rows], self.fine_keys[rows]) for role, rows in given.items()}
        return keys.looked_up(keys_by_role, UNDECIDED)


def roles_in(table: Table, column: str) -> Array:
    """Each row's role. An empty cell leaves it to chance."""
    parsed = parse_required(table, (own_column(column, ROLES),))
    parsed.problems.refuse(table)
    return np.nan_to_num(parsed.values[column], nan=UNDECIDED).astype(np.int8)


def read_split(path: Path, column: str, method: Method, sheet: str | None = None) -> SuppliedSplit:
    """The split of a table that holds the method's inputs and the roles."""
    table = read_named_table(path, (*method.known_columns, own_column(column, ROLES)), "split.sheet", sheet)
    roles = roles_in(table, column)
    rows = method.resolve(without_own(table, (column, *(target.name for target in method.schema.targets))))
    rows.problems.refuse(table)
    return SuppliedSplit.of(rows.values, method.schema, roles)
