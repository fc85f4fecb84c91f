"""How far predictions are from the method's results."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.text import figure_text
from infillnet.surrogate.domain import Domain
from infillnet.surrogate.model import GAUSSIAN_PROCESS, NETWORK, Surrogate
from infillnet.surrogate.places import KINDS, continuous_bounds, kind_of, share_at_edges

FORMAT_VERSION = 1
CORNER_SHARE = 0.4  # of a row's inputs lie at an edge of their range, where the row is in a corner
MODE_CHANGE_SHARE = 0.02  # the two weakest modes lie this close, where a row is near a change of mode
_LEARNERS = {NETWORK: "network", GAUSSIAN_PROCESS: "Gaussian process"}


def percent_errors(predicted: Array, true: Array) -> Array:
    """With their signs; NaN where the true value is 0."""
    with np.errstate(all="ignore"):
        return np.where(true != 0, 100 * (predicted - true) / abs(true), np.nan)


def _number(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def _mean(values: Array) -> float | None:
    return _number(values.mean()) if len(values) else None


def target_metrics(target: Target, predicted: Values, true: Values) -> dict[str, Any]:
    """The errors in one target. A figure that does not exist, such as the coverage of no interval, is None."""
    known = np.isfinite(true[target.name])
    estimate = predicted[target.name][known]
    value = true[target.name][known]
    if target.rule == "storey":
        return {"accuracy": _mean(estimate == value)}
    errors = abs(percent_errors(estimate, value))
    errors = errors[value != 0] if np.any(value != 0) else np.array([np.nan])
    has_spread = len(value) > 1 and value.var() > 0
    metrics = {
        "r2": _number(1 - np.mean((estimate - value) ** 2) / value.var()) if has_spread else None,
        "mape_percent": _mean(errors),
        "median_percent": _number(np.percentile(errors, 50)),
        "p95_percent": _number(np.percentile(errors, 95)),
        "p99_percent": _number(np.percentile(errors, 99)),
        "max_percent": _number(errors.max()),
        "mean_absolute_error": _mean(abs(estimate - value)),
        "coverage": None,
    }
    if target.interval and target.interval[0] in predicted:
        low = predicted[target.interval[0]][known]
        high = predicted[target.interval[1]][known]
        is_covered = (low <= value) & (value <= high)
        metrics["coverage"] = _mean(is_covered[np.isfinite(low)])
    if target.threshold is not None and len(value):
        if not target.logarithmic:  # relative errors mean nothing where only a change of sign is of interest
            metrics = {"r2": metrics["r2"]}
        metrics["same_side_of_threshold"] = _mean((estimate > target.threshold) == (value > target.threshold))
    return metrics


def all_metrics(schema: Schema, predicted: Values, true: Values) -> dict[str, dict[str, Any]]:
    """The metrics of each target and each label that both sides have."""
    metrics = {}
    for target in schema.targets:
        if target.name in predicted and target.name in true:
            metrics[target.name] = target_metrics(target, predicted, true)
        if target.label_column in predicted and target.label_column in true:
            is_right = predicted[target.label_column] == true[target.label_column]
            metrics[target.label_column] = {"accuracy": _mean(is_right)}
    return metrics


def places_of(domain: Domain, frames: FrameTable) -> dict[str, Array]:
    """Masks of the rows that are scored apart: at an edge or in a corner of the domain, and each kind of structure."""
    share = share_at_edges(continuous_bounds(domain, frames), frames)
    places = {"edges": share > 0, "corners": share >= CORNER_SHARE}
    if domain.takes_irregular:
        kinds = kind_of(frames)
        places |= {name: kinds == position for position, name in enumerate(KINDS)}
    return places


@dataclass(frozen=True)
class Evaluation:
    """A model's predictions, and those of its baselines, on rows that none of them learned from."""

    model: Surrogate
    true: Values
    baselines: dict[str, Values] = field(default_factory=dict)

    @cached_property
    def predicted(self) -> Values:
        estimates, intervals, _ = self.model.predict(frames_in(self.true))
        return estimates | intervals

    def _hard_places(self) -> dict[str, Any]:
        """The metrics on the rows where a network is most likely to be wrong."""
        schema = self.model.schema
        places = places_of(self.model.domain, frames_in(self.true))
        for target in schema.targets:
            if target.rule == "minimum" and len(target.parts) > 1 and all(part in self.true for part in target.parts):
                first, second = np.sort([self.true[part] for part in target.parts], axis=0)[:2]
                places["near_mode_change"] = second < (1 + MODE_CHANGE_SHARE) * first
        return {
            name: {"rows": int(rows.sum()), **all_metrics(schema, take(self.predicted, rows), take(self.true, rows))}
            for name, rows in places.items()
            if rows.any()
        }

    def metrics(self) -> dict[str, Any]:
        """The core of `metrics.json`."""
        schema = self.model.schema
        return {
            "format_version": FORMAT_VERSION,
            "method": self.model.about["method"],
            "learner": {"chosen": self.model.learner},
            "rows": {"test": length_of(self.true), "test_in_domain": int(self.predicted["in_domain"].sum())},
            "test": all_metrics(schema, self.predicted, self.true),
            "hard_places": self._hard_places(),
            "baselines": {name: all_metrics(schema, rows, self.true) for name, rows in self.baselines.items()},
        }


def learner_in_words(metrics: dict[str, Any]) -> str:
    return _LEARNERS[metrics.get("learner", {}).get("chosen", NETWORK)]


def sentence_on_learner(metrics: dict[str, Any]) -> str:
    """Which learner won and by how much; empty if there was no choice."""
    choice = metrics.get("learner", {})
    if "scores" not in choice:
        return ""
    winner = choice["chosen"]
    scores = choice["scores"]
    (loser,) = scores.keys() - {winner}
    if choice["by_folds"]:
        comparison = f"Cross-validation on {choice['rows']:,} rows"
    else:
        comparison = f"A comparison on {choice['rows']:,} validation rows"
    return (
        f"{comparison} chose the {_LEARNERS[winner]} over the {_LEARNERS[loser]}, with a score of "
        f"{figure_text(scores[winner])} against {figure_text(scores[loser])}. "
        "The score is the mean error, relative or in standard deviations."
    )


def baselines_that_win(schema: Schema, metrics: dict[str, Any]) -> list[str]:
    """A sentence for each baseline that beats the model on a target."""
    sentences = []
    for name, scores in metrics.get("baselines", {}).items():
        for target in schema.targets:
            key = "mape_percent" if target.logarithmic else "mean_absolute_error"
            theirs = scores.get(target.name, {}).get(key)
            ours = metrics["test"].get(target.name, {}).get(key)
            if theirs is not None and ours is not None and theirs < ours:
                unit = " %" if target.logarithmic else ""
                sentences.append(
                    f"The simple baseline '{name}' beats the {learner_in_words(metrics)} on {target.name}: "
                    f"its mean error is {theirs:.3g}{unit} against {ours:.3g}{unit}."
                )
    return sentences
