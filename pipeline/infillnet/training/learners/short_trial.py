"""Whether a network could beat the Gaussian process, judged by a few small fits. Tuning one takes minutes."""

from typing import NamedTuple

import numpy as np

from infillnet.training.fitting import Trainer, score
from infillnet.training.learners.kinds import ProcessLearner
from infillnet.training.settings import Hyperparameters

_NEGLIGIBLE_ERROR = 2e-4
"""No analysis is known so well that a model below this score is worth improving."""
_NETWORK = Hyperparameters(layers=2, width=32, learning_rate=0.01, weight_decay=0.03)
_FEWEST_STEPS = 1000
_STEPS_FOR_EACH_ROW = 4
_ROUNDS = 10
_MOST_FOLDS = 3
_CLEAR_WIN = 0.95
"""Of the process's score. Where a small network only draws level, a tuned one has gained little."""


class ShortTrial(NamedTuple):
    """The scores of both learners on the process's first folds."""

    gaussian_process: float
    network: float | None
    """None if the process left nothing to gain."""
    could_win: bool


def short_trial(process: ProcessLearner, trainer: Trainer) -> ShortTrial:
    """One fold has few rows, so a network that looks promising is tried on further ones."""
    fitting = process.fitting
    folds = list(zip(process.pairs, process.trial_fits, strict=True))[:_MOST_FOLDS]
    of_process = [score(fit.model, fitting.part(held_out)) for (_, held_out), fit in folds]
    if not np.isfinite(of_process).all():
        return ShortTrial(0.0, None, could_win=True)  # these folds tell nothing
    if np.mean(of_process) < _NEGLIGIBLE_ERROR:
        return ShortTrial(float(np.mean(of_process)), None, could_win=False)
    steps = max(_FEWEST_STEPS, _STEPS_FOR_EACH_ROW * len(process.training_rows))
    curves: list[list[float]] = []
    for pair, _ in folds:
        fitting.progress.update("Trying a small network", len(curves), len(folds))
        fit = trainer.fit(fitting.task(*pair), _NETWORK, steps, fitting.seed, _ROUNDS)
        curves.append([point.validation_score for point in fit.curve])
        curve = np.mean(curves, axis=0)
        rival = float(np.mean(of_process[: len(curves)]))
        if not np.isfinite(curve).all():
            return ShortTrial(rival, None, could_win=True)  # tuning may find settings that do not diverge
        trial = ShortTrial(rival, float(curve.min()), bool(curve.min() < _CLEAR_WIN * rival))
        if not trial.could_win:
            break
    fitting.progress.update("Trying a small network", len(curves), len(curves))
    return trial
