"""Gaussian processes, one for each learned quantity, and their predictions in NumPy.

The covariance of two rows is a Matern 5/2 term with a length for each feature, plus a linear term and a constant.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array

_ROWS_AT_ONCE = 512


class Kernel(NamedTuple):
    """The hyperparameters of one process. The three variances are those of a standardised quantity."""

    smooth: float
    linear: float
    noise: float
    lengths: Array

    @classmethod
    def from_logs(cls, logs: Array) -> "Kernel":
        """From the logs of the three variances, followed by those of the lengths."""
        values = np.exp(logs)
        return cls(values[0], values[1], values[2], values[3:])

    def reaches(self, first: Array, second: Array) -> Array:
        """sqrt(5) times the scaled distance between each two rows. Rows are indexed [row, feature]."""
        first = first / self.lengths
        second = second / self.lengths
        squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
        return np.sqrt(5 * np.maximum(squares, 0))

    def between(self, first: Array, second: Array) -> Array:
        """The covariance of each two rows, without the noise."""
        reach = self.reaches(first, second)
        matern = (1 + reach + reach**2 / 3) * np.exp(-reach)
        return self.smooth * matern + self.linear * (first @ second.T) / first.shape[1] + 1

    def variances(self, rows: Array) -> Array:
        """The variance of each row, with the noise."""
        return self.smooth + self.linear * (rows**2).mean(axis=1) + 1 + self.noise


@dataclass(frozen=True)
class GaussianProcess:
    """Stands in the place of a network, and has its `weights` and its `forward`."""

    features: Array
    """Those of the training rows, indexed [row, feature]."""
    log_kernels: Array
    """For each quantity, what `Kernel.from_logs` takes."""
    coefficients: Array
    """Indexed [quantity, training row]. NaN where a row's value was not known."""
    scales: Array
    """For each quantity, the mean and the spread with which it was standardised."""

    @property
    def weights(self) -> tuple[Array, ...]:
        return self.features, self.log_kernels, self.coefficients, self.scales

    @cached_property
    def _whiteners(self) -> dict[int, Array]:
        return {}

    def _whitener(self, quantity: int, kernel: Kernel, known: Array) -> Array:
        """The inverse Cholesky factor of the training rows' covariance. It is too large to store, and quick to make."""
        if quantity not in self._whiteners:
            covariance = kernel.between(known, known) + kernel.noise * np.eye(len(known))
            self._whiteners[quantity] = np.linalg.inv(np.linalg.cholesky(covariance))
        return self._whiteners[quantity]

    def forward(self, features: Array, head: Array | None = None) -> Array:
        """The mean of each quantity, by rows. `head` adds linear outputs on the logs of their standard deviations."""
        rows = features.T.astype(float)
        means = np.zeros((len(self.log_kernels), len(rows)))
        log_deviations = np.zeros_like(means)
        for quantity, (logs, coefficients) in enumerate(zip(self.log_kernels, self.coefficients, strict=True)):
            kernel = Kernel.from_logs(logs)
            is_known = ~np.isnan(coefficients)
            known = self.features[is_known].astype(float)
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                part = slice(start, start + _ROWS_AT_ONCE)
                covariances = kernel.between(known, rows[part])
                means[quantity, part] = coefficients[is_known] @ covariances
                if head is not None and head[:, quantity].any():
                    explained = ((self._whitener(quantity, kernel, known) @ covariances) ** 2).sum(axis=0)
                    variances = np.maximum(kernel.variances(rows[part]) - explained, kernel.noise)
                    log_deviations[quantity, part] = np.log(variances) / 2
        centres, spreads = np.hsplit(self.scales, 2)
        means = centres + spreads * means
        return means if head is None else np.vstack([means, head @ (log_deviations + np.log(spreads))])
