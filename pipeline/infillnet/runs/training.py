"""A run's final model, trained and saved."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from infillnet.datasets.row_keys import seen_hashes
from infillnet.runs.folder import RunFolder
from infillnet.runs.ownership import remove_ours
from infillnet.surrogate import storage
from infillnet.surrogate.model import NETWORK
from infillnet.training.fitting import Trainer
from infillnet.training.learners.kinds import LEARNERS, Learner, ProcessLearner, best_of
from infillnet.training.learners.model_fitting import ModelFitting
from infillnet.training.learners.short_trial import ShortTrial
from infillnet.training.settings import Hyperparameters, Training

_PROBE_ROWS = 5


def _chosen_among(
    learners: dict[str, Learner], tried: tuple[ProcessLearner, ShortTrial] | None
) -> tuple[Learner, dict[str, Any]]:
    if tried is None:
        return best_of(list(learners.values()))
    process, trial = tried
    if trial.could_win:
        return best_of([learners[NETWORK], process])
    scores = {process.name: trial.gaussian_process, NETWORK: trial.network}
    return process, {"chosen": process.name, "short_trial": scores}


def train_and_save(
    folder: RunFolder,
    fitting: ModelFitting,
    settings: Training,
    chosen: Hyperparameters,
    about: dict[str, Any],
    tried: tuple[ProcessLearner, ShortTrial] | None,
) -> None:
    """Train, from a checkpoint if there is one. `about` goes into the model's manifest.

    `tried` holds the Gaussian process whose folds are fitted already, and what a short trial of a network has shown.
    """
    keras_file = None
    details: dict[str, Any]
    with Trainer() as trainer:
        if settings.is_published:
            fit = fitting.fit_published(trainer, settings.steps)
            details = {"hyperparameters": {"layers": 2, "width": 32, "epochs": fit.curve[-1].step}}
        else:
            checkpoint = folder.checkpoint_of(chosen)
            learners = {
                name: LEARNERS[name](fitting, trainer, chosen, settings.steps, checkpoint)
                for name in fitting.learner_names
            }
            learner, choice = _chosen_among(learners, tried)
            fit, folds = learner.final()
            details = {"hyperparameters": chosen.model_dump(), "cross_validation": folds, "learner": choice}
            if learner.steps != settings.steps:
                details["steps"] = learner.steps
                fitting.progress.say(f"Longer training fitted the noise, so the network got {learner.steps:,} steps.")
        if fit.model.learner == NETWORK:
            folder.checkpoints.mkdir(exist_ok=True)
            keras_file = folder.checkpoints / storage.KERAS_FILE
            trainer.save_keras(keras_file)
    if fitting.schema.main_targets and not (settings.is_published or fit.model.calibration.quantiles):
        fitting.progress.say("Too few rows were held out for a 95 % interval, which needs 19; the model gives none.")
    curve = [[value if math.isfinite(value) else None for value in point] for point in fit.curve]
    model = replace(fit.model, about=about | {"training": {"recipe": settings.recipe, **details, "curve": curve}})
    seen = seen_hashes(fitting.part(fitting.split.seen), model.encoding)
    train = fitting.split.train
    probes = fitting.part(train[np.linspace(0, len(train) - 1, _PROBE_ROWS).astype(int)])
    storage.save(model, folder.model, probes, seen, keras_file)
    remove_ours([folder.checkpoints])
