"""How far a score would move with other test rows. Rows that belong together are drawn together."""

import warnings

import numpy as np

from infillnet.evaluation.metrics import chief_error, percent_errors, row_errors
from infillnet.structure.schema import Target
from infillnet.support.arrays import Array, Values

_RESAMPLES = 1000
_MOST_CLUSTERS = 2000  # more units are joined at random, which leaves the scatter of a mean as it is
_ENDS_PERCENT = (2.5, 97.5)
_FEWEST_UNITS = 5
_SURE_SHARE = 0.99  # of the resamples, since several baselines are tried on several targets
_LEAST_GAIN = 0.02  # of the model's error
_ROUNDING_PERCENT = 0.01  # of a value, or of the standard deviation where errors are not relative


class Bootstrap:
    """One set of resamples of the test rows, for all scores."""

    def __init__(self, units: Array) -> None:
        """`units` has a number for each row, which those that belong together share."""
        random = np.random.default_rng(0)
        distinct, positions = np.unique(units, return_inverse=True)
        self._has_intervals = len(distinct) >= _FEWEST_UNITS
        if not self._has_intervals:  # a comparison on the same rows still tells something
            distinct = positions = np.arange(len(units))
        count = min(len(distinct), _MOST_CLUSTERS)
        self._clusters = random.permutation(len(distinct))[positions] % count
        self._draws = random.multinomial(count, np.full(count, 1 / count), _RESAMPLES).astype(float)
        self._can_compare = count >= _FEWEST_UNITS

    def _means(self, values: Array) -> Array:
        """That of each resample, without the rows that are NaN."""
        is_known = np.isfinite(values)
        sums = np.bincount(self._clusters, np.where(is_known, values, 0))
        with np.errstate(all="ignore"):
            return self._draws @ sums / (self._draws @ np.bincount(self._clusters, is_known))

    def _interval(self, resampled: Array) -> list[float] | None:
        known = resampled[np.isfinite(resampled)]
        return np.percentile(known, _ENDS_PERCENT).tolist() if self._has_intervals and len(known) else None

    def intervals(self, target: Target, predicted: Values, true: Values) -> dict[str, list[float] | None]:
        """The 95 % interval of each score that is a mean, or follows from means."""
        if target.rule == "class":
            wrong_percent = self._means(row_errors(target, predicted, true))
            return {
                chief_error(target): self._interval(wrong_percent),
                "accuracy": self._interval(1 - wrong_percent / 100),
            }
        value = true[target.name]
        errors = predicted[target.name] - value
        squares = self._means(errors**2)
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # no row may have a number
            centred = value - np.nanmean(value)
            r2 = 1 - squares / (self._means(centred**2) - self._means(centred) ** 2)
        resampled = {
            "r2": r2,
            "mape_percent": self._means(abs(percent_errors(predicted[target.name], value))),
            "mean_absolute_error": self._means(abs(errors)),
            "root_mean_square_error": np.sqrt(squares),
        }
        return {key: self._interval(own) for key, own in resampled.items()}

    def beats(self, target: Target, rival: Values, predicted: Values, true: Values) -> bool:
        """Whether a rival's error is the smaller beyond chance, and by more than rounding."""
        ours = row_errors(target, predicted, true)
        gains = ours - row_errors(target, rival, true)
        if not (self._can_compare and np.isfinite(gains).any()):
            return False
        is_relative = target.logarithmic or target.rule == "class"
        rounding = _ROUNDING_PERCENT * (1 if is_relative else np.nanstd(true[target.name]) / 100)
        is_large = np.nanmean(gains) > max(rounding, _LEAST_GAIN * np.nanmean(ours))
        return bool(is_large and np.mean(self._means(gains) > 0) >= _SURE_SHARE)
