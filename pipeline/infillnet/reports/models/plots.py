"""The figures that compare a model with its method."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from infillnet.evaluation.metrics import percent_errors, signed_errors
from infillnet.reports.pages import Plot, new_figure, plain, styled
from infillnet.structure.schema import Target
from infillnet.support.arrays import Values

Predictions = Mapping[str, Values]
"""By the name of whoever made them; the model's come first."""


def as_values(frame: pd.DataFrame) -> Values:
    return {str(name): frame[name].to_numpy() for name in frame}


def in_pairs(targets: Sequence[Target]) -> Iterator[Sequence[Target]]:
    """The targets of each figure. With more than two, its panels would shrink on the page."""
    return (targets[start : start + 2] for start in range(0, len(targets), 2))


def error_label(target: Target) -> str:
    """For an axis of `row_errors`."""
    if target.rule == "class":
        return "wrong, %"
    return "mean error, %" if target.logarithmic else "mean error"


def legend_below(figure: Figure, ax: Axes, **style: Any) -> None:
    """Outside the axes, where it can cover no curve."""
    columns = 2 if figure.get_figwidth() < 5 else 4
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=columns, **style)


@styled()
def parity(targets: Sequence[Target], predictions: Predictions, true: Values) -> Plot:
    figure, axes = new_figure(1, len(targets), (4.0, 3.8))
    data = {}
    for ax, target in zip(axes, targets, strict=True):
        values = true[target.name]
        data[f"calculated_{target.name}"] = values
        size = 9 if len(values) < 2000 else 2
        for order, (name, predicted) in enumerate(predictions.items()):
            data[f"{name}_{target.name}"] = predicted[target.name]
            style = {"alpha": 0.5 if order else 0.9, "zorder": 9 - order, "linewidths": 0, "rasterized": True}
            ax.scatter(values, predicted[target.name], size, label=plain(name.replace("_", " ")), **style)
        ends = [np.nanmin(values), np.nanmax(values)]
        ax.plot(ends, ends, color="black", linewidth=0.6, zorder=10)
        scale = "log" if target.logarithmic and ends[1] > 10 * ends[0] else "linear"
        ax.set(xscale=scale, yscale=scale, xlabel="calculated", ylabel="predicted", title=plain(target.name))
        if scale == "log":
            ax.set_ylim(ends[0] / 2, ends[1] * 2)
            ax.tick_params(which="minor", labelbottom=False, labelleft=False)
    legend_below(figure, axes[0], markerscale=2)
    return Plot("parity", "Predicted against calculated", "Each point is a test row.", figure, data)


@styled()
def error_distribution(targets: Sequence[Target], predictions: Predictions, true: Values) -> Plot:
    figure, axes = new_figure(2, len(targets), (4.0, 2.6))
    shares = np.linspace(0, 100, 401)
    data = {}
    for target, (histogram, cumulative) in zip(targets, axes.reshape(2, -1).T, strict=True):
        unit = ", %" if target.logarithmic else ""
        errors = {name: signed_errors(target, rows, true) for name, rows in predictions.items()}
        own = next(iter(errors.values()))
        own = own[np.isfinite(own)]
        reach = float(np.percentile(abs(own), 99)) * 1.2 if len(own) else 0.0
        reach = reach or 1.0
        histogram.hist(np.clip(own, -reach, reach), np.linspace(-reach, reach, 52))
        histogram.set(title=plain(target.name), xlabel=f"error of the model{unit}", ylabel="test rows")
        for name, values in errors.items():
            sizes = np.nanpercentile(abs(values), shares)
            data[f"{name}_{target.name}_error{'_percent' if unit else ''}"] = sizes
            cumulative.plot(
                np.maximum(sizes, 1e-4 if unit else 1e-4 * reach), shares, label=plain(name.replace("_", " "))
            )
        cumulative.set(xscale="log", xlabel=f"size of the error{unit}", ylabel="rows within it, %")
    legend_below(figure, axes[len(targets)])
    caption = "The outermost bars also hold everything beyond them."
    return Plot("error_distribution", "Error distribution", caption, figure, {"rows_percent": shares, **data})


def _grouped_errors(targets: Sequence[Target], predicted: Values, true: Values, by: list[str]) -> pd.DataFrame:
    errors = {f"{t.name}_error_percent": abs(percent_errors(predicted[t.name], true[t.name])) for t in targets}
    grouped = pd.DataFrame(errors).groupby([pd.Series(true[name], name=name) for name in by])
    table = grouped.mean().add_prefix("mean_").join(grouped.max().add_prefix("max_"))
    return table.assign(rows=grouped.size()).reset_index()


@styled()
def error_by_label(targets: Sequence[Target], predicted: Values, true: Values, label: str) -> Plot:
    """The mean and the worst error for each value of the column `label`."""
    table = _grouped_errors(targets, predicted, true, [label])
    texts = [f"{v:g}" if isinstance(v, float) else plain(v) for v in table[label]]
    names = [f"{text} ({count})" for text, count in zip(texts, table["rows"], strict=True)]
    figure, axes = new_figure(1, len(targets), (4.0, 1.1 + 0.28 * len(table)), sharey=True)
    for ax, target in zip(axes, targets, strict=True):
        for kind, marker in (("mean", "o"), ("max", "x")):
            ax.plot(table[f"{kind}_{target.name}_error_percent"], names, marker, label=kind)
        ax.set(xscale="log", xlabel="error, %", title=plain(target.name), ylim=(len(table) - 0.5, -0.5))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center")
    title = f"Error by {label.replace('_', ' ')}"
    return Plot(f"error_by_{label}", title, "In brackets: the number of test rows.", figure, as_values(table))


@styled()
def error_by_size(targets: Sequence[Target], predicted: Values, true: Values) -> Plot:
    table = _grouped_errors(targets, predicted, true, ["storeys", "bays"]).astype({"storeys": int, "bays": int})
    figure, axes = new_figure(1, len(targets), (4.0, 3.0))
    for ax, target in zip(axes, targets, strict=True):
        grid = table.pivot(index="storeys", columns="bays", values=f"mean_{target.name}_error_percent")
        values = grid.to_numpy()
        ax.imshow(values, cmap="Blues", origin="lower", aspect="auto", vmin=0, vmax=1.8 * np.nanmax(values))
        for (row, column), value in np.ndenumerate(values):
            if np.isfinite(value) and values.size <= 100:
                text = f"{value:.2g}" if value < 10 else f"{value:.0f}"
                ax.text(column, row, text, ha="center", va="center", fontsize=8)
        ax.set_xticks(range(grid.shape[1]), map(str, grid.columns))
        ax.set_yticks(range(grid.shape[0]), map(str, grid.index))
        ax.set(xlabel="bays", ylabel="storeys", title=plain(target.name))
        ax.grid(False)
    caption = "Mean error in percent, of single frames."
    return Plot("error_by_frame_size", "Error by frame size", caption, figure, as_values(table))
