"""A model's report: `metrics.json`, `report.html` and `figures/`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.models import method_of
from infillnet.evaluation.evaluation import Evaluation
from infillnet.evaluation.metrics import signed_errors
from infillnet.evaluation.trust import learner_in_words, sentence_on_learner
from infillnet.reports.models import plots as model_plots
from infillnet.reports.models import trust_plots
from infillnet.reports.pages import Plot, render, save_figures
from infillnet.structure.buildings import is_building
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.structure.schema import Target
from infillnet.support.arrays import take
from infillnet.support.files import write_json, write_text
from infillnet.support.text import listed
from infillnet.surrogate.model import error_of
from infillnet.training.settings import PUBLISHED_RECIPE

_WORST_ROWS = 5
_INPUTS_SHOWN = 6
_REASONS_SHOWN = 10


def _targets_with_rows(evaluation: Evaluation, targets: Iterable[Target]) -> list[Target]:
    true = evaluation.true
    return [target for target in targets if target.name in true and np.isfinite(true[target.name]).any()]


def _plots_of_numbers(evaluation: Evaluation, targets: Sequence[Target]) -> Iterator[Plot]:
    schema = evaluation.model.schema
    predicted = evaluation.predicted
    true = evaluation.true
    predictions = {evaluation.model.learner: predicted, **evaluation.baselines}
    yield model_plots.parity(targets, predictions, true)
    yield model_plots.error_distribution(targets, predictions, true)
    if evaluation.model.calibration.quantiles and predicted["in_domain"].any():
        yield trust_plots.interval_widths(evaluation, targets)
    relative = [target for target in targets if target.logarithmic]
    if not relative:
        return
    for label in dict.fromkeys([*(target.label_column for target in schema.targets), "failure_mode"]):
        if label in true and evaluation.model.about["method"]:
            yield model_plots.error_by_label(relative, predicted, true, label)
    columns = with_largest(true)
    if not schema.own_columns and all(np.isfinite(columns[name]).all() for name in ("storeys", "bays")):
        single = ~is_building(frames_in(true))  # a building's `bays` also counts the gaps between its frames
        if single.any():
            yield model_plots.error_by_size(relative, take(predicted, single), take(columns, single))


def _plots_of_errors(evaluation: Evaluation) -> Iterator[Plot]:
    schema = evaluation.model.schema
    numbers = _targets_with_rows(evaluation, schema.main_targets)
    classes = _targets_with_rows(evaluation, schema.class_targets)
    for targets in model_plots.in_pairs(numbers):
        yield from _plots_of_numbers(evaluation, targets)
    for targets in model_plots.in_pairs(classes):
        yield trust_plots.reliability(evaluation, targets)
    yield from trust_plots.error_along_inputs(evaluation, [*numbers, *classes])


def _worst_rows(evaluation: Evaluation, target: Target) -> list[dict[str, Any]]:
    """The test rows with the largest errors in a number, each with its first inputs."""
    assert target.interval
    choices = evaluation.model.schema.choices
    inputs = dict(islice(evaluation.varied_inputs.items(), _INPUTS_SHOWN))
    errors = signed_errors(target, evaluation.predicted, evaluation.true)
    sizes = error_of(target, evaluation.predicted[target.name], evaluation.true[target.name])  # half counts like twice
    order = np.argsort(-sizes, kind="stable")[: min(_WORST_ROWS, np.isfinite(errors).sum())]
    return [
        {
            "number": evaluation.row_numbers[row],
            "inputs": {
                name: choices[name][int(cells[row])] if name in choices else f"{cells[row]:.4g}"
                for name, cells in inputs.items()
            },
            "true": float(evaluation.true[target.name][row]),
            "predicted": float(evaluation.predicted[target.name][row]),
            "ends": [float(evaluation.predicted[end][row]) for end in target.interval],
            "error": float(errors[row]),
        }
        for row in order
    ]


def _commonest_failures(evaluation: Evaluation) -> list[tuple[str, int, str]]:
    """Each reason with the count of its rows, and the first of their numbers."""
    by_count = sorted(evaluation.failed_rows.items(), key=lambda item: -len(item[1]))
    return [(reason, len(rows), listed("", rows)) for reason, rows in by_count[:_REASONS_SHOWN]]


def write_report(
    folder: Path, title: str, evaluation: Evaluation, metrics: dict[str, Any], further_plots: Iterable[Plot] = ()
) -> None:
    model = evaluation.model
    method = method_of(model)
    figures = [*_plots_of_errors(evaluation), *further_plots]
    save_figures(figures, folder / "figures")
    page = render(
        "report.html",
        title=title,
        method=method,
        saw_test_rows=model.about["training"]["recipe"] == PUBLISHED_RECIPE,
        metrics=metrics,
        learner=learner_in_words(metrics),
        choice=sentence_on_learner(metrics),
        about=model.about,
        domain=model.domain.describe(),
        notes=method.notes_on_model(model.schema),
        worst_rows=[
            (target, _worst_rows(evaluation, target))
            for target in _targets_with_rows(evaluation, model.schema.main_targets)
        ],
        failures=_commonest_failures(evaluation),
        figures=figures,
    )
    write_text(folder / "report.html", page)
    write_json(folder / "metrics.json", metrics)
