"""What is learned of a user's own results: numbers, classes, and the least or the greatest of some parts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from infillnet.datasets.sources.own_cells import MAX_CHOICES
from infillnet.structure.schema import Schema, Target, interval_columns
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.support.strict import Strict

_ROUNDING_SHARE = 1e-13  # of a target's largest value; a range below it is no range
_NARROW_SHARE = 1e-2
_STRAY_SHARE = 0.05  # of a class's rows; fewer without a number are gaps in the data, and no rule

Names = Annotated[list[str], Field(min_length=2)]


class Parts(Strict):
    """A config's [targets.NAME]."""

    minimum_of: Names | None = None
    maximum_of: Names | None = None

    @property
    def names(self) -> list[str]:
        return self.minimum_of or self.maximum_of or []

    @model_validator(mode="after")
    def _is_one_rule(self) -> Self:
        if bool(self.minimum_of) == bool(self.maximum_of):
            raise ValueError("give either minimum_of or maximum_of")
        if len(set(self.names)) < len(self.names):
            raise ValueError("a part is named twice")
        return self


def _number(name: str, is_minor: bool = False) -> Target:
    return Target(name, interval=interval_columns(name), is_minor=is_minor)


def named_targets(names: Iterable[str], made_of: Mapping[str, Parts]) -> tuple[Target, ...]:
    """The targets as a config gives them, and then their parts. Until there are rows, each counts as a number."""
    targets = {name: _number(name) for name in names}
    for name, parts in made_of.items():
        own = tuple(parts.names)
        targets[name] = replace(
            _number(name),
            rule="least" if parts.minimum_of else "greatest",
            parts=own,
            label_column=f"{name}_governed_by",
            labels=own,
        )
    for parts in made_of.values():
        for part in parts.names:
            if part in made_of:
                raise InputError(f"{part!r} is a part, and has parts itself; list those in its place")
            targets.setdefault(part, _number(part, is_minor=True))
    return tuple(targets.values())


def _suits_a_logarithm(values: Array) -> bool:
    """Within a narrow range, such as a level of 312.1 to 312.4 m, even a useless model has a tiny relative error."""
    if not np.all(values > 0):
        return False
    return not _ROUNDING_SHARE < np.ptp(values) / values.max() < _NARROW_SHARE


def _as_classes(name: str, cells: Array) -> Target:
    labels = tuple(sorted(set(filter(None, cells))))
    if not 1 < len(labels) <= MAX_CHOICES:
        held = f"only {labels[0]!r}" if len(labels) == 1 else f"{len(labels):,} different texts"
        raise InputError(f"the target {name!r} holds {held}; allowed: numbers, or 2 to {MAX_CHOICES} classes")
    return Target(name, "class", labels=labels, logarithmic=False)


def _with_its_absences(target: Target, classes: Sequence[Target], rows: Values) -> Target:
    """The target with the classes that best tell where it has no number."""
    is_absent = np.isnan(rows[target.name])
    candidates = []
    for other in classes:
        of_labels = [is_absent[rows[other.name] == label] for label in other.labels]
        shares = [float(own.mean()) if own.mean() > _STRAY_SHARE else 0.0 for own in of_labels]
        if any(shares):
            unexplained = sum(len(own) * own.var() for own in of_labels)
            candidates.append((unexplained, other.name, tuple(shares)))
    if not candidates:
        return target
    _, name, best_shares = min(candidates)
    return replace(target, absent_with=name, absent_shares=best_shares)


def _as_numbers(target: Target, classes: Sequence[Target], rows: Values) -> Target:
    values = rows[target.name][~np.isnan(rows[target.name])]
    if not len(values):
        raise InputError(f"no row has a number for the target {target.name!r}; check its name")
    logarithmic = _suits_a_logarithm(values)
    is_never_negative = not logarithmic and bool(np.all(values >= 0))
    typed = replace(target, logarithmic=logarithmic, is_never_negative=is_never_negative)
    return _with_its_absences(typed, classes, rows)


def _require_distinct_results(targets: Sequence[Target]) -> None:
    names = {target.name for target in targets}
    for target in targets:
        added = (target.probability_column, *target.learned) if target.rule == "class" else (target.label_column,)
        if taken := names.intersection(added):
            raise InputError(f"the model of {target.name!r} gives a column {min(taken)!r}; give yours another name")


def with_targets_as_in(rows: Values, schema: Schema) -> Schema:
    """The schema whose targets are learned as these rows show them.

    One of texts is learned as classes. One that is positive throughout is learned as a logarithm, if that suits it.
    """
    texts = [target.name for target in schema.targets if rows[target.name].dtype == object]
    classes = {name: _as_classes(name, rows[name]) for name in texts}
    for target in schema.targets:
        if parts := [part for part in target.parts if part in classes]:
            raise InputError(f"{parts[0]!r} holds classes, so it cannot be a part of {target.name!r}")
    targets = tuple(classes.get(t.name) or _as_numbers(t, list(classes.values()), rows) for t in schema.targets)
    _require_distinct_results(targets)
    return replace(schema, targets=targets)
