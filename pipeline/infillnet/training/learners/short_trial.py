"""Whether a network could beat the Gaussian process, judged by a few small fits. Tuning one takes minutes.

The trial's network is scikit-learn's, since merely starting TensorFlow takes longer than the process does.
"""

import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier, MLPRegressor

from infillnet.training.estimator_fitting import fit_estimators
from infillnet.training.fitting import score
from infillnet.training.learners.kinds import ProcessLearner

_NEGLIGIBLE_ERROR = 2e-4
"""No analysis is known so well that a model below this score is worth improving."""
_NETWORK = {"hidden_layer_sizes": (32, 32), "alpha": 0.1, "solver": "lbfgs", "max_iter": 1000, "tol": 1e-7}
_MOST_FOLDS = 3


class ShortTrial(NamedTuple):
    """The scores of both learners on the process's first folds."""

    gaussian_process: float
    network: float | None
    """None if none was tried."""
    could_win: bool


def _score_of_a_network(process: ProcessLearner, fold: int) -> float:
    fitting = process.fitting
    task = fitting.task(*process.pairs[fold])
    makers = [partial(kind, random_state=fitting.seed, **_NETWORK) for kind in (MLPRegressor, MLPClassifier)]
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return score(fit_estimators(task, *makers), task.validation)


def short_trial(process: ProcessLearner) -> ShortTrial:
    """One fold has few rows, so a network that looks promising is tried on further ones."""
    folds = list(zip(process.pairs, process.trial_fits, strict=True))[:_MOST_FOLDS]
    of_process = [score(fit.model, process.fitting.part(held_out)) for (_, held_out), fit in folds]
    if not np.isfinite(of_process).all():
        return ShortTrial(0.0, None, could_win=True)  # these folds tell nothing
    if np.mean(of_process) < _NEGLIGIBLE_ERROR:
        return ShortTrial(float(np.mean(of_process)), None, could_win=False)
    of_network = []
    for fold in range(len(folds)):
        of_network.append(_score_of_a_network(process, fold))
        rival = float(np.mean(of_process[: fold + 1]))
        own = float(np.mean(of_network))
        if not own < process.favour * rival:
            return ShortTrial(rival, own, could_win=False)
    return ShortTrial(rival, own, could_win=True)
