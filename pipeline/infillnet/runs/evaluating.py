"""A run's scores on its test rows, and its report."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from infillnet.calculate.calculation import meaning_of
from infillnet.reports import model_plots as plots
from infillnet.reports import parameter_studies
from infillnet.reports.model_report import Evaluation, write_report
from infillnet.reports.pages import Plot
from infillnet.runs.learning import Learning
from infillnet.support.arrays import take
from infillnet.surrogate import storage
from infillnet.surrogate.model import Surrogate
from infillnet.training.fitting import Trainer
from infillnet.training.settings import Hyperparameters
from infillnet.training.tuning import TrialRecord


def _scored(learning: Learning, model: Surrogate, chosen: Hyperparameters) -> tuple[Evaluation, dict[str, Any]]:
    """The one place where the test rows' results are read, apart from the published network's early stop."""
    sections, split = learning.sections, learning.split
    with Trainer() as trainer:
        evaluation = Evaluation.of(model, learning.part(split.test), dict(learning.baselines(trainer)))
        metrics = evaluation.metrics()
        if sections.evaluation.leave_out:
            metrics["left_out"] = learning.left_out(trainer, chosen, sections.evaluation.leave_out)
    if model.about["training"].get("cross_validation"):
        metrics["cross_validation"] = model.about["training"]["cross_validation"]
    roles = {"train": split.seen} if sections.training.recipe == "nica2023" else asdict(split)
    counts = {role: len(roles[role]) for role in ("train", "validation", "calibration") if role in roles}
    return evaluation, metrics | {"rows": counts | metrics["rows"] | {"failed": learning.failed}}


def _run_plots(learning: Learning, model: Surrogate, trials: Sequence[TrialRecord]) -> Iterator[Plot]:
    sections, is_published = learning.sections, learning.sections.training.recipe == "nica2023"
    watched = "loss on the test rows" if is_published else "validation score"
    yield plots.learning_curves(model.about["training"]["curve"], watched)
    if trials:
        yield plots.tuning_history([asdict(record) for record in trials])
    rows = take(learning.rows, slice(100_000))
    targets = [target.name for target in learning.schema.targets if target.interval]
    as_in_thesis = is_published or "published" in sections.evaluation.baselines
    yield parameter_studies.correlation_matrix(learning.schema, rows, targets, as_in_thesis)
    if sections.space and sections.space.sampling == "factorial":
        yield from parameter_studies.parameter_studies(rows, list(sections.space.columns), targets)


def score_and_report(
    name: str, model_folder: Path, learning: Learning, chosen: Hyperparameters, trials: Sequence[TrialRecord]
) -> None:
    """The report goes beside the model's folder."""
    model, progress = storage.load(model_folder), learning.progress
    progress.update("Evaluating", 0, 3)
    evaluation, metrics = _scored(learning, model, chosen)
    progress.update("Evaluating", 1, 3)
    figures = [*evaluation.plots(), *_run_plots(learning, model, trials)]
    progress.update("Evaluating", 2, 3)
    storage.record_metrics(model_folder, metrics)
    write_report(model_folder.parent, name, meaning_of(model), model, metrics, figures)
    progress.update("Evaluating", 3, 3)
