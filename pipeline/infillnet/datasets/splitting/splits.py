"""Train, validation, calibration and test rows. Equal inputs, and rows of one group, always stay together."""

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
UNDECIDED, NOT_TEST = -2, -1
"""What else may be known of a row before it is dealt."""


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

    @model_validator(mode="after")
    def _leaves_rows_to_train_on(self) -> Self:
        if (held_out := self.test + self.validation + self.calibration) > 0.8:
            raise ValueError(f"test, validation and calibration add up to {held_out:g}; allowed: at most 0.8")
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

    @property
    def seen(self) -> Array:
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


def _cut(units: Array, order: Array, shares: Sequence[float]) -> list[Array]:
    """One part for each share of the rows of the units in `order`, then the rest. None is empty."""
    if len(order) <= len(shares):
        raise TooFewRows(f"beside the test rows, only {len(order)} distinct rows or groups are left to learn from")
    reached = np.cumsum(np.bincount(units)[order])
    parts, start = [], 0
    for number, share in enumerate(np.cumsum(shares)):
        end = int(np.abs(reached - share * reached[-1]).argmin()) + 1
        end = min(max(end, start + 1), len(order) - (len(shares) - number))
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
        test, validation, calibration, train = _cut(
            units, order, [settings.test, settings.validation, settings.calibration]
        )
        return Split(train, validation, calibration, test)
    fold_count = min(settings.folds, len(order) - 1)
    test, *folds = _cut(units, order, [settings.test, *[(1 - settings.test) / fold_count] * (fold_count - 1)])
    return Split(np.sort(np.concatenate(folds)), test[:0], test[:0], test, tuple(folds))


def _roles_of_units(units: Array, known: Array) -> Array:
    """What is known of any row holds for all that stay with it."""
    roles = np.full(units.max() + 1, UNDECIDED, dtype=np.int8)
    np.maximum.at(roles, units, known)
    is_torn = np.where(roles[units] == TEST, known != TEST, (known >= TRAIN) & (known != roles[units]))
    if count := np.count_nonzero(is_torn & (known != UNDECIDED)):
        raise InputError(
            f"{count:,} rows have another role in the split than a row with the same inputs or of the same group, "
            "which would flatter the score; give such rows one role, or one group"
        )
    return roles


def _with_test_rows(units: Array, order: Array, roles: Array, share: float) -> Array:
    """The roles once the undecided units have given their share to the test."""
    undecided = order[roles[order] == UNDECIDED]
    reached = np.append(0, np.cumsum(np.bincount(units)[undecided]))
    count = max(int(np.abs(reached - share * reached[-1]).argmin()), int(TEST not in roles))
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
    free, rows = order[roles[order] <= TRAIN], np.maximum(roles[units], TRAIN)
    if uses_folds and len(lacking) == len(shares):
        train, test = np.flatnonzero(rows == TRAIN), np.flatnonzero(rows == TEST)
        return Split(train, test[:0], test[:0], test, folds_of(units, train, settings.folds, seed))
    *drawn, _ = _cut(units, free, [shares[role] / (1 - settings.test) for role in lacking])
    for role, positions in zip(lacking, drawn, strict=True):
        rows[positions] = role
    train, validation, calibration, test = (np.flatnonzero(rows == role) for role in range(len(ROLES)))
    return Split(train, validation, calibration, test)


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
    if np.array_equal(known, np.where(split.roles == TEST, TEST, NOT_TEST)):
        return split  # these very rows were dealt so before
    counted = int(np.count_nonzero(known != TEST)) if np.any(known == TRAIN) else len(units)
    return _dealt_around(units, order, known, settings, may_use_folds and counted < settings.cross_validate_below, seed)
