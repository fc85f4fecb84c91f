"""How far predictions are from the method's results."""

from typing import Any

import numpy as np

from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.classes import is_of_class, probabilities_of

FORMAT_VERSION = 1
RAW_INPUTS = "raw_inputs"
"""The baseline that is the model's own kind of learner without its features."""
_LEAST_PROBABILITY = 1e-6


def percent_errors(predicted: Array, true: Array) -> Array:
    """With their signs; NaN where the true value is 0."""
    with np.errstate(all="ignore"):
        return np.where(true != 0, 100 * (predicted - true) / abs(true), np.nan)


def _number(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def _mean(values: Array) -> float | None:
    return _number(values.mean()) if len(values) else None


def chief_error(target: Target) -> str:
    """The key of the score by which models are compared on this target."""
    if target.rule == "class":
        return "wrong_percent"
    return "mape_percent" if target.logarithmic else "mean_absolute_error"


def signed_errors(target: Target, predicted: Values, true: Values) -> Array:
    """Of a number: in percent if it is learned as a logarithm, and otherwise in its own unit."""
    estimate = predicted[target.name]
    value = true[target.name]
    return percent_errors(estimate, value) if target.logarithmic else estimate - value


def row_errors(target: Target, predicted: Values, true: Values) -> Array:
    """For each row, what `chief_error` is the mean of; NaN where the true value is not known."""
    if target.rule != "class":
        return abs(signed_errors(target, predicted, true))
    return np.where(np.isnan(true[target.name]), np.nan, 100.0 * (predicted[target.name] != true[target.name]))


def half_widths(target: Target, predicted: Values) -> Array:
    """Half of each interval, in the unit of `row_errors`."""
    assert target.interval
    low, high = (predicted[name] for name in target.interval)
    return 100 * (high - low) / (2 * predicted[target.name]) if target.logarithmic else (high - low) / 2


def r2_of(estimate: Array, value: Array) -> float | None:
    has_spread = len(value) > 1 and value.var() > 0
    return _number(1 - np.mean((estimate - value) ** 2) / value.var()) if has_spread else None


def _class_metrics(target: Target, predicted: Values, true: Values) -> dict[str, Any]:
    known = np.isfinite(true[target.name])
    classes = true[target.name][known].astype(int)
    chosen = predicted[target.name][known].astype(int)
    probabilities = probabilities_of(target, predicted)[:, known]
    is_true = is_of_class(target, classes)
    confusion = np.zeros((len(target.labels),) * 2, dtype=int)
    np.add.at(confusion, (classes, chosen), 1)
    return {
        "accuracy": _mean(chosen == classes),
        "wrong_percent": _mean(100.0 * (chosen != classes)),
        "mean_probability": _mean(probabilities.max(axis=0)),
        "brier_score": _mean(((probabilities - is_true) ** 2).sum(axis=0)),
        "log_loss": _mean(-np.log(np.maximum(probabilities[is_true], _LEAST_PROBABILITY))),
        "classes": list(target.labels),
        "confusion_matrix": confusion.tolist(),  # a row for each true class
    }


def target_metrics(target: Target, predicted: Values, true: Values) -> dict[str, Any]:
    """The errors in one target. A figure that does not exist, such as the coverage of no interval, is None."""
    if target.rule == "class":
        return _class_metrics(target, predicted, true)
    known = np.isfinite(true[target.name])
    estimate = predicted[target.name][known]
    value = true[target.name][known]
    if target.rule == "storey":
        return {"accuracy": _mean(estimate == value)}
    errors = abs(percent_errors(estimate, value))
    errors = errors[value != 0] if np.any(value != 0) else np.array([np.nan])
    metrics = {
        "r2": r2_of(estimate, value),
        "mape_percent": _mean(errors),
        "median_percent": _number(np.percentile(errors, 50)),
        "p95_percent": _number(np.percentile(errors, 95)),
        "p99_percent": _number(np.percentile(errors, 99)),
        "max_percent": _number(errors.max()),
        "mean_absolute_error": _mean(abs(estimate - value)),
        "root_mean_square_error": _number(np.mean((estimate - value) ** 2) ** 0.5) if len(value) else None,
        "coverage": None,
    }
    if target.interval and target.interval[0] in predicted:
        low = predicted[target.interval[0]][known]
        high = predicted[target.interval[1]][known]
        is_covered = (low <= value) & (value <= high)
        metrics["coverage"] = _mean(is_covered[np.isfinite(low)])
        if np.isfinite(low).any():
            key = "median_half_width_percent" if target.logarithmic else "median_half_width"
            metrics[key] = _number(np.nanmedian(half_widths(target, predicted)[known]))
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
        elif target.is_of_other_targets and target.label_column in predicted:
            governs = [predicted[target.label_column] == part for part in target.parts]
            is_right = np.select(governs, [true[part] for part in target.parts]) == true[target.name]
            metrics[target.label_column] = {"accuracy": _mean(is_right[np.isfinite(true[target.name])])}
    return metrics
