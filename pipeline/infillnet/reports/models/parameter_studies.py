"""The thesis's correlation matrix and parameter studies, drawn from the dataset itself."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from infillnet.reports.models.plots import as_values
from infillnet.reports.pages import Plot, new_figure, plain, styled
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features import nica2023_v1

_MOST_LEVELS = 8
_MOST_SIZES = 4


@styled()
def correlation_matrix(schema: Schema, rows: Values, targets: Sequence[str], as_in_thesis: bool) -> Plot:
    """Of the inputs and the targets. `as_in_thesis` puts the thesis's features in the place of the inputs."""
    inputs: dict[str, Array] = {name: rows[name] for name in schema.inputs if name not in schema.choices}
    if as_in_thesis:
        features, _ = nica2023_v1.compute(rows, nica2023_v1.constants(schema, rows))
        inputs = dict(zip(nica2023_v1.LABELS, features, strict=True))
    table = pd.DataFrame(inputs | {name: rows[name] for name in targets})
    matrix = table.loc[:, table.nunique() > 1].corr()
    side = min(2.5 + 0.3 * len(matrix), 11)
    figure, (ax,) = new_figure(size=(side + 0.8, side))
    figure.colorbar(ax.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1), shrink=0.6)
    for (row, column), value in np.ndenumerate(matrix.to_numpy()):
        if abs(value) >= 0.05 and len(matrix) <= 30:
            colour = "white" if abs(value) > 0.6 else "black"
            ax.text(column, row, f"{value:.2f}", ha="center", va="center", fontsize=6.5, color=colour)
    ax.set_xticks(range(len(matrix)), map(plain, matrix.columns), rotation=90)
    ax.set_yticks(range(len(matrix)), map(plain, matrix.columns))
    ax.grid(False)
    caption = "Pearson's coefficient over the whole dataset; values under 0.05 are not printed."
    return Plot("correlation_matrix", "Correlation matrix", caption, figure, as_values(matrix.reset_index(names="")))


def _by_size(table: pd.DataFrame) -> tuple[Figure, list[tuple[Any, pd.DataFrame]]]:
    """One panel for each number of storeys and bays, as the thesis has one for each of its systems."""
    sizes = (table["storeys"].nunique(), table["bays"].nunique())
    figure, axes = new_figure(*sizes, size=(2.8, 1.7), sharex=True, sharey=True)
    panels = list(zip(axes, (rows for _, rows in table.groupby(["storeys", "bays"])), strict=False))
    for ax, rows in panels:
        ax.set_title(f"storeys {rows['storeys'].iloc[0]:g}, bays {rows['bays'].iloc[0]:g}", fontsize=9)
    return figure, panels


def _level_names(cells: pd.Series) -> list[str]:
    return [cell if isinstance(cell, str) else f"{cell:g}" for cell in cells]


@styled()
def _influence(table: pd.DataFrame, factor: str, target: str, lines: str | None) -> Plot:
    """`lines` names the factor that gets one line for each of its levels."""
    keys = ["storeys", "bays", *([lines] if lines else []), factor]
    means = table.groupby(keys, sort=False)[target].mean().reset_index()
    figure, panels = _by_size(means)
    for ax, rows in panels:
        for level, line in rows.groupby(lines, sort=False) if lines else [("", rows)]:
            ax.plot(_level_names(line[factor]), line[target], "o-", markersize=3, label=f"{lines} {level}")
        ax.set_ylim(0, 1.1 * means[target].max())
        if max(map(len, _level_names(rows[factor]))) > 8:
            ax.tick_params("x", labelrotation=20, labelsize=7)
    if lines:
        figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=_MOST_LEVELS)
    figure.supxlabel(factor, fontsize=10)
    figure.supylabel(target, fontsize=10)
    caption = "Calculated by the method, as the mean over the other factors."
    return Plot(f"study_{target}_by_{factor}", f"Influence of {factor} on {target}", caption, figure, as_values(means))


@styled()
def _load_against_displacement(table: pd.DataFrame, targets: Sequence[str], colour: str) -> Plot:
    figure, panels = _by_size(table)
    for ax, rows in panels:
        for level, points in rows.groupby(colour, sort=False):
            ax.scatter(points[targets[1]], points[targets[0]], 5, linewidths=0, label=f"{colour} {level}")
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=3, markerscale=3)
    figure.supxlabel(targets[1], fontsize=10)
    figure.supylabel(targets[0], fontsize=10)
    title = f"{targets[0]} against {targets[1]}"
    return Plot("study_load_displacement", title, "Each point is a frame of the dataset.", figure, as_values(table))


def parameter_studies(rows: Values, factors: Sequence[str], targets: Sequence[str]) -> Iterator[Plot]:
    """For a grid of frames: each factor's influence on each target, frame size by frame size."""
    table = pd.DataFrame({name: rows[name] for name in dict.fromkeys(["storeys", "bays", *factors, *targets])})
    varied = [name for name in factors if name not in ("storeys", "bays") and 1 < table[name].nunique() <= _MOST_LEVELS]
    if not varied or table[["storeys", "bays"]].nunique().max() > _MOST_SIZES:
        return
    if len(targets) > 1:
        yield _load_against_displacement(table, targets, varied[-1])
    lines = varied[0] if len(varied) > 1 else None
    for factor in varied[1:] if lines else varied:
        for target in targets:
            yield _influence(table, factor, target, lines)
