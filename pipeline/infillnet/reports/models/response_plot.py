"""One result of a model against one of its inputs."""

from typing import Any

import numpy as np

from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.structure.schema import Target
from infillnet.studies.response import Response


def _draw_number(ax: Any, response: Response, target: Target) -> None:
    results = response.results
    values = results[target.name].astype(float)
    inside = results["in_domain"]
    is_continuous = response.column.kind == "number"
    if not inside.all():
        outside = values if is_continuous else np.where(inside, np.nan, values)
        ax.plot(response.values, outside, ":" if is_continuous else "x", color=COLOURS[-1], label="outside the domain")
    ax.plot(response.values, np.where(inside, values, np.nan), "-" if is_continuous else "o", label="predicted")
    if target.interval:
        draw = ax.fill_between if is_continuous else ax.vlines
        ends = [results[end] for end in target.interval]
        draw(
            response.values,
            *ends,
            color=COLOURS[0],
            alpha=0.2,
            linewidth=4 * (not is_continuous),
            label="95 % interval",
        )


@styled()
def response_plot(response: Response, name: str, target: Target) -> Plot:
    """`name` is the target's, or that of its chance of exceeding a value."""
    figure, (ax,) = new_figure(size=(6.4, 3.6))
    column = response.column
    style = "-" if column.kind == "number" else "o"
    if name != target.name:
        ax.plot(response.values, response.results[name], style, label="chance")
        ax.set(ylim=(-0.02, 1.02), ylabel=plain(name))
    elif target.rule == "class":
        for label, probability in zip(target.labels, target.learned, strict=True):
            ax.plot(response.values, response.results[probability], style, label=plain(label))
        ax.set(ylim=(-0.02, 1.02), ylabel=plain(f"probability of {name}"))
    else:
        _draw_number(ax, response, target)
        ax.set_ylabel(plain(name))
    ax.axvline(response.own_value, color="black", linewidth=0.6, label="your value")
    if column.kind != "number":
        ax.set_xticks(response.values, [plain(column.show(value)) for value in response.values])
    ax.set_xlabel(plain(column.name))
    figure.legend(loc="outside right center")
    caption = (
        "The other inputs stay as in the form. Outside the domain, the model gives no interval and no probability."
    )
    return Plot("response", f"{name} against {column.name}", caption, figure)
