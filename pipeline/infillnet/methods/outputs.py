"""The result columns and warnings of a method, each with the computed quantities that it needs.

An analysis computes everything. A network computes only the targets in its own schema, so an older one simply does
not show a result that was added after it was trained.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.table import objects

Rule = Callable[[FrameTable, Values], Array]
"""From the frames, and the computed quantities that the rule needs, to one cell for each row."""


class ResultColumn(NamedTuple):
    """A column that a user sees, and the rule that makes it."""

    name: str
    needs: tuple[str, ...]
    rule: Rule
    is_whole_number: bool = False

    @classmethod
    def as_computed(cls, name: str, is_whole_number: bool = False) -> "ResultColumn":
        """A column that shows the computed quantity of the same name."""
        return cls(name, (name,), lambda _, computed: computed[name], is_whole_number)


class WarningRule(NamedTuple):
    """A warning, and the rule that says which rows get it."""

    code: str
    message: str
    needs: tuple[str, ...]
    rule: Rule


def first_that_holds(cases: Mapping[str | None, Array], otherwise: str) -> Array:
    """For each row, the first text whose mask is true. All rows share these few texts."""
    return objects([*cases, otherwise])[np.select(list(cases.values()), list(range(len(cases))), default=len(cases))]


def _apply(output: ResultColumn | WarningRule, frames: FrameTable, computed: Values) -> Array | None:
    """A rule's cells, or None if a quantity is missing. It sees only what it declares, so a slip fails at once."""
    if not all(name in computed for name in output.needs):
        return None
    return output.rule(frames, {name: computed[name] for name in output.needs})


def results_of(columns: Iterable[ResultColumn], frames: FrameTable, computed: Values) -> dict[str, Array]:
    """Every column whose needs are met. Of several rules for one name, the first that can be applied counts."""
    results: dict[str, Array] = {}
    for column in columns:
        if column.name not in results and (cells := _apply(column, frames, computed)) is not None:
            results[column.name] = cells
    return results


def warnings_of(rules: Iterable[WarningRule], frames: FrameTable, computed: Values) -> list[RowWarning]:
    """Every warning whose needs are met, with the rows that get it."""
    applied = ((rule, _apply(rule, frames, computed)) for rule in rules)
    return [RowWarning(rule.code, rule.message, mask) for rule, mask in applied if mask is not None]
