"""A run's scores on its test rows, and its report."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from infillnet.config.config import Config
from infillnet.config.sections import Sections
from infillnet.datasets.generation import Dataset
from infillnet.datasets.splitting.splits import Split
from infillnet.evaluation.evaluation import Evaluation
from infillnet.evaluation.trust import trust_in
from infillnet.reports.models import parameter_studies, training_plots
from infillnet.reports.models import plots as model_plots
from infillnet.reports.models.report import write_report
from infillnet.reports.pages import Plot
from infillnet.runs.folder import RunFolder
from infillnet.structure.frame_table import with_largest
from infillnet.support.arrays import take
from infillnet.surrogate import storage
from infillnet.surrogate.model import GAUSSIAN_PROCESS, Surrogate
from infillnet.training.fitting import Trainer
from infillnet.training.learners import comparisons
from infillnet.training.learners.kinds import LEARNERS
from infillnet.training.learners.model_fitting import ModelFitting
from infillnet.training.settings import Hyperparameters
from infillnet.training.tuning import TrialRecord

_MOST_ROWS_PLOTTED = 100_000


def _wants_size_curve(sections: Sections, fitting: ModelFitting, model: Surrogate) -> bool:
    """By default it is drawn where it is cheap, and where the user must decide whether to calculate more."""
    if sections.training.is_published:
        return False
    if sections.evaluation.size_curve is None:
        return GAUSSIAN_PROCESS in (model.learner, *fitting.learner_names)
    return sections.evaluation.size_curve


def _row_counts(sections: Sections, split: Split, trained: int) -> dict[str, int]:
    """How many rows served each purpose other than the test. The model's learner was given `trained`."""
    if sections.training.is_published:
        return {"train": len(split.seen)}
    if trained > len(split.train):
        return {"train": trained, "validation": 0, "calibration": 0}
    return {"train": trained, "validation": len(split.validation), "calibration": len(split.calibration)}


def _scored(
    config: Config, dataset: Dataset, fitting: ModelFitting, model: Surrogate, chosen: Hyperparameters
) -> tuple[Evaluation, dict[str, Any]]:
    """Score the model. Only here are the test rows' results read, apart from the published network's early stop."""
    sections = config.sections
    training = model.about["training"]
    test = fitting.split.test
    own = config.own_learner
    with Trainer() as trainer:
        learner = LEARNERS[model.learner](fitting, trainer, chosen, training.get("steps", sections.training.steps))
        trained = len(learner.training_rows)
        baselines = comparisons.baselines(sections.evaluation.baselines, learner, not sections.training.is_published)
        if own:
            baselines[own.name], own_on_folds = comparisons.of_own_learner(own, learner)
        numbers, failed_rows = config.source.numbers_and_failures(dataset)
        evaluation = Evaluation(model, fitting.part(test), numbers[test], fitting.units[test], baselines, failed_rows)
        metrics = evaluation.metrics()
        if sections.evaluation.leave_out:
            metrics["left_out"] = comparisons.left_out(learner, sections.evaluation.leave_out)
        if _wants_size_curve(sections, fitting, model):
            metrics["size_curve"] = [*comparisons.with_fewer_rows(learner), {"rows": trained, "test": metrics["test"]}]
    metrics |= {key: training[key] for key in ("cross_validation", "learner") if training.get(key)}
    if own:
        metrics["own_learner"] = own.name
        if own_on_folds:
            metrics["cross_validation"] = metrics["cross_validation"] | {"baselines": {own.name: own_on_folds}}
    metrics["rows"] = _row_counts(sections, fitting.split, trained) | metrics["rows"] | {"failed": fitting.failed}
    return evaluation, metrics | {"trust": trust_in(evaluation, metrics)}


def _run_plots(
    sections: Sections, fitting: ModelFitting, model: Surrogate, metrics: dict[str, Any], trials: Sequence[TrialRecord]
) -> Iterator[Plot]:
    """The figures of the training and of the dataset."""
    if len(metrics.get("size_curve", ())) > 1:
        for targets in model_plots.in_pairs(fitting.schema.scored_targets):
            yield training_plots.size_curve(targets, metrics["size_curve"])
    if curve := model.about["training"]["curve"]:
        watched = "loss on the test rows" if sections.training.is_published else "validation score"
        yield training_plots.learning_curves(curve, watched)
    if trials:
        yield training_plots.tuning_history([asdict(record) for record in trials])
    rows = with_largest(take(fitting.rows, slice(_MOST_ROWS_PLOTTED)))
    names = [target.name for target in fitting.schema.main_targets]
    yield parameter_studies.correlation_matrix(fitting.schema, rows, names, sections.uses_published_network)
    space = sections.space
    if sections.method and space and space.sampling == "factorial" and not space.frames:
        yield from parameter_studies.parameter_studies(rows, list(space.columns), names)


def score_and_report(
    config: Config, folder: RunFolder, fitting: ModelFitting, chosen: Hyperparameters, trials: Sequence[TrialRecord]
) -> None:
    """Score a run's model, record that in its manifest, and write the report beside its folder."""
    model = storage.load(folder.model)
    fitting.progress.update("Evaluating", 0, 2)
    evaluation, metrics = _scored(config, folder.dataset, fitting, model, chosen)
    storage.record_metrics(folder.model, metrics)
    fitting.progress.update("Evaluating", 1, 2)
    plots = _run_plots(config.sections, fitting, model, metrics, trials)
    write_report(folder.path, config.name, evaluation, metrics, plots)
    fitting.progress.update("Evaluating", 2, 2)
