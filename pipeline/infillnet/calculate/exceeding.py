"""The values whose exceeding a user asks about."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError, not_one_of
from infillnet.surrogate.exceedance import exceedance_column
from infillnet.surrogate.model import Surrogate


def results_with_a_chance(method: Method, model: Surrogate) -> list[str]:
    """Those that have an interval, and that every row has unless its class says otherwise."""
    schema = model.schema
    shown = {column.name for column in method.result_columns}
    parts = {part for target in schema.targets if target.is_of_other_targets for part in target.parts}
    targets = [target for target in schema.targets_with_intervals if not target.is_minor or target.name in parts]
    return [target.name for target in targets if target.name in shown and model.calibration.quantiles]


def checked_values(exceeds: Any, method: Method, model: Surrogate) -> dict[str, float]:
    if not isinstance(exceeds, Mapping):
        raise InputError(f"exceeds is {exceeds!r}; allowed: a mapping from results to values")
    allowed = results_with_a_chance(method, model)
    for name, value in exceeds.items():
        if name not in allowed:
            raise InputError(
                not_one_of("a result in exceeds", name, allowed or ["none, since no result has an interval"])
            )
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"exceeds has {value!r} for {name}; allowed: a finite number")
    return {name: float(value) for name, value in exceeds.items()}


def of_analyses(exceeds: Mapping[str, float], results: Values, has_failed: Array, method: Method) -> dict[str, Array]:
    """An analysis leaves no doubt, so its chance is 0 or 1. One run of a noisy simulator gives none."""
    chances = {}
    for name, value in exceeds.items():
        if_absent = 1.0 if method.schema.target(name).absent_with else np.nan
        certain = np.where(np.isnan(results[name]), if_absent, results[name] > value)
        chances[exceedance_column(name)] = np.where(has_failed | method.is_noisy, np.nan, certain)
    return chances
