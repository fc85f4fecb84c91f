"""The further fits that a report sets beside the model: baselines, whole values left out, and fewer rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from infillnet.evaluation.baselines import estimators
from infillnet.evaluation.metrics import RAW_INPUTS, chief_error
from infillnet.methods.own_results import FRAME_FEATURES
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values, take
from infillnet.support.errors import InputError
from infillnet.surrogate.features.catalogue import STOREY_FEATURE_SETS, TABLE_FEATURES
from infillnet.surrogate.model import Surrogate
from infillnet.training.estimator_fitting import fit_estimators
from infillnet.training.fitting import TrainingTask
from infillnet.training.learners.kinds import Learner
from infillnet.training.learners.model_fitting import ModelFitting
from infillnet.training.learners.own_learner import OwnLearner
from infillnet.training.settings import Hyperparameters

PUBLISHED_EPOCHS = 5000
_SHARES_OF_THE_ROWS = (1 / 8, 1 / 4, 1 / 2)
_DRAWS_OF_A_SIZE = 3
_FEWEST_ROWS = 10
_MOST_ROWS_OF_A_BASELINE = 200_000
_MOST_STEPS_OF_A_BASELINE = 20_000


def _learned_as_they_are(schema: Schema) -> tuple[Target, ...]:
    """A method's main targets without their parts."""
    return tuple(Target(t.name, logarithmic=t.logarithmic, interval=t.interval) for t in schema.main_targets)


def _task_of_a_baseline(fitting: ModelFitting, rows: Array) -> TrainingTask:
    """That of the model. A network that works storey by storey has no row of features, so here a frame's stand in."""
    rows = np.sort(np.random.default_rng(fitting.seed).permutation(rows)[:_MOST_ROWS_OF_A_BASELINE])
    if fitting.schema.features not in STOREY_FEATURE_SETS:
        return fitting.task(rows)
    schema = replace(fitting.schema, targets=_learned_as_they_are(fitting.schema), features=FRAME_FEATURES)
    return TrainingTask(schema, fitting.part(rows), fitting.part(rows[:0]))


def _on_raw_inputs(learner: Learner) -> Values:
    """What the same kind of learner predicts for the test rows without physical features or a model to start from."""
    fitting = learner.fitting
    columns = with_largest(fitting.rows)
    inputs = {name: np.nan_to_num(columns[name]) for name in fitting.schema.inputs}  # a bare frame has no masonry
    targets = fitting.schema.targets if fitting.may_be_noisy else _learned_as_they_are(fitting.schema)
    not_positive = tuple(name for name, values in inputs.items() if values.min() <= 0)
    schema = Schema(tuple(inputs), targets, TABLE_FEATURES, True, fitting.schema.choices, not_positive=not_positive)
    rows = inputs | {target.name: columns[target.name] for target in targets}
    train = np.random.default_rng(fitting.seed).permutation(learner.training_rows)[:_MOST_ROWS_OF_A_BASELINE]
    task = TrainingTask(schema, take(rows, train), take(rows, train[:0]))
    usual = Hyperparameters(weight_decay=learner.chosen.weight_decay)  # the others were tuned for the features
    plain = replace(learner, chosen=usual, steps=min(learner.steps, _MOST_STEPS_OF_A_BASELINE))
    return plain.fit(task, "Training on the raw inputs").model.estimate(frames_in(take(rows, fitting.split.test)))[0]


def baselines(names: Sequence[str], learner: Learner, with_raw_inputs: bool) -> dict[str, Values]:
    """Each baseline's predictions for the test rows, from the rows that the learner had."""
    fitting = learner.fitting
    test = frames_in(fitting.part(fitting.split.test))
    task = _task_of_a_baseline(fitting, learner.training_rows) if set(names) - {"published"} else None
    predicted: dict[str, Values] = {}
    for name in names:
        if name == "published" or task is None:
            model = fitting.fit_published(learner.trainer, PUBLISHED_EPOCHS).model
        else:
            model = fit_estimators(task, *estimators(name, len(learner.training_rows), fitting.seed))
        predicted[name], _ = model.estimate(test)
    has_features = fitting.schema.features != TABLE_FEATURES or fitting.base is not None
    if names and has_features and with_raw_inputs:
        predicted[RAW_INPUTS] = _on_raw_inputs(learner)
    return predicted


def of_own_learner(own: OwnLearner, learner: Learner) -> tuple[Values, dict[str, Any]]:
    """Its numbers for the test rows, and its scores on the learner's folds, if that has any."""
    fitting = learner.fitting
    numbers = {target.name for target in fitting.schema.main_targets}

    def fitted(rows: Array) -> Surrogate:
        return fit_estimators(_task_of_a_baseline(fitting, rows), own.regressor, None)

    with own.running():
        predicted, _ = fitted(learner.training_rows).estimate(frames_in(fitting.part(fitting.split.test)))
        has_folds = len(learner.pairs) > 1
        folds = [(fitted(train), fitting.part(held_out)) for train, held_out in learner.pairs if has_folds]
        scores = fitting.pooled_metrics(folds) if folds else {}
    return {name: predicted[name] for name in numbers}, {name: scores[name] for name in scores if name in numbers}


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
    """The scores on the test rows of models that learned an eighth, a quarter and half of the training rows.

    Each size is drawn several times. `test` has all scores of the first draw, and `draws` the chief error of each.
    """
    fitting = learner.fitting
    rows = learner.training_rows
    test = fitting.part(fitting.split.test)
    random = np.random.default_rng(fitting.seed)
    orders = [random.permutation(np.unique(fitting.units[rows])) for _ in range(_DRAWS_OF_A_SIZE)]
    for share in _SHARES_OF_THE_ROWS:
        draws = [rows[np.isin(fitting.units[rows], units[: round(share * len(units))])] for units in orders]
        if min(map(len, draws)) < _FEWEST_ROWS:
            continue
        models = [learner.fit(fitting.task(some), f"Training on {len(some):,} rows").model for some in draws]
        scores = [fitting.pooled_metrics([(model, test)]) for model in models]
        errors = {t.name: [own[t.name][chief_error(t)] for own in scores] for t in fitting.schema.scored_targets}
        yield {"rows": len(draws[0]), "test": scores[0], "draws": errors}
