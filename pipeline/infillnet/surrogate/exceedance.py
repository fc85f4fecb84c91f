"""The chance that a result exceeds a value, from the errors that the model made on rows held out from it.

Those errors are stored as shares of their half widths, so they follow the scatter from row to row, and keep its skew.
The errors of one row stay together, and so the parts of a minimum keep their correlation.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.classes import probabilities_of

_ROWS_AT_ONCE = 1024
_NORMAL_POINTS = 200
_SD_OF_LOGISTIC = np.pi / 3**0.5
_LARGEST_EXPONENT = 50.0


def exceedance_column(name: str) -> str:
    return f"{name}_exceeds"


@cache
def _normal_errors(coverage: float) -> Array:
    """For a model that stores no errors."""
    from statistics import NormalDist  # which would slow the start of every `predict`

    normal = NormalDist()
    points = [normal.inv_cdf((point + 0.5) / _NORMAL_POINTS) for point in range(_NORMAL_POINTS)]
    return np.array(points) / normal.inv_cdf((1 + coverage) / 2)


def _chances_above(errors: Array, distances: Array) -> Array:
    """For each row and each error, a smooth step from 0 to 1 as the error passes the row's distance.

    The step is half as wide as Silverman's rule for a density. The errors draw together by as much as it
    spreads them.
    """
    share = 0.45 * len(errors) ** -0.2
    low, middle, high = np.percentile(errors, [16, 50, 84])
    width = max(share * (high - low) / 2, np.finfo(float).eps) / _SD_OF_LOGISTIC
    centres = middle + (errors - middle) * (1 - share**2) ** 0.5
    exponents = (distances[:, None] - centres) / width
    return 1 / (1 + np.exp(exponents.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)))


def _distances(target: Target, value: float, learned: Values, half_widths: Values) -> Array:
    """From each prediction up to the value, in half widths."""
    predicted = learned[target.name]
    if (target.logarithmic and value <= 0) or (target.is_never_negative and value < 0):
        return np.full(len(predicted), -np.inf)
    with np.errstate(all="ignore"):
        return (np.log(value / predicted) if target.logarithmic else value - predicted) / half_widths[target.name]


def _of_parts(target: Target, errors: Array, distances: Array) -> Array:
    """The chance from the errors, indexed [part, held-out row], and the distances, indexed [part, row]."""
    chances = np.empty(distances.shape[1])
    for start in range(0, len(chances), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        above = np.array([_chances_above(*part) for part in zip(errors, distances[:, rows], strict=True)])
        chances[rows] = (above.min(axis=0) if target.rule == "least" else above.max(axis=0)).mean(axis=1)
    return chances


def exceedances(
    schema: Schema, values: Mapping[str, float], learned: Values, half_widths: Values, errors: Values, coverage: float
) -> dict[str, Array]:
    """For each named target, the chance that it exceeds its value. A class that has no number counts as exceeding."""
    columns = {}
    for name, value in values.items():
        target = schema.target(name)
        parts = list(map(schema.target, target.parts)) if target.is_of_other_targets else [target]
        of_parts = np.array([errors.get(part.name, _normal_errors(coverage)) for part in parts], dtype=float)
        distances = np.array([_distances(part, value, learned, half_widths) for part in parts])
        chances = _of_parts(target, of_parts[:, np.isfinite(of_parts).all(axis=0)], distances)
        if target.absent_with:
            is_absent = np.array(target.absent_shares) @ probabilities_of(schema.target(target.absent_with), learned)
            chances = is_absent + (1 - is_absent) * chances
        columns[exceedance_column(name)] = chances
    return columns
