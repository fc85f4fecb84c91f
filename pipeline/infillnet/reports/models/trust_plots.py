"""The figures that show where a model holds: along its inputs, in its intervals and in its probabilities."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from infillnet.evaluation.along_inputs import parts_along
from infillnet.evaluation.evaluation import Evaluation
from infillnet.evaluation.metrics import half_widths, row_errors
from infillnet.reports.models.plots import as_values, legend_below
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.structure.schema import Target
from infillnet.support.arrays import Array
from infillnet.surrogate.classes import is_of_class, probabilities_of

_INPUTS_IN_A_FIGURE = 12
_INPUTS_ACROSS = 4
_TARGETS_IN_A_FIGURE = 6
_ROWS_OF_A_PART = 12
_PARTS = (2, 8)
_MOST_POINTS = 3000
_PROBABILITY_EDGES = (0.05, 0.2, 0.4, 0.6, 0.8, 0.95)
_LONGEST_TICK = 12


def _percent_errors(evaluation: Evaluation, target: Target) -> tuple[str, Array]:
    """A target's label in the legend, and its errors in percent of whatever suits it."""
    errors = row_errors(target, evaluation.predicted, evaluation.true)
    if target.rule == "class":
        return f"{target.name}, % wrong", errors
    if target.logarithmic:
        return target.name, errors
    return f"{target.name}, % of its standard deviation", 100 * errors / (np.nanstd(evaluation.true[target.name]) or 1)


@styled()
def _along(evaluation: Evaluation, targets: Sequence[Target], names: Sequence[str]) -> Plot:
    schema = evaluation.model.schema
    across = min(len(names), _INPUTS_ACROSS)
    size = (2.1, 1.9) if across > 2 else (3.2, 2.6)
    figure, axes = new_figure(math.ceil(len(names) / across), across, size, sharey=True)
    count = int(np.clip(len(evaluation.units) // _ROWS_OF_A_PART, *_PARTS))
    errors = dict(_percent_errors(evaluation, target) for target in targets)
    records = []
    for ax, name in zip(axes, names, strict=False):
        parts = parts_along(name, evaluation.varied_inputs[name], schema, count)
        middles = [part.middle for part in parts]
        means = {label: [pd.Series(own[part.rows]).mean() for part in parts] for label, own in errors.items()}
        for label, own in means.items():
            ax.plot(middles, own, "o" if name in schema.choices else "o-", markersize=3, label=plain(label))
        for position, part in enumerate(parts):
            place = {"input": name, "values": part.in_words, "rows": int(part.rows.sum())}
            records.append(place | {f"error: {label}": own[position] for label, own in means.items()})
        ax.set_xlabel(plain(name), fontsize=8)
        if name in schema.choices:
            ticks = [plain(part.in_words[:_LONGEST_TICK]) for part in parts]
            ax.set_xticks(middles, ticks, rotation=30 if len(ticks) < 8 else 90, fontsize=7)
            ax.margins(x=0.2)
        else:
            ax.locator_params(axis="x", nbins=3)
    for ax in axes[len(names) :]:
        ax.remove()
    axes[0].set_ylim(0)
    figure.supylabel("mean error, %", fontsize=9)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=min(across, 2))
    caption = "Each point is the mean over the test rows in one part of an input's range."
    return Plot("error_along_inputs", "Error along each input", caption, figure, as_values(pd.DataFrame(records)))


def error_along_inputs(evaluation: Evaluation, targets: Sequence[Target]) -> Iterator[Plot]:
    names = list(evaluation.varied_inputs)
    for first in range(0, len(targets), _TARGETS_IN_A_FIGURE):
        for start in range(0, len(names), _INPUTS_IN_A_FIGURE):
            some = targets[first : first + _TARGETS_IN_A_FIGURE]
            yield _along(evaluation, some, names[start : start + _INPUTS_IN_A_FIGURE])


@styled()
def interval_widths(evaluation: Evaluation, targets: Sequence[Target]) -> Plot:
    figure, axes = new_figure(1, len(targets), (4.0, 3.2))
    data: dict[str, Array] = {}
    for ax, target in zip(axes, targets, strict=True):
        predicted = evaluation.predicted[target.name][:_MOST_POINTS]
        errors = row_errors(target, evaluation.predicted, evaluation.true)[:_MOST_POINTS]
        widths = np.where(np.isnan(errors), np.nan, half_widths(target, evaluation.predicted)[:_MOST_POINTS])
        data |= {f"predicted_{target.name}": predicted, f"{target.name}_half_width": widths}
        data[f"{target.name}_error"] = errors
        style = {"s": 9 if len(predicted) < 500 else 3, "linewidths": 0, "rasterized": True}
        ax.scatter(predicted, errors, color=COLOURS[-1], alpha=0.5, label="size of the error", **style)
        ax.scatter(predicted, widths, color=COLOURS[0], label="half of the interval", **style)
        ax.set(xlabel="predicted", ylabel="%" if target.logarithmic else "", title=plain(target.name), ylim=0)
        if target.logarithmic and np.nanmax(predicted) > 10 * np.nanmin(predicted):
            ax.set_xscale("log")
    legend_below(figure, axes[0], markerscale=2)
    caption = "Each test row has two points. Where the errors grow, the intervals should grow too."
    return Plot("interval_widths", "Width of the intervals", caption, figure, data)


@styled()
def reliability(evaluation: Evaluation, targets: Sequence[Target]) -> Plot:
    figure, axes = new_figure(1, len(targets), (4.0, 3.4))
    tables = []
    for ax, target in zip(axes, targets, strict=True):
        true = evaluation.true[target.name]
        is_known = np.isfinite(true)
        promised = probabilities_of(target, evaluation.predicted)[:, is_known].ravel()
        happened = is_of_class(target, true[is_known]).ravel()
        pairs = pd.DataFrame({"probability": promised, "share": happened})
        grouped = pairs.groupby(np.digitize(promised, _PROBABILITY_EDGES))
        table = grouped.mean().assign(cases=grouped.size(), target=target.name)
        tables.append(table)
        by_chance = 2 * np.sqrt(table["probability"] * (1 - table["probability"]) / table["cases"])
        ax.plot([0, 1], [0, 1], color="black", linewidth=0.6)
        ax.errorbar(table["probability"], table["share"], by_chance, fmt="o", markersize=4, linewidth=0.8)
        ax.set(xlabel="probability given to a class", ylabel="share that has it", title=plain(target.name))
        ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    caption = "Calibrated probabilities lie on the line, to within the bars of two standard deviations."
    return Plot("reliability", "Calibration of the probabilities", caption, figure, as_values(pd.concat(tables)))
