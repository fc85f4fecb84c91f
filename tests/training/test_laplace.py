"""Gaussian processes for a yes or no and for a size, against scikit-learn and against differences."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessClassifier
from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern

from infillnet.surrogate.gaussian_process import Kernel
from infillnet.training.laplace import SIZE, YES_OR_NO, Posterior
from infillnet.training.marginal_likelihood import Covariance, fit_regression, joined, negative_log_likelihood

RANDOM = np.random.default_rng(1)
ROWS = RANDOM.normal(size=(60, 2))
IS_YES = 1.0 * (ROWS[:, 0] + RANDOM.normal(size=60) > 0)
SIZES = abs(RANDOM.normal(size=60)) * np.exp(ROWS[:, 1] / 2)
LOGS = np.log([2.0, 0.6, 1e-8, 1.5, 3.0])


def covariance_of(logs):
    return Covariance(Kernel.from_logs(logs), ROWS)


def test_the_evidence_of_classes_is_that_of_scikit_learn():
    kernel = ConstantKernel(2.0) * Matern([1.5, 3.0], nu=2.5) + ConstantKernel(0.3) * DotProduct(0) + ConstantKernel(1)
    with np.errstate(divide="ignore"):
        theirs = GaussianProcessClassifier(kernel, optimizer=None).fit(ROWS, IS_YES).log_marginal_likelihood()
    assert Posterior(covariance_of(LOGS).matrix, IS_YES, YES_OR_NO).log_evidence == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize(("likelihood", "values"), [(YES_OR_NO, IS_YES), (SIZE, SIZES)])
def test_the_gradient_of_the_evidence_is_that_of_differences(likelihood, values):
    def posterior_of(logs):
        return Posterior(covariance_of(logs).matrix, values, likelihood)

    by_differences = approx_fprime(LOGS, lambda logs: posterior_of(logs).log_evidence, 1e-5)
    assert covariance_of(LOGS).gradient(posterior_of(LOGS).slopes()) == pytest.approx(by_differences, abs=1e-3)


def test_the_squared_exponential_has_its_gradient_and_is_chosen_for_exact_smooth_results_only():
    smooth = np.sin(ROWS[:, 0]) + ROWS[:, 1] ** 2
    logs = np.log([2.0, 0.6, 1e-2, 1.5, 3.0])
    by_differences = approx_fprime(logs, lambda own: negative_log_likelihood(own, ROWS, smooth, True)[0], 1e-7)
    assert negative_log_likelihood(logs, ROWS, smooth, True)[1] == pytest.approx(by_differences, rel=1e-3)
    process = joined(ROWS, [fit_regression(ROWS, values, seed=1) for values in (smooth, smooth + SIZES / 10)])
    assert [kernel.is_analytic for kernel in process.kernels] == [True, False]
    assert process.forward(np.array([[0.3], [0.5]]))[0, 0] == pytest.approx(np.sin(0.3) + 0.25, abs=1e-3)
