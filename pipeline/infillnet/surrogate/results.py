"""From the learned targets and their half widths to all results, and to the ends of their intervals."""

import numpy as np

from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.encoding import extreme_of

_MOSTLY = 0.5


def moved(target: Target, values: Array, distances: Array) -> Array:
    """The values plus these distances, in the scale in which the target is learned."""
    return values * np.exp(distances) if target.logarithmic else values + distances


def completed(schema: Schema, learned: Values) -> dict[str, Array]:
    """These values held at 0 where they are never negative, and with the targets that follow from them."""
    results = dict(learned)
    for target in schema.targets:
        if target.is_never_negative and target.name in learned:
            results[target.name] = np.maximum(learned[target.name], 0.0)
    for target in schema.targets:
        if target.is_of_other_targets:
            parts = np.stack([results[part] for part in target.parts])
            results[target.label_column], results[target.name] = extreme_of(parts, is_least=target.rule == "least")
    return results


def _has_no_number(target: Target, results: Values) -> Array:
    """The rows whose likeliest class mostly goes without a number for this target."""
    positions = [position for position, share in enumerate(target.absent_shares) if share > _MOSTLY]
    return np.isin(results[target.absent_with], positions)


def only_known_numbers(schema: Schema, results: Values, learned: Values, in_domain: Array) -> dict[str, Array]:
    """A probability holds only in the domain, and a class that mostly has no number gets none."""
    known = dict(results)
    for target in schema.class_targets:
        for name in (target.probability_column, *target.learned):
            known[name] = np.where(in_domain, results[name], np.nan)
    for target in schema.targets:
        if target.absent_with:
            is_absent = _has_no_number(target, learned)
            known |= {
                name: np.where(is_absent, np.nan, results[name]) for name in (target.name, *(target.interval or ()))
            }
    return known


def with_labels(schema: Schema, results: Values) -> dict[str, Array]:
    """The results with the label of each governing part in the place of its position."""
    labelled = dict(results)
    for target in schema.targets:
        if target.label_column in results:
            labels = np.array(target.labels, dtype=object if isinstance(target.labels[0], str) else None)
            labelled[target.label_column] = labels[results[target.label_column]]
    return labelled


def interval_ends(schema: Schema, learned: Values, half_widths: Values) -> dict[str, Array]:
    """The columns of all intervals. `half_widths` has those of the calibrated targets."""
    targets = schema.calibrated_targets
    lows = completed(schema, {t.name: moved(t, learned[t.name], -half_widths[t.name]) for t in targets})
    highs = completed(schema, {t.name: moved(t, learned[t.name], half_widths[t.name]) for t in targets})
    ends: dict[str, Array] = {}
    for target in schema.targets:
        if target.interval:
            ends |= dict(zip(target.interval, (lows[target.name], highs[target.name]), strict=True))
    return ends
