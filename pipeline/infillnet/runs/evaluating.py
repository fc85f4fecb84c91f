"""A run's scores on its test rows, and its report."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from infillnet.evaluation.evaluation import Evaluation
from infillnet.reports.models import parameter_studies
from infillnet.reports.models import plots as model_plots
from infillnet.reports.models.report import evaluation_plots, write_report
from infillnet.reports.pages import Plot
from infillnet.support.arrays import take
from infillnet.surrogate import storage
from infillnet.surrogate.model import GAUSSIAN_PROCESS, Surrogate
from infillnet.training.fitting import Trainer
from infillnet.training.learners import comparisons
from infillnet.training.learners.learners import learner_named
from infillnet.training.learners.model_fitting import ModelFitting
from infillnet.training.settings import Hyperparameters
from infillnet.training.tuning import TrialRecord

_MOST_ROWS_PLOTTED = 100_000


def _wants_size_curve(fitting: ModelFitting, model: Surrogate) -> bool:
    """By default it is drawn where it is cheap, and where the user must decide whether to calculate more."""
    wanted, recipe = fitting.sections.evaluation.size_curve, fitting.sections.training_recipe
    is_usual = model.learner == GAUSSIAN_PROCESS or GAUSSIAN_PROCESS in fitting.learner_names
    return recipe.is_tuned and (is_usual if wanted is None else wanted)


def _scored(fitting: ModelFitting, model: Surrogate, chosen: Hyperparameters) -> tuple[Evaluation, dict[str, Any]]:
    """Score the model. Only here are the test rows' results read, apart from the published network's early stop."""
    sections, split = fitting.sections, fitting.split
    with Trainer() as trainer:
        learner = learner_named(model.learner, fitting, trainer, chosen)
        baselines = dict(comparisons.baselines(fitting, trainer, fitting.part(learner.training_rows)))
        evaluation = Evaluation.of(model, fitting.part(split.test), baselines)
        metrics, trained = evaluation.metrics(), len(learner.training_rows)
        if sections.evaluation.leave_out:
            metrics["left_out"] = comparisons.left_out(learner, sections.evaluation.leave_out)
        if _wants_size_curve(fitting, model):
            metrics["size_curve"] = [*comparisons.with_fewer_rows(learner), {"rows": trained, "test": metrics["test"]}]
    metrics |= {key: value for key in ("cross_validation", "learner") if (value := model.about["training"].get(key))}
    rows = sections.training_recipe.row_counts(split, trained) | metrics["rows"] | {"failed": fitting.failed}
    return evaluation, metrics | {"rows": rows}


def _run_plots(
    fitting: ModelFitting, model: Surrogate, metrics: dict[str, Any], trials: Sequence[TrialRecord]
) -> Iterator[Plot]:
    """The figures of the training and of the dataset."""
    sections = fitting.sections
    watched = "loss on the test rows" if sections.training_recipe.sees_test_rows else "validation score"
    if len(size_curve := metrics.get("size_curve", ())) > 1:
        yield model_plots.size_curve(fitting.schema.main_targets, size_curve)
    if model.about["training"]["curve"]:
        yield model_plots.learning_curves(model.about["training"]["curve"], watched)
    if trials:
        yield model_plots.tuning_history([asdict(record) for record in trials])
    rows = take(fitting.rows, slice(_MOST_ROWS_PLOTTED))
    targets = [target.name for target in fitting.schema.main_targets]
    yield parameter_studies.correlation_matrix(fitting.schema, rows, targets, sections.uses_published_network)
    if sections.method and sections.space and sections.space.sampling == "factorial" and not sections.space.frames:
        yield from parameter_studies.parameter_studies(rows, list(sections.space.columns), targets)


def score_and_report(
    name: str, model_folder: Path, fitting: ModelFitting, chosen: Hyperparameters, trials: Sequence[TrialRecord]
) -> None:
    """Score a run's model, record that in its manifest, and write the report beside its folder."""
    model, progress = storage.load(model_folder), fitting.progress
    progress.update("Evaluating", 0, 3)
    evaluation, metrics = _scored(fitting, model, chosen)
    progress.update("Evaluating", 1, 3)
    figures = [*evaluation_plots(evaluation), *_run_plots(fitting, model, metrics, trials)]
    progress.update("Evaluating", 2, 3)
    storage.record_metrics(model_folder, metrics)
    write_report(model_folder.parent, name, model, metrics, figures, fitting.sections.training_recipe.sees_test_rows)
    progress.update("Evaluating", 3, 3)
