"""Gaussian processes, one for each learned quantity, and their predictions in NumPy.

The covariance of two rows is a Matern 5/2 term with a length for each feature, plus a linear term and a constant.
For exact and very smooth results, a squared exponential takes the place of the Matern term.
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
    is_analytic: bool = False
    """Whether it is the squared exponential."""

    @classmethod
    def from_logs(cls, logs: Array, is_analytic: bool = False) -> "Kernel":
        """From the logs of the three variances, followed by those of the lengths."""
        values = np.exp(logs)
        return cls(values[0], values[1], values[2], values[3:], is_analytic)

    def reaches(self, first: Array, second: Array) -> Array:
        """sqrt(5) times the scaled distance between each two rows. Rows are indexed [row, feature]."""
        first = first / self.lengths
        second = second / self.lengths
        squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
        return np.sqrt(5 * np.maximum(squares, 0))

    def correlations(self, reach: Array) -> Array:
        return np.exp(-(reach**2) / 10) if self.is_analytic else (1 + reach + reach**2 / 3) * np.exp(-reach)

    def between(self, first: Array, second: Array) -> Array:
        """The covariance of each two rows, without the noise."""
        smooth = self.smooth * self.correlations(self.reaches(first, second))
        return smooth + self.linear * (first @ second.T) / len(self.lengths) + 1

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
    are_analytic: Array | None = None
    """For each quantity, 1 if its kernel is the squared exponential. None if none is."""

    @property
    def weights(self) -> tuple[Array, ...]:
        arrays = (self.features, self.log_kernels, self.coefficients, self.scales, self.are_analytic)
        return tuple(array for array in arrays if array is not None)

    @cached_property
    def kernels(self) -> list[Kernel]:
        flags = np.zeros(len(self.log_kernels)) if self.are_analytic is None else self.are_analytic
        return [Kernel.from_logs(logs, bool(flag)) for logs, flag in zip(self.log_kernels, flags, strict=True)]

    @cached_property
    def _whiteners(self) -> dict[int, Array]:
        return {}

    def _whitener(self, quantity: int, known: Array) -> Array:
        """The inverse Cholesky factor of the training rows' covariance. It is too large to store, and quick to make."""
        if quantity not in self._whiteners:
            kernel = self.kernels[quantity]
            covariance = kernel.between(known, known) + kernel.noise * np.eye(len(known))
            self._whiteners[quantity] = np.linalg.inv(np.linalg.cholesky(covariance))
        return self._whiteners[quantity]

    def _of_quantity(self, quantity: int, rows: Array, with_deviation: bool) -> tuple[Array, Array]:
        """Its mean, and the log of its standard deviation or else 0, both as standardised."""
        kernel = self.kernels[quantity]
        is_known = ~np.isnan(self.coefficients[quantity])
        known = self.features[is_known].astype(float)
        zeros = np.zeros_like(rows[:, 0])
        if not is_known.any():
            return zeros, zeros
        covariances = kernel.between(known, rows)
        means = self.coefficients[quantity, is_known] @ covariances
        if not with_deviation:
            return means, zeros
        explained = ((self._whitener(quantity, known) @ covariances) ** 2).sum(axis=0)
        return means, np.log(np.maximum(kernel.variances(rows) - explained, kernel.noise)) / 2

    def at_once(self, features: Array, head: Array | None = None) -> Array:
        """As `forward`, with memory for the covariance of every row with every training row."""
        rows = features.T.astype(float)
        needed = [head is not None and head[:, quantity].any() for quantity in range(len(self.kernels))]
        of_quantities = [self._of_quantity(quantity, rows, bool(own)) for quantity, own in enumerate(needed)]
        means, log_deviations = (np.stack(own) for own in zip(*of_quantities, strict=True))
        centres, spreads = np.hsplit(self.scales, 2)
        means = centres + spreads * means
        return means if head is None else np.concatenate([means, head @ (log_deviations + np.log(spreads))])

    def forward(self, features: Array, head: Array | None = None) -> Array:
        """The mean of each quantity, by rows. `head` adds linear outputs on the logs of their standard deviations."""
        starts = range(0, max(features.shape[1], 1), _ROWS_AT_ONCE)
        return np.hstack([self.at_once(features[:, start : start + _ROWS_AT_ONCE], head) for start in starts])
