"""Fitting Gaussian processes by their marginal likelihood (Rasmussen and Williams 2006, section 5.4.1).

scikit-learn's takes no prior on the lengths, without which many features overfit few rows. It also holds a matrix
for each feature's gradient, where one product gives them all.
"""

import math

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


def negative_log_likelihood(logs: Array, rows: Array, values: Array) -> tuple[float, Array]:
    """Its value less a constant, and its gradient by the logs of the hyperparameters."""
    kernel = Kernel.from_logs(logs)
    reach = kernel.reaches(rows, rows)
    decay = kernel.smooth * np.exp(-reach)
    smooth = (1 + reach + reach**2 / 3) * decay
    linear = kernel.linear / rows.shape[1] * (rows @ rows.T)
    factor, failed = lapack.dpotrf(smooth + linear + 1 + kernel.noise * np.eye(len(rows)), lower=True)
    if failed:
        return 1e10, np.zeros_like(logs)  # the line search then takes a shorter step
    coefficients = cho_solve((factor, True), values)
    value = values @ coefficients / 2 + np.log(np.diag(factor)).sum()

    half_of_inverse, _ = lapack.dpotri(factor, lower=True)
    inverse = half_of_inverse + np.tril(half_of_inverse, -1).T
    slopes = (inverse - np.outer(coefficients, coefficients)) / 2  # of the value, by each entry of the covariance
    by_distance = slopes * decay * (5 / 3 * (1 + reach))
    scaled = rows / kernel.lengths
    of_lengths = 2 * (by_distance.sum(axis=0) @ scaled**2 - (scaled * (by_distance @ scaled)).sum(axis=0))
    of_variances = [np.vdot(slopes, smooth), np.vdot(slopes, linear), kernel.noise * np.trace(slopes)]
    return float(value), np.append(of_variances, of_lengths)


def _most_likely_logs(rows: Array, values: Array) -> Array:
    """The lengths have a log-normal prior that grows with their number, after Hvarfner, Hellsten and Nardi (2024)."""
    count = rows.shape[1]
    usual = math.log(2 * math.sqrt(count))

    def with_prior(logs: Array) -> tuple[float, Array]:
        value, gradient = negative_log_likelihood(logs, rows, values)
        deviations = (logs[_VARIANCES:] - usual) / _LENGTH_PRIOR_SD
        value += float(deviations @ deviations) / 2
        return value, gradient + np.append(np.zeros(_VARIANCES), deviations / _LENGTH_PRIOR_SD)

    start = np.append(_START, np.full(count, usual))
    bounds = np.vstack([_VARIANCE_BOUNDS, *[_LENGTH_BOUNDS] * count])
    options = {"maxiter": _MOST_ITERATIONS, "ftol": 1e-5}
    return minimize(with_prior, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x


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


def fit_processes(features: Array, wanted: Array, seed: int) -> GaussianProcess:
    """`features` is indexed [row, feature], and `wanted` [quantity, row] with NaN where a value is not known."""
    log_kernels = []
    scales = []
    coefficients = np.full(wanted.shape, np.nan)
    for quantity, values in enumerate(wanted.astype(float)):
        is_known = np.isfinite(values)
        rows = features[is_known].astype(float)
        mean, spread = _mean_and_spread(values[is_known])
        scales.append((mean, spread))
        values = (values[is_known] - mean) / spread
        if len(values) < 2:
            log_kernels.append(np.append(_START, np.zeros(rows.shape[1])))
            continue
        some = np.random.default_rng(seed).permutation(len(rows))[:_ROWS_FOR_THE_KERNEL]
        log_kernels.append(_above_rounding(_most_likely_logs(rows[some], values[some]), len(rows)))
        kernel = Kernel.from_logs(log_kernels[-1])
        covariance = kernel.between(rows, rows) + kernel.noise * np.eye(len(rows))
        coefficients[quantity, is_known] = cho_solve(cho_factor(covariance), values)
    return GaussianProcess(features, np.array(log_kernels), coefficients, np.array(scales))
