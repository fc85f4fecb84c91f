"""A model of Gaussian processes, one for each learned quantity."""

from collections.abc import Mapping

import numpy as np
from threadpoolctl import threadpool_limits

from infillnet.structure.schema import Target
from infillnet.support.arrays import Array
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import Calibration, Surrogate
from infillnet.training.fitting import TrainingTask
from infillnet.training.laplace import YES_OR_NO, fit_hidden
from infillnet.training.marginal_likelihood import OneProcess, fit_regression, joined
from infillnet.training.training_data import TrainingData

_LIMIT_OF_LOG_DEVIATION = 7.0


def _processes_of(
    target: Target, features: Array, wanted: Array, seed: int, kinds: Mapping[str, bool]
) -> list[OneProcess]:
    """`wanted` is indexed [quantity, row]. `kinds` says of some quantities whether their kernel is analytic."""
    if target.rule != "class":
        return [
            fit_regression(features, values, seed, kinds.get(name))
            for name, values in zip(target.learned, wanted, strict=True)
        ]
    if len(wanted) == 2:
        first = fit_hidden(features, wanted[0], YES_OR_NO, seed)
        return [first, first._replace(coefficients=-first.coefficients)]
    return [fit_hidden(features, values, YES_OR_NO, seed) for values in wanted]


def _kinds_of(model: Surrogate) -> dict[str, bool]:
    assert isinstance(model.network, GaussianProcess)
    return {name: kernel.is_analytic for name, kernel in zip(model.schema.learned, model.network.kernels, strict=True)}


def fit_gaussian_process(task: TrainingTask, seed: int, like: Surrogate | None = None) -> Surrogate:
    """On the features that a network would get. Its intervals have their shape but no size yet.

    It takes the kinds of kernel that `like` has, since the errors of one kind could not size the intervals of another.
    """
    data = task.data
    assert isinstance(data, TrainingData)
    schema = task.encoding.schema
    wanted = data.wanted_by_quantity
    processes: list[OneProcess] = []
    with threadpool_limits(1):  # NumPy and SciPy each bring a BLAS, whose idle threads would spin against each other
        for target in schema.learned_targets:
            own = wanted[len(processes) : len(processes) + len(target.learned)]
            processes += _processes_of(target, data.features, own, seed, _kinds_of(like) if like else {})
    targets = schema.calibrated_targets
    head = np.zeros((len(targets), len(schema.learned)))
    for position, target in enumerate(targets):
        if target.rule == "direct":  # one that is made of parts has no standard deviation of its own
            head[position, schema.learned.index(target.name)] = 1
    unsized = Calibration(dict.fromkeys((target.name for target in targets), 1.0), head, _LIMIT_OF_LOG_DEVIATION)
    return Surrogate(task.encoding, joined(data.features, processes), calibration=unsized)
