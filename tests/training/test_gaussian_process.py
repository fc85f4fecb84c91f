"""Our Gaussian process against scikit-learn's, with the same kernel."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern, WhiteKernel

from infillnet.surrogate.gaussian_process import Kernel
from infillnet.training.marginal_likelihood import fit_regression, joined, negative_log_likelihood


def noisy_rows(seed, count=40):
    random = np.random.default_rng(seed)
    rows = random.normal(size=(count, 3))
    return rows, np.sin(rows[:, 0]) + rows[:, 1] ** 2 + random.normal(0, 0.1, count)


def peer(logs, rows, values):
    ours = Kernel.from_logs(logs)
    kernel = ours.smooth * Matern(ours.lengths, nu=2.5) + ours.linear / rows.shape[1] * DotProduct(1e-12)
    kernel += ConstantKernel(1) + WhiteKernel(ours.noise)
    return GaussianProcessRegressor(kernel, optimizer=None, alpha=0).fit(rows, values)


@pytest.mark.parametrize("seed", range(5))
def test_the_likelihood_and_its_gradient(seed):
    rows, values = noisy_rows(seed)
    logs = np.random.default_rng(seed).normal(0, 1, 6)

    def theirs(logs):
        return -peer(logs, rows, values).log_marginal_likelihood_value_ - len(rows) / 2 * np.log(2 * np.pi)

    value, gradient = negative_log_likelihood(logs, rows, values)
    assert value == pytest.approx(theirs(logs), rel=1e-8)
    assert gradient == pytest.approx(approx_fprime(logs, theirs, 1e-6), rel=1e-3, abs=1e-3)


def test_the_mean_and_the_deviation_where_some_values_are_not_known():
    rows, values = noisy_rows(1)
    fresh, _ = noisy_rows(2)
    process = joined(rows, [fit_regression(rows, np.where(np.arange(40) < 5, np.nan, values), seed=1)])
    rows = rows[5:]
    values = values[5:]
    fitted = peer(process.log_kernels[0], rows, (values - values.mean()) / values.std())
    mean, deviation = fitted.predict(fresh, return_std=True)
    ours = process.forward(fresh.T, head=np.ones((1, 1)))
    assert ours[0] == pytest.approx(values.mean() + values.std() * mean, abs=1e-5)
    assert np.exp(ours[1]) == pytest.approx(values.std() * deviation, rel=1e-4)


def test_a_feature_without_effect_gets_the_longest_length():
    rows, values = noisy_rows(3, count=120)
    lengths = Kernel.from_logs(fit_regression(rows, values, seed=1).log_kernel).lengths
    assert lengths[2] > 3 * lengths[:2].max()
