"""Whether a network could beat the Gaussian process, judged by a few small fits. Tuning one takes minutes."""

from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.training.fitting import Trainer, score
from infillnet.training.learners.kinds import ProcessLearner
from infillnet.training.settings import Hyperparameters

_NEGLIGIBLE_ERROR = 2e-4
"""No analysis is known so well that a model below this score is worth improving."""
_NETWORK = Hyperparameters(layers=2, width=32, learning_rate=0.01, weight_decay=0.03)
_STEPS = 1000
_ROUNDS = 10
_MOST_FOLDS = 3
_GAIN_OF_TUNING = 1.1  # what a larger network and more steps may gain on one that has not begun to learn noise
_CLEAR_WIN = 0.9
_RISEN_FROM = 1.02


class ShortTrial(NamedTuple):
    """The scores of both learners on the process's first folds."""

    gaussian_process: float
    network: float | None
    """None if the process left nothing to gain."""
    could_win: bool


def _could_win(curve: Array, of_process: float) -> bool:
    has_learned_noise = curve[-1] > _RISEN_FROM * curve.min()
    return bool(curve.min() < (_CLEAR_WIN if has_learned_noise else _GAIN_OF_TUNING) * of_process)


def short_trial(process: ProcessLearner, trainer: Trainer) -> ShortTrial:
    """One fold has few rows, so a network that looks promising is tried on further ones."""
    fitting = process.fitting
    folds = list(zip(process.pairs, process.trial_fits, strict=True))[:_MOST_FOLDS]
    of_process = [score(fit.model, fitting.part(held_out)) for (_, held_out), fit in folds]
    if not np.isfinite(of_process).all():
        return ShortTrial(0.0, None, could_win=True)  # these folds tell nothing
    if np.mean(of_process) < _NEGLIGIBLE_ERROR:
        return ShortTrial(float(np.mean(of_process)), None, could_win=False)
    curves = []
    for pair, _ in folds:
        fitting.progress.update("Trying a small network", len(curves), len(folds))
        fit = trainer.fit(fitting.task(*pair), _NETWORK, _STEPS, fitting.seed, _ROUNDS)
        curves.append([point.validation_score for point in fit.curve])
        curve = np.mean(curves, axis=0)
        rival = float(np.mean(of_process[: len(curves)]))
        if not np.isfinite(curve).all():
            return ShortTrial(rival, None, could_win=True)  # tuning may find settings that do not diverge
        trial = ShortTrial(rival, float(curve.min()), _could_win(curve, rival))
        if not trial.could_win:
            break
    fitting.progress.update("Trying a small network", len(curves), len(curves))
    return trial
