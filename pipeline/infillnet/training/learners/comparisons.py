"""The further fits that a report sets beside the model: baselines, whole values left out, and fewer rows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from infillnet.evaluation.baselines import predict_baseline
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.training.fitting import Trainer
from infillnet.training.learners.learners import Learner
from infillnet.training.learners.model_fitting import ModelFitting

PUBLISHED_EPOCHS = 5000
_SHARES_OF_THE_ROWS = (1 / 8, 1 / 4, 1 / 2)
_FEWEST_ROWS = 10


def baselines(fitting: ModelFitting, trainer: Trainer, train: Values) -> Iterator[tuple[str, Values]]:
    test = fitting.part(fitting.split.test)
    for name in fitting.sections.evaluation.baselines:
        if name == "published":
            yield name, fitting.fit_published(trainer, PUBLISHED_EPOCHS).model.estimate(test)[0]
        else:
            yield name, predict_baseline(name, fitting.schema, train, test, fitting.sections.seed)


def left_out(learner: Learner, column: str) -> dict[str, Any]:
    """The scores when each test row is predicted by a model that saw no row with its value of `column`."""
    fitting = learner.fitting
    values, levels = np.unique(fitting.rows[column], return_inverse=True)
    count, folds = min(fitting.sections.split.folds, len(values)), []
    for fold in range(count):
        absent = np.flatnonzero(levels % count == fold)
        train, test = np.setdiff1d(learner.training_rows, absent), np.intersect1d(fitting.split.test, absent)
        if len(train) and len(test):
            fit = learner.fit(fitting.task(train), f"Leaving out {column}, fold {fold + 1}")
            folds.append((fit.model, fitting.part(test)))
    if not folds:
        raise InputError(f"evaluation.leave_out is {column!r}, which has one value; it needs at least two")
    return {"column": column, "folds": len(folds), "test": fitting.pooled_metrics(folds)}


def with_fewer_rows(learner: Learner) -> Iterator[dict[str, Any]]:
    """The scores on the test rows of models that learned an eighth, a quarter and half of the training rows."""
    fitting, rows = learner.fitting, learner.training_rows
    units = np.random.default_rng(fitting.sections.seed).permutation(np.unique(fitting.units[rows]))
    for share in _SHARES_OF_THE_ROWS:
        some = rows[np.isin(fitting.units[rows], units[: round(share * len(units))])]
        if len(some) >= _FEWEST_ROWS:
            model = learner.fit(fitting.task(some), f"Training on {len(some):,} rows").model
            yield {"rows": len(some), "test": fitting.pooled_metrics([(model, fitting.part(fitting.split.test))])}
