"""Train, validation, calibration and test rows. Equal inputs, and rows of one group, always stay together.

Rows that stay together are a unit. `units` holds each row's unit, and an `order` is a shuffled list of units.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from infillnet.datasets.row_keys import RowKeys
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.strict import Strict

Share = Annotated[float, Field(gt=0, le=0.5)]
FEWEST_GROUPS = 5
ROLES = ("train", "validation", "calibration", "test")
TRAIN, VALIDATION, CALIBRATION, TEST = range(len(ROLES))
# What else may be known of a row before it is dealt. A greater number says more.
UNDECIDED = -2
NOT_TEST = -1
_MOST_HELD_OUT = 0.8


class SplitSettings(Strict):
    """A config's [split]."""

    test: Share = 0.15
    validation: Share = 0.1
    calibration: Share = 0.1
    cross_validate_below: Annotated[int, Field(ge=0)] = 1000
    """Fewer of the user's own results cannot spare rows for validation and calibration: folds do both jobs."""
    folds: Annotated[int, Field(ge=2, le=20)] = 5
    column: str | None = None
    """Holds each row's role, in the [table] or in `file`."""
    file: str | None = None
    """A table with the inputs and the roles, relative to the config."""
    sheet: str | None = None
    """That of `file`."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        total = self.test + self.validation + self.calibration
        if total > _MOST_HELD_OUT:
            raise ValueError(f"test, validation and calibration add up to {total:g}; allowed: at most {_MOST_HELD_OUT}")
        if self.sheet and not self.file:
            raise ValueError("sheet needs file; that of a [table] is table.sheet")
        return self


@dataclass(frozen=True)
class Split:
    """The positions of the rows that serve each purpose."""

    train: Array
    validation: Array
    calibration: Array
    test: Array
    folds: tuple[Array, ...] = ()
    """Parts of `train`, where cross-validation takes the place of validation and calibration rows."""

    @classmethod
    def of_folds(cls, folds: Sequence[Array], test: Array) -> "Split":
        no_rows = test[:0]
        return cls(np.sort(np.concatenate(folds)), no_rows, no_rows, test, tuple(folds))

    @property
    def seen(self) -> Array:
        """All but the test rows."""
        return np.sort(np.concatenate([self.train, self.validation, self.calibration]))

    @property
    def roles(self) -> Array:
        """For each row, the position of its role in `ROLES`."""
        parts = (self.train, self.validation, self.calibration, self.test)
        roles = np.empty(sum(map(len, parts)), dtype=np.int8)
        for role, rows in enumerate(parts):
            roles[rows] = role
        return roles


class TooFewRows(InputError):
    """The rows are too few to be split."""


def sides_of(roles: Array) -> Array:
    """`TEST` or `NOT_TEST` for each role."""
    return np.where(roles == TEST, TEST, NOT_TEST)


def _cut(units: Array, order: Array, shares: Sequence[float]) -> list[Array]:
    """One part for each share of the rows of the units in `order`, then the rest. None is empty."""
    if len(order) <= len(shares):
        raise TooFewRows(f"beside the test rows, only {len(order)} distinct rows or groups are left to learn from")
    reached = np.cumsum(np.bincount(units)[order])
    parts = []
    start = 0
    for number, share in enumerate(np.cumsum(shares)):
        nearest = int(np.abs(reached - share * reached[-1]).argmin()) + 1
        parts_to_come = len(shares) - number
        end = min(max(nearest, start + 1), len(order) - parts_to_come)
        parts.append(order[start:end])
        start = end
    return [np.flatnonzero(np.isin(units, part)) for part in [*parts, order[start:]]]


def folds_of(units: Array, rows: Array, count: int, seed: int) -> tuple[Array, ...]:
    """These rows in so many parts of about one size, or in fewer if they hold fewer units."""
    order = np.random.default_rng(seed).permutation(np.unique(units[rows]))
    count = max(min(count, len(order)), 2)
    return tuple(_cut(units, order, [1 / count] * (count - 1)))


def _dealt(units: Array, order: Array, settings: SplitSettings, uses_folds: bool) -> Split:
    if not uses_folds:
        shares = [settings.test, settings.validation, settings.calibration]
        test, validation, calibration, train = _cut(units, order, shares)
        return Split(train, validation, calibration, test)
    fold_count = min(settings.folds, len(order) - 1)
    fold_share = (1 - settings.test) / fold_count
    test, *folds = _cut(units, order, [settings.test] + [fold_share] * (fold_count - 1))
    return Split.of_folds(folds, test)


def _roles_of_units(units: Array, known: Array) -> Array:
    """What is known of any row holds for all that stay with it."""
    roles = np.full(units.max() + 1, UNDECIDED, dtype=np.int8)
    np.maximum.at(roles, units, known)
    has_another_role = (known >= TRAIN) & (known != roles[units])
    would_enter_the_test = (known == NOT_TEST) & (roles[units] == TEST)
    if count := np.count_nonzero(has_another_role | would_enter_the_test):
        raise InputError(
            f"{count:,} rows have another role in the split than a row with the same inputs or of the same group, "
            "which would flatter the score; give such rows one role, or one group"
        )
    return roles


def _with_test_rows(units: Array, order: Array, roles: Array, share: float) -> Array:
    """The roles once the undecided units have given their share to the test."""
    undecided = order[roles[order] == UNDECIDED]
    reached = np.append(0, np.cumsum(np.bincount(units)[undecided]))
    count = int(np.abs(reached - share * reached[-1]).argmin())
    if TEST not in roles:
        count = max(count, 1)
    roles = np.maximum(roles, NOT_TEST)
    roles[undecided[:count]] = TEST
    if TEST not in roles:
        raise TooFewRows("the split leaves no test row")
    return roles


def _dealt_around(
    units: Array, order: Array, known: Array, settings: SplitSettings, uses_folds: bool, seed: int
) -> Split:
    """A split that keeps the `known` roles. What they lack, of validation and calibration, comes from training."""
    roles = _with_test_rows(units, order, _roles_of_units(units, known), settings.test)
    shares = {VALIDATION: settings.validation, CALIBRATION: settings.calibration}
    lacking = [role for role in shares if role not in roles]
    role_of_row = np.maximum(roles[units], TRAIN)
    if uses_folds and len(lacking) == len(shares):
        folds = folds_of(units, np.flatnonzero(role_of_row == TRAIN), settings.folds, seed)
        return Split.of_folds(folds, np.flatnonzero(role_of_row == TEST))
    free = order[roles[order] <= TRAIN]
    *drawn, _ = _cut(units, free, [shares[role] / (1 - settings.test) for role in lacking])
    for role, rows in zip(lacking, drawn, strict=True):
        role_of_row[rows] = role
    rows_of = [np.flatnonzero(role_of_row == role) for role in range(len(ROLES))]
    return Split(rows_of[TRAIN], rows_of[VALIDATION], rows_of[CALIBRATION], rows_of[TEST])


def split_rows(
    keys: RowKeys, settings: SplitSettings, seed: int, may_use_folds: bool, known: Array | None = None
) -> Split:
    """Deal the rows out at random, but for what is `known` of each.

    With `may_use_folds`, few rows are cross-validated instead of held out.
    """
    units = keys.units()
    count = int(units.max(initial=-1)) + 1
    if count < FEWEST_GROUPS:
        what = "distinct rows" if keys.groups is None else f"groups in {keys.group_column!r} that share no row"
        raise TooFewRows(f"the data has {count} {what}; a split needs at least {FEWEST_GROUPS}")
    order = np.random.default_rng(seed).permutation(count)
    split = _dealt(units, order, settings, may_use_folds and len(units) < settings.cross_validate_below)
    if known is None or np.all(known == UNDECIDED):
        return split
    if np.array_equal(known, sides_of(split.roles)):
        return split  # these very rows were dealt so before
    is_supplied = np.any(known == TRAIN)  # its test rows may be any number, so they do not count
    row_count = int(np.count_nonzero(known != TEST)) if is_supplied else len(units)
    uses_folds = may_use_folds and row_count < settings.cross_validate_below
    return _dealt_around(units, order, known, settings, uses_folds, seed)
