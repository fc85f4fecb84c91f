"""Whether a network could beat the Gaussian process, judged by one small fit. Tuning one takes minutes."""

from typing import NamedTuple

import numpy as np

from infillnet.training.fitting import Trainer, score
from infillnet.training.learners.kinds import ProcessLearner
from infillnet.training.settings import Hyperparameters

NEGLIGIBLE_ERROR = 2e-4
"""No analysis is known so well that a model below this score is worth improving."""
_NETWORK = Hyperparameters(layers=2, width=32, learning_rate=0.01, weight_decay=0.03)
_STEPS = 1000
_ROUNDS = 10
_GAIN_OF_TUNING = 1.5  # what a larger network and more steps may gain on one that has not begun to learn noise
_CLEAR_WIN = 0.95
_RISEN_FROM = 1.02


class ShortTrial(NamedTuple):
    """The scores of both learners on the process's first fold."""

    gaussian_process: float
    network: float | None
    """None if the process left nothing to gain."""
    could_win: bool


def short_trial(process: ProcessLearner, trainer: Trainer) -> ShortTrial:
    fitting = process.fitting
    train, held_out = process.pairs[0]
    of_process = score(process.trial_fits[0].model, fitting.part(held_out))
    if of_process < NEGLIGIBLE_ERROR:
        return ShortTrial(of_process, None, could_win=False)
    title = "Trying a small network"
    fitting.progress.update(title, 0, 1)
    fit = trainer.fit(fitting.task(train, held_out), _NETWORK, _STEPS, fitting.seed, _ROUNDS)
    fitting.progress.update(title, 1, 1)
    scores = np.array([point.validation_score for point in fit.curve])
    if not np.isfinite([of_process, *scores]).all():
        return ShortTrial(0.0, None, could_win=True)  # this fold tells nothing
    has_learned_noise = scores[-1] > _RISEN_FROM * scores.min()
    could_win = scores.min() < (_CLEAR_WIN if has_learned_noise else _GAIN_OF_TUNING) * of_process
    return ShortTrial(of_process, float(scores.min()), bool(could_win))
