"""Gaussian processes for what is no number with a normal error: a yes or no, and the size of an error.

The process is a hidden value behind them, and its posterior is Laplace's approximation (Rasmussen and Williams 2006,
algorithms 3.1 and 5.1). Its mean has the form of a regression's, so `GaussianProcess` stores and predicts it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, cholesky
from scipy.special import expit, log_expit

from infillnet.support.arrays import Array
from infillnet.surrogate.gaussian_process import Kernel
from infillnet.training.marginal_likelihood import Covariance, OneProcess, inverse_of, most_likely_logs

_ROWS_FOR_THE_KERNEL = 600
_MOST_NEWTON_STEPS = 50
_MOST_HALVINGS = 30
_SETTLED = 1e-6  # a gain in the log of the posterior
_TOLERANCE = 1e-4
_NO_NOISE = 1e-8
_GAMMA_SHAPE = 1.5  # that of a normal error's size is about 1.75, and most errors have longer tails


class Derivatives(NamedTuple):
    """Of each row's log likelihood, by its hidden value."""

    value: Array
    slope: Array
    curvature: Array
    """With its sign changed, so that it is positive."""
    third: Array


class Likelihood(NamedTuple):
    """How the observed values follow from the hidden ones, and what the kernel's two variances may be."""

    derivatives: Callable[[Array, Array], Derivatives]
    start: float
    ends: tuple[float, float]


def _of_yes_or_no(hidden: Array, is_yes: Array) -> Derivatives:
    chance = expit(hidden)
    curvature = chance * (1 - chance)
    return Derivatives(log_expit((2 * is_yes - 1) * hidden), is_yes - chance, curvature, curvature * (2 * chance - 1))


def _of_size(hidden: Array, sizes: Array) -> Derivatives:
    with np.errstate(over="ignore"):  # a step that went too far is halved
        curvature = _GAMMA_SHAPE * sizes * np.exp(-hidden)
    return Derivatives(-_GAMMA_SHAPE * hidden - curvature, curvature - _GAMMA_SHAPE, curvature, curvature)


YES_OR_NO = Likelihood(_of_yes_or_no, start=10.0, ends=(1e-2, 1e4))
"""The hidden value is the logit of a yes."""
SIZE = Likelihood(_of_size, start=0.2, ends=(1e-4, 10.0))
"""The hidden value is the log of the mean size."""


class Posterior:
    """The likeliest hidden values for a covariance, found by Newton's method from the coefficients `start`."""

    def __init__(self, covariance: Array, values: Array, likelihood: Likelihood, start: Array | None = None) -> None:
        self._covariance = covariance
        self._values = values
        self._likelihood = likelihood
        guesses = [np.zeros(len(values)), *([] if start is None else [start])]
        self.coefficients = max(guesses, key=self._log_density)
        for _ in range(_MOST_NEWTON_STEPS):
            self._linearise()
            if self._step() < _SETTLED:
                break
        self._linearise()

    def _log_density(self, coefficients: Array) -> float:
        hidden = self._covariance @ coefficients
        return float(self._likelihood.derivatives(hidden, self._values).value.sum() - coefficients @ hidden / 2)

    def _linearise(self) -> None:
        self._hidden = self._covariance @ self.coefficients
        self._at = self._likelihood.derivatives(self._hidden, self._values)
        self._roots = np.sqrt(self._at.curvature)
        scaled = self._covariance * np.outer(self._roots, self._roots)
        self._factor = cholesky(scaled + np.eye(len(scaled)), lower=True, check_finite=False)

    def _step(self) -> float:
        """One step of Newton's, halved until it gains. Returns the gain."""
        pull = self._at.curvature * self._hidden + self._at.slope
        solved = cho_solve((self._factor, True), self._roots * (self._covariance @ pull), check_finite=False)
        step = pull - self._roots * solved - self.coefficients
        before = self._log_density(self.coefficients)
        for _ in range(_MOST_HALVINGS):
            if (gain := self._log_density(self.coefficients + step) - before) >= 0:
                self.coefficients = self.coefficients + step
                return gain
            step /= 2
        return 0.0

    @property
    def log_evidence(self) -> float:
        return self._log_density(self.coefficients) - float(np.log(np.diag(self._factor)).sum())

    def slopes(self) -> Array:
        """Those of the log evidence by each entry of the covariance, which also moves the likeliest values."""
        precision = inverse_of(self._factor) * np.outer(self._roots, self._roots)
        explained = ((self._covariance @ precision) * self._covariance).sum(axis=1)
        by_hidden = (np.diag(self._covariance) - explained) * self._at.third / 2
        moving = np.outer(by_hidden - precision @ (self._covariance @ by_hidden), self._at.slope)
        return (np.outer(self.coefficients, self.coefficients) - precision + moving + moving.T) / 2


def fit_hidden(features: Array, values: Array, likelihood: Likelihood, seed: int) -> OneProcess:
    """The process with the likeliest hyperparameters. A value that is not known is NaN."""
    is_known = np.isfinite(values)
    if not is_known.any():
        return OneProcess.constant(features)
    rows = features[is_known].astype(float)
    known = values[is_known].astype(float)
    some = np.random.default_rng(seed).permutation(len(rows))[:_ROWS_FOR_THE_KERNEL]
    last = None

    def objective(logs: Array) -> tuple[float, Array]:
        nonlocal last
        covariance = Covariance(Kernel.from_logs(logs), rows[some])
        posterior = Posterior(covariance.matrix, known[some], likelihood, start=last)
        last = posterior.coefficients
        return -posterior.log_evidence, -covariance.gradient(posterior.slopes())

    start = np.log([likelihood.start, likelihood.start, _NO_NOISE])
    bounds = np.log([likelihood.ends, likelihood.ends, (_NO_NOISE, _NO_NOISE)])
    _, logs = most_likely_logs(objective, rows.shape[1], start, bounds, _TOLERANCE)
    coefficients = np.full(len(values), np.nan)
    coefficients[is_known] = Posterior(Covariance(Kernel.from_logs(logs), rows).matrix, known, likelihood).coefficients
    return OneProcess(logs, coefficients)
