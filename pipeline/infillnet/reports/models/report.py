"""A model's report: `metrics.json`, `report.html` and `figures/`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.models import method_of
from infillnet.evaluation.metrics import Evaluation, baselines_that_win, learner_in_words, sentence_on_learner
from infillnet.reports.models import plots as model_plots
from infillnet.reports.pages import Plot, render, save_figures
from infillnet.structure.buildings import is_building
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.support.arrays import take
from infillnet.support.files import write_json, write_text
from infillnet.training.settings import PUBLISHED_RECIPE


def _plots_of_errors(evaluation: Evaluation) -> Iterator[Plot]:
    schema = evaluation.model.schema
    predicted = evaluation.predicted
    true = evaluation.true
    targets = [target for target in schema.main_targets if target.name in true]
    predictions = {evaluation.model.learner: predicted, **evaluation.baselines}
    yield model_plots.parity(targets, predictions, true)
    yield model_plots.error_distribution(targets, predictions, true)
    for label in dict.fromkeys([*(target.label_column for target in schema.targets), "failure_mode"]):
        if label in true:
            yield model_plots.error_by_label(targets, predicted, true, label)
    columns = with_largest(true)
    if not schema.own_columns and all(np.isfinite(columns[name]).all() for name in ("storeys", "bays")):
        single = ~is_building(frames_in(true))  # a building's `bays` also counts the gaps between its frames
        if single.any():
            yield model_plots.error_by_size(targets, take(predicted, single), take(columns, single))


def write_report(
    folder: Path, title: str, evaluation: Evaluation, metrics: dict[str, Any], further_plots: Iterable[Plot] = ()
) -> None:
    model = evaluation.model
    figures = [*_plots_of_errors(evaluation), *further_plots]
    save_figures(figures, folder / "figures")
    page = render(
        "report.html",
        title=title,
        method=method_of(model),
        saw_test_rows=model.about["training"]["recipe"] == PUBLISHED_RECIPE,
        metrics=metrics,
        learner=learner_in_words(metrics),
        choice=sentence_on_learner(metrics),
        about=model.about,
        domain=model.domain.describe(),
        cautions=baselines_that_win(model.schema, metrics),
        figures=figures,
    )
    write_text(folder / "report.html", page)
    write_json(folder / "metrics.json", metrics)
