"""How far predictions are from the method's results."""

from typing import Any

import numpy as np

from infillnet.support.arrays import Array, Values, take
from infillnet.support.text import figure_text
from infillnet.surrogate.domain import Domain
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK
from infillnet.surrogate.places import KINDS, continuous_bounds, kind_of, share_at_edges
from infillnet.tables.schema import Schema, Target

FORMAT_VERSION = 1
CORNER_SHARE = 0.4
MODE_CHANGE_SHARE = 0.02
_LEARNERS = {NETWORK: "network", GAUSSIAN_PROCESS: "Gaussian process"}


def percent_errors(predicted: Array, true: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.where(true != 0, 100 * (predicted - true) / abs(true), np.nan)


def _number(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def target_metrics(target: Target, predicted: Values, true: Values) -> dict[str, Any]:
    """The errors in one target. A figure that does not exist, such as the coverage of no interval, is None."""
    known = np.isfinite(true[target.name])
    estimate, value = predicted[target.name][known], true[target.name][known]
    if target.rule == "storey":
        return {"accuracy": float(np.mean(estimate == value)) if len(value) else None}
    errors = abs(percent_errors(estimate, value))
    errors = errors[value != 0] if np.any(value != 0) else np.array([np.nan])
    has_spread = len(value) > 1 and value.var() > 0
    metrics = {
        "r2": _number(1 - np.mean((estimate - value) ** 2) / value.var()) if has_spread else None,
        "mape_percent": _number(errors.mean()),
        **{
            f"{name}_percent": _number(np.percentile(errors, q))
            for name, q in (("median", 50), ("p95", 95), ("p99", 99))
        },
        "max_percent": _number(errors.max()),
        "mean_absolute_error": _number(np.mean(abs(estimate - value))) if len(value) else None,
        "coverage": None,
    }
    if target.interval and target.interval[0] in predicted:
        low, high = (predicted[name][known] for name in target.interval)
        if (given := np.isfinite(low)).any():
            metrics["coverage"] = float(np.mean(((low <= value) & (value <= high))[given]))
    if target.threshold is not None and len(value):
        same_side = float(np.mean((estimate > target.threshold) == (value > target.threshold)))
        # Relative errors mean nothing for a quantity that is only of interest where it changes sign.
        return (metrics if target.logarithmic else {"r2": metrics["r2"]}) | {"same_side_of_threshold": same_side}
    return metrics


def all_metrics(schema: Schema, predicted: Values, true: Values) -> dict[str, dict[str, Any]]:
    metrics = {}
    for target in schema.targets:
        if target.name in predicted and target.name in true:
            metrics[target.name] = target_metrics(target, predicted, true)
        if target.label_column in predicted and target.label_column in true:
            right = predicted[target.label_column] == true[target.label_column]
            metrics[target.label_column] = {"accuracy": float(np.mean(right))}
    return metrics


def places_of(domain: Domain, rows: Values) -> dict[str, Array]:
    """Masks of the rows that are scored apart: at an edge or in a corner of the domain, and each kind of structure."""
    share = share_at_edges(continuous_bounds(domain, rows), rows)
    places = {"edges": share > 0, "corners": share >= CORNER_SHARE}
    if domain.takes_irregular:
        kinds = kind_of(rows)
        places |= {name: kinds == position for position, name in enumerate(KINDS)}
    return places


def hard_places(schema: Schema, domain: Domain, predicted: Values, true: Values) -> dict[str, Any]:
    """The metrics on the rows where a network is most likely to be wrong."""
    places = places_of(domain, true)
    for target in schema.targets:
        if target.rule == "minimum" and len(target.parts) > 1 and all(part in true for part in target.parts):
            first, second = np.sort([true[part] for part in target.parts], axis=0)[:2]
            places["near_mode_change"] = second < (1 + MODE_CHANGE_SHARE) * first
    return {
        name: {"rows": int(rows.sum()), **all_metrics(schema, take(predicted, rows), take(true, rows))}
        for name, rows in places.items()
        if rows.any()
    }


def learner_in_words(metrics: dict[str, Any]) -> str:
    return _LEARNERS[metrics.get("learner", {}).get("chosen", NETWORK)]


def sentence_on_learner(metrics: dict[str, Any]) -> str:
    """Which learner won and by how much; empty if there was no choice."""
    choice = metrics.get("learner", {})
    if "scores" not in choice:
        return ""
    (loser,) = choice["scores"].keys() - {choice["chosen"]}
    ours, theirs = (figure_text(choice["scores"][name]) for name in (choice["chosen"], loser))
    where = "Cross-validation on {:,} rows" if choice["by_folds"] else "A comparison on {:,} validation rows"
    return (
        f"{where.format(choice['rows'])} chose the {_LEARNERS[choice['chosen']]} over the {_LEARNERS[loser]}, with a "
        f"score of {ours} against {theirs}. The score is the mean error, relative or in standard deviations."
    )


def baselines_that_win(schema: Schema, metrics: dict[str, Any]) -> list[str]:
    """A sentence for each baseline that beats the model on a target."""
    sentences = []
    for name, scores in metrics.get("baselines", {}).items():
        for target in schema.targets:
            key = "mape_percent" if target.logarithmic else "mean_absolute_error"
            theirs, ours = scores.get(target.name, {}).get(key), metrics["test"].get(target.name, {}).get(key)
            if theirs is not None and ours is not None and theirs < ours:
                unit = " %" if target.logarithmic else ""
                sentences.append(
                    f"The simple baseline '{name}' beats the {learner_in_words(metrics)} on {target.name}: "
                    f"its mean error is {theirs:.3g}{unit} against {ours:.3g}{unit}."
                )
    return sentences
