"""The parts of a space in which a simulator failed, found by a decision tree.

A tree ignores the inputs that do not matter, and each of its leaves can be said in words. It is pruned so far that
failures which lie scattered give no leaf.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.structure.frame_table import with_largest
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.domain import Bound, Domain, FailedRegion, Quantity

_BITS_PER_SPLIT = 6  # what a split must tell of the failures, about what it takes to name its input and its value
_FAILED_SHARE = 0.5  # of a leaf's rows, above which it is left out
_MOST_LEAVES = 256
_LONGEST_REASON = 200
_NO_CHILD = -1


class _Feature(NamedTuple):
    """What the tree may split: a quantity, or whether it has one category."""

    quantity: Quantity
    values: Array
    category: int | None = None


class _Side(NamedTuple):
    """Of one split."""

    feature: _Feature
    threshold: float
    is_above: bool


def _features(rows: Values, schema: Schema, domain: Domain) -> Iterator[_Feature]:
    ratios = [bound.quantity for bound in domain.bounds if bound.quantity.per]
    for quantity in dict.fromkeys([*map(Quantity, schema.inputs), *ratios]):
        values = np.nan_to_num(quantity.of(rows).astype(float))
        if quantity.name not in schema.choices:
            yield _Feature(quantity, values)
        for category in range(len(schema.choices.get(quantity.name, ()))):
            yield _Feature(quantity, (values == category).astype(float), category)


def _leaves(tree: Any, features: list[_Feature], node: int, path: list[_Side]) -> Iterator[tuple[int, list[_Side]]]:
    """Each leaf below a node, with the splits that lead to it."""
    if tree.children_left[node] == _NO_CHILD:
        yield node, path
        return
    feature = features[tree.feature[node]]
    levels = np.unique(feature.values)
    rank = int(tree.threshold[node])
    threshold = float(levels[rank] + levels[rank + 1]) / 2
    yield from _leaves(tree, features, tree.children_left[node], [*path, _Side(feature, threshold, False)])
    yield from _leaves(tree, features, tree.children_right[node], [*path, _Side(feature, threshold, True)])


def _bound(quantity: Quantity, sides: list[_Side]) -> Bound:
    lows = [side.threshold for side in sides if side.is_above]
    highs = [side.threshold for side in sides if not side.is_above]
    return Bound(quantity, max(lows, default=None), min(highs, default=None))


def _categories(count: int, sides: list[_Side]) -> tuple[int, ...]:
    return tuple(
        category
        for category in range(count)
        if all((category == side.feature.category) == side.is_above for side in sides)
    )


def _region(path: list[_Side], failures: Array, schema: Schema) -> FailedRegion:
    """`failures` has the reason, or an empty text, of each row in the leaf."""
    bounds = []
    categories = {}
    words = []
    for quantity in dict.fromkeys(side.feature.quantity for side in path):
        sides = [side for side in path if side.feature.quantity == quantity]
        if names := schema.choices.get(quantity.name):
            categories[quantity.name] = _categories(len(names), sides)
            words.append(f"{quantity} is {' or '.join(names[at] for at in categories[quantity.name])}")
        else:
            bounds.append(_bound(quantity, sides))
            words.append(f"{quantity} is {bounds[-1].allowed}")
    reasons = Counter(filter(None, failures))
    ((commonest, _),) = reasons.most_common(1)
    message = (
        f"the simulator failed on {reasons.total():,} of {len(failures):,} rows where {' and '.join(words)}: "
        f"{commonest[:_LONGEST_REASON]}"
    )
    return FailedRegion(tuple(bounds), categories, message)


def failed_regions(rows: Values, schema: Schema, domain: Domain) -> tuple[FailedRegion, ...]:
    """From all rows of a dataset, with their column `FAILURE`."""
    from sklearn.tree import DecisionTreeClassifier

    has_failed = rows[FAILURE] != ""
    features = list(_features(with_largest(rows), schema, domain))
    # The tree works in single precision, which would lose a narrow range.
    ranks = np.column_stack([np.unique(feature.values, return_inverse=True)[1] for feature in features])
    tree = DecisionTreeClassifier(
        criterion="entropy", ccp_alpha=_BITS_PER_SPLIT / len(ranks), max_leaf_nodes=_MOST_LEAVES, random_state=0
    )
    leaf_of_row = tree.fit(ranks, has_failed).apply(ranks)
    return tuple(
        _region(path, rows[FAILURE][leaf_of_row == leaf], schema)
        for leaf, path in _leaves(tree.tree_, features, 0, [])
        if path and has_failed[leaf_of_row == leaf].mean() > _FAILED_SHARE
    )
