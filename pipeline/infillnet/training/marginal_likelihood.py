"""Fitting Gaussian processes by their marginal likelihood (Rasmussen and Williams 2006, section 5.4.1).

scikit-learn's takes no prior on the lengths, without which many features overfit few rows. It also holds a matrix
for each feature's gradient, where one product gives them all.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, lapack
from scipy.optimize import minimize

from infillnet.support.arrays import Array
from infillnet.surrogate.gaussian_process import GaussianProcess, Kernel

_ROWS_FOR_THE_KERNEL = 1000
_MOST_ITERATIONS = 80
# The hyperparameters are logs: of the smooth, the linear and the noise variance, and then of each feature's length.
_VARIANCES = 3
_START = np.log([1.0, 0.3, 0.02])
_VARIANCE_BOUNDS = np.log([(1e-3, 1e4), (1e-4, 1e3), (1e-10, 2.0)])
_LENGTH_BOUNDS = np.log([(0.03, 3e3)])
_LENGTH_PRIOR_SD = 1.5
_EXACT_BELOW = 1e-6  # the variance of the noise, below which the squared exponential is tried too
_CLOSE_BELOW = -3.0  # the negative log likelihood of a row; with many features, rough results need no noise either
_CLEAR_GAIN = 0.1  # of the log likelihood, for each row. On rough results it may be a little likelier, and yet err more

Objective = Callable[[Array], tuple[float, Array]]
"""From the logs of the hyperparameters to a negative log likelihood and its gradient."""


class OneProcess(NamedTuple):
    """What a `GaussianProcess` holds of one quantity."""

    log_kernel: Array
    coefficients: Array
    scale: tuple[float, float] = (0.0, 1.0)
    is_analytic: float = 0.0

    @classmethod
    def constant(cls, features: Array, scale: tuple[float, float] = (0.0, 1.0)) -> "OneProcess":
        """One that has learned from no row."""
        return cls(np.append(_START, np.zeros(features.shape[1])), np.full(len(features), np.nan), scale)


def joined(features: Array, processes: list[OneProcess]) -> GaussianProcess:
    return GaussianProcess(features, *map(np.array, zip(*processes, strict=True)))


class Covariance:
    """That of some rows, with the terms that its gradient needs again."""

    def __init__(self, kernel: Kernel, rows: Array) -> None:
        self._kernel = kernel
        self._rows = rows
        self._reach = kernel.reaches(rows, rows)
        self._smooth = kernel.smooth * kernel.correlations(self._reach)
        self._linear = kernel.linear / rows.shape[1] * (rows @ rows.T)
        self.matrix = self._smooth + self._linear + 1 + kernel.noise * np.eye(len(rows))

    def gradient(self, slopes: Array) -> Array:
        """That of a value by the hyperparameters, from its symmetric slopes by each entry of the matrix."""
        by_distance = slopes * self._smooth
        if not self._kernel.is_analytic:
            by_distance *= 5 * (1 + self._reach) / (3 + 3 * self._reach + self._reach**2)
        scaled = self._rows / self._kernel.lengths
        of_lengths = 2 * (by_distance.sum(axis=0) @ scaled**2 - (scaled * (by_distance @ scaled)).sum(axis=0))
        of_noise = self._kernel.noise * np.trace(slopes)
        return np.append([np.vdot(slopes, self._smooth), np.vdot(slopes, self._linear), of_noise], of_lengths)


def inverse_of(factor: Array) -> Array:
    """That of the matrix with this lower Cholesky factor, whose upper half must be zero."""
    half, _ = lapack.dpotri(factor, lower=True)
    return half + np.tril(half, -1).T


def negative_log_likelihood(logs: Array, rows: Array, values: Array, is_analytic: bool = False) -> tuple[float, Array]:
    """Its value less a constant, and its gradient by the logs of the hyperparameters."""
    covariance = Covariance(Kernel.from_logs(logs, is_analytic), rows)
    factor, failed = lapack.dpotrf(covariance.matrix, lower=True)
    if failed:
        return 1e10, np.zeros_like(logs)  # the line search then takes a shorter step
    coefficients = cho_solve((factor, True), values)
    value = values @ coefficients / 2 + np.log(np.diag(factor)).sum()
    return float(value), covariance.gradient((inverse_of(factor) - np.outer(coefficients, coefficients)) / 2)


def most_likely_logs(
    objective: Objective, count: int, start: Array, bounds: Array, tolerance: float = 1e-5
) -> tuple[float, Array]:
    """The least value with the prior, and its logs. `start` and `bounds` are those of the three variances.

    The lengths have a log-normal prior that grows with their number, after Hvarfner, Hellsten and Nardi (2024).
    """
    usual = math.log(2 * math.sqrt(count))

    def with_prior(logs: Array) -> tuple[float, Array]:
        value, gradient = objective(logs)
        deviations = (logs[_VARIANCES:] - usual) / _LENGTH_PRIOR_SD
        value += float(deviations @ deviations) / 2
        return value, gradient + np.append(np.zeros(_VARIANCES), deviations / _LENGTH_PRIOR_SD)

    start = np.append(start, np.full(count, usual))
    bounds = np.vstack([bounds, *[_LENGTH_BOUNDS] * count])
    options = {"maxiter": _MOST_ITERATIONS, "ftol": tolerance}
    found = minimize(with_prior, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return found.fun, found.x


def _above_rounding(logs: Array, rows: int) -> Array:
    """The same with so much noise that the covariance of this many rows can be factorised on any machine."""
    kernel = Kernel.from_logs(logs)
    rounding = 10 * rows * np.finfo(float).eps * (kernel.smooth + kernel.linear + 1)
    return np.concatenate([logs[:2], [math.log(max(kernel.noise, rounding))], logs[_VARIANCES:]])


def _mean_and_spread(values: Array) -> tuple[float, float]:
    """What standardises these values, even if they are all alike or none."""
    if not len(values):
        return 0.0, 1.0
    spread = values.std()
    return values.mean(), spread if spread else 1.0


def _likeliest_kernel(rows: Array, values: Array, is_analytic: bool | None) -> tuple[Array, bool]:
    def fitted(kind: bool) -> tuple[float, Array]:
        objective = partial(negative_log_likelihood, rows=rows, values=values, is_analytic=kind)
        return most_likely_logs(objective, rows.shape[1], _START, _VARIANCE_BOUNDS)

    value, logs = fitted(bool(is_analytic))
    is_exact = Kernel.from_logs(logs).noise < _EXACT_BELOW and value < _CLOSE_BELOW * len(rows)
    if is_analytic is None and is_exact:
        other_value, other_logs = fitted(True)
        if other_value < value - _CLEAR_GAIN * len(rows):
            return other_logs, True
    return logs, bool(is_analytic)


def fit_regression(features: Array, values: Array, seed: int, is_analytic: bool | None = None) -> OneProcess:
    """`features` is indexed [row, feature]. A value that is not known is NaN. By default it chooses its kernel."""
    is_known = np.isfinite(values)
    rows = features[is_known].astype(float)
    known = values[is_known].astype(float)
    mean, spread = _mean_and_spread(known)
    if len(known) < 2:
        return OneProcess.constant(features, (mean, spread))
    known = (known - mean) / spread
    some = np.random.default_rng(seed).permutation(len(rows))[:_ROWS_FOR_THE_KERNEL]
    logs, is_analytic = _likeliest_kernel(rows[some], known[some], is_analytic)
    logs = _above_rounding(logs, len(rows))
    kernel = Kernel.from_logs(logs, is_analytic)
    coefficients = np.full(len(values), np.nan)
    coefficients[is_known] = cho_solve(cho_factor(kernel.between(rows, rows) + kernel.noise * np.eye(len(rows))), known)
    return OneProcess(logs, coefficients, (mean, spread), float(is_analytic))
