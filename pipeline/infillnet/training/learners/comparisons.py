"""The further fits that a report sets beside the model: baselines, whole values left out, and fewer rows."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from infillnet.evaluation.baselines import predict_baseline
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.training.learners.kinds import Learner

PUBLISHED_EPOCHS = 5000
_SHARES_OF_THE_ROWS = (1 / 8, 1 / 4, 1 / 2)
_FEWEST_ROWS = 10


def baselines(names: Sequence[str], learner: Learner) -> dict[str, Values]:
    """Each baseline's predictions for the test rows, from the rows that the learner had."""
    fitting = learner.fitting
    train = fitting.part(learner.training_rows)
    test = fitting.part(fitting.split.test)
    predicted: dict[str, Values] = {}
    for name in names:
        if name == "published":
            fit = fitting.fit_published(learner.trainer, PUBLISHED_EPOCHS)
            predicted[name], _ = fit.model.estimate(frames_in(test))
        else:
            predicted[name] = predict_baseline(name, fitting.schema, train, test, fitting.seed)
    return predicted


def left_out(learner: Learner, column: str) -> dict[str, Any]:
    """The scores when each test row is predicted by a model that saw no row with its value of `column`."""
    fitting = learner.fitting
    values, value_of_row = np.unique(with_largest(fitting.rows)[column], return_inverse=True)
    count = min(fitting.fold_count, len(values))
    folds = []
    for fold in range(count):
        absent = np.flatnonzero(value_of_row % count == fold)
        train = np.setdiff1d(learner.training_rows, absent)
        test = np.intersect1d(fitting.split.test, absent)
        if len(train) and len(test):
            fit = learner.fit(fitting.task(train), f"Leaving out {column}, fold {fold + 1}")
            folds.append((fit.model, fitting.part(test)))
    if not folds:
        raise InputError(f"evaluation.leave_out is {column!r}, which has one value; it needs at least two")
    return {"column": column, "folds": len(folds), "test": fitting.pooled_metrics(folds)}


def with_fewer_rows(learner: Learner) -> Iterator[dict[str, Any]]:
    """The scores on the test rows of models that learned an eighth, a quarter and half of the training rows."""
    fitting = learner.fitting
    rows = learner.training_rows
    units = np.random.default_rng(fitting.seed).permutation(np.unique(fitting.units[rows]))
    for share in _SHARES_OF_THE_ROWS:
        some_units = units[: round(share * len(units))]
        some = rows[np.isin(fitting.units[rows], some_units)]
        if len(some) >= _FEWEST_ROWS:
            model = learner.fit(fitting.task(some), f"Training on {len(some):,} rows").model
            yield {"rows": len(some), "test": fitting.pooled_metrics([(model, fitting.part(fitting.split.test))])}
