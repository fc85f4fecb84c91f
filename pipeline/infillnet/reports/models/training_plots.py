"""The figures of a model's training: its size, its steps and its trials."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from infillnet.evaluation.metrics import chief_error
from infillnet.reports.models.plots import as_values, error_label
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.structure.schema import Target


@styled()
def size_curve(targets: Sequence[Target], points: Sequence[Mapping[str, Any]]) -> Plot:
    """`points` holds the number of training rows and the test scores of each model. The last is the final one."""
    figure, axes = new_figure(1, len(targets), (4.0, 3.0))
    rows = [point["rows"] for point in points]
    data = {"training_rows": np.array(rows)}
    for ax, target in zip(axes, targets, strict=True):
        key = chief_error(target)
        final = points[-1]["test"][target.name]
        draws = [np.array(point["draws"][target.name], float) for point in points[:-1]]
        errors = np.array([*(own.mean() for own in draws), final[key]], float)
        data[f"{target.name}_{key}"] = errors
        data[f"{target.name}_least"] = np.append([own.min() for own in draws], np.nan)
        data[f"{target.name}_most"] = np.append([own.max() for own in draws], np.nan)
        ax.plot(rows, errors, "o-")
        for count, own in zip(rows, draws, strict=False):
            ax.plot([count] * len(own), own, "_", color=COLOURS[0], markersize=10)
        if ends := final["bootstrap"][key]:
            ax.vlines(rows[-1], *ends, color=COLOURS[-1])
        ax.set(xscale="log", xlabel="training rows", ylabel=error_label(target), title=plain(target.name), ylim=0)
        ax.set_xticks(rows, [f"{count:,}" for count in rows])
        ax.minorticks_off()
    caption = (
        "The kept kind of model, fitted again and scored on the same test rows. Each dash is one draw of the training "
        "rows, and the bar is the 95 % interval of the final score. Where the curve falls by more than these scatter, "
        "more rows will help."
    )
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
