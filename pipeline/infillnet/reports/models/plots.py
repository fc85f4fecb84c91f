"""The figures that compare a model with its method."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from infillnet.evaluation.metrics import percent_errors
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.structure.schema import Target
from infillnet.support.arrays import Values

Predictions = Mapping[str, Values]
"""By the name of whoever made them; the model's come first."""


def as_values(frame: pd.DataFrame) -> Values:
    return {str(name): frame[name].to_numpy() for name in frame}


def _legend_below(figure: Figure, ax: Axes, **style: Any) -> None:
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
            ax.scatter(values, predicted[target.name], size, label=name.replace("_", " "), **style)
        ends = [np.nanmin(values), np.nanmax(values)]
        ax.plot(ends, ends, color="black", linewidth=0.6, zorder=10)
        scale = "log" if target.logarithmic and ends[1] > 10 * ends[0] else "linear"
        ax.set(xscale=scale, yscale=scale, xlabel="calculated", ylabel="predicted", title=plain(target.name))
        if scale == "log":
            ax.set_ylim(ends[0] / 2, ends[1] * 2)
            ax.tick_params(which="minor", labelbottom=False, labelleft=False)
    _legend_below(figure, axes[0], markerscale=2)
    return Plot("parity", "Predicted against calculated", "Each point is a test row.", figure, data)


@styled()
def error_distribution(targets: Sequence[Target], predictions: Predictions, true: Values) -> Plot:
    figure, axes = new_figure(2, len(targets), (4.0, 2.6))
    shares = np.linspace(0, 100, 401)
    data = {}
    for target, (histogram, cumulative) in zip(targets, axes.reshape(2, -1).T, strict=True):
        errors = {name: percent_errors(rows[target.name], true[target.name]) for name, rows in predictions.items()}
        own = next(iter(errors.values()))
        own = own[np.isfinite(own)]
        reach = float(np.percentile(abs(own), 99)) * 1.2 + 1e-9 if len(own) else 1.0
        histogram.hist(np.clip(own, -reach, reach), np.linspace(-reach, reach, 52))
        histogram.set(title=plain(target.name), xlabel="error of the model, %", ylabel="test rows")
        for name, values in errors.items():
            sizes = np.nanpercentile(abs(values), shares)
            data[f"{name}_{target.name}_error_percent"] = sizes
            cumulative.plot(np.maximum(sizes, 1e-4), shares, label=name.replace("_", " "))
        cumulative.set(xscale="log", xlabel="size of the error, %", ylabel="rows within it, %")
    _legend_below(figure, axes[len(targets)])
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


@styled()
def size_curve(targets: Sequence[Target], points: Sequence[Mapping[str, Any]]) -> Plot:
    """`points` holds the number of training rows and the test scores of each model."""
    figure, axes = new_figure(1, len(targets), (4.0, 3.0))
    rows = [point["rows"] for point in points]
    data = {"training_rows": np.array(rows)}
    for ax, target in zip(axes, targets, strict=True):
        key = "mape_percent" if target.logarithmic else "mean_absolute_error"
        label = "mean error, %" if target.logarithmic else "mean error"
        errors = np.array([point["test"][target.name][key] for point in points], float)
        data[f"{target.name}_{key}"] = errors
        ax.plot(rows, errors, "o-")
        ax.set(xscale="log", xlabel="training rows", ylabel=label, title=plain(target.name), ylim=0)
        ax.set_xticks(rows, [f"{count:,}" for count in rows])
        ax.minorticks_off()
    caption = "Each point is scored on the same test rows. Where the curve still falls at its end, more rows will help."
    return Plot("size_curve", "Error against training size", caption, figure, data)


@styled()
def learning_curves(curve: Sequence[Sequence[float | None]], watched: str) -> Plot:
    """Each point of `curve` is a step, the training loss, and the score that `watched` names."""
    steps, loss, score = np.array(curve, dtype=float).T
    figure, (ax,) = new_figure(size=(6.0, 3.0))
    ax.plot(steps, loss, ".-", label="training loss")
    if np.isfinite(score).any():
        ax.plot(steps, score, ".-", label=watched)
    ax.set(yscale="log", xlabel="step")
    ax.locator_params(axis="x", nbins=5)  # more labels of six digits would touch
    figure.legend(loc="outside right center")
    data = {"step": steps, "training_loss": loss, "held_out": score}
    return Plot("learning_curves", "Learning curves", "The final training.", figure, data)


@styled()
def tuning_history(trials: Sequence[Mapping[str, Any]]) -> Plot:
    keys = ("number", "state", "score")
    table = pd.DataFrame([{key: trial[key] for key in keys} | trial["hyperparameters"] for trial in trials])
    figure, (ax,) = new_figure(size=(6.0, 3.0))
    for state, marker, colour in (("complete", "o", COLOURS[0]), ("pruned", "x", COLOURS[-1])):
        rows = table[table["state"] == state]
        if len(rows):
            ax.plot(rows["number"], rows["score"].astype(float), marker, color=colour, label=state)
    best = table["score"].astype(float).where(table["state"] == "complete").cummin().ffill()
    ax.step(table["number"], best, where="post", color=COLOURS[1], label="best so far")
    ax.set(yscale="log", xlabel="trial", ylabel="validation score")
    ax.xaxis.get_major_locator().set_params(integer=True)
    figure.legend(loc="outside right center")
    caption = "The score is the mean error on rows held out from training. A pruned trial shows its last score."
    return Plot("tuning_history", "Tuning history of the network", caption, figure, as_values(table))
