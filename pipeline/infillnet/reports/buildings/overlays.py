"""The figures of several buildings together."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES
from infillnet.assessment.pushover_results import PushoverResults
from infillnet.mechanics.lognormal import in_order
from infillnet.reports.buildings.plots import ROOF_LABEL, accelerations_around, curves_in_agr, curves_in_g
from infillnet.reports.buildings.ranking import Row, of_its_state
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.structure.limit_states import LIMIT_STATES, in_words

Options = Sequence[tuple[str, PushoverResults]]
"""Each with its name."""
_LONGEST_LABEL = 45
_MOST_NUMBERED = 12
_VERDICT_STYLES: dict[str, dict[str, Any]] = {
    FAILS: {"color": COLOURS[1], "marker": "v"},
    NOT_APPLICABLE: {"color": COLOURS[-1], "marker": "s"},
    PASSES: {"color": COLOURS[0], "marker": "o"},
}


def _styles(options: Options) -> list[dict[str, Any]]:
    labels = (name if len(name) <= _LONGEST_LABEL else f"{name[:20]} ... {name[-20:]}" for name, _ in options)
    looks = itertools.product(("-", "--"), COLOURS)
    # Matplotlib leaves out a label that starts with an underscore, so each starts with a space.
    return [
        {"color": colour, "linestyle": line, "label": " " + plain(label)}
        for label, (line, colour) in zip(labels, looks, strict=False)
    ]


@styled()
def overlaid_curves(options: Options) -> Plot:
    figure, (ax,) = new_figure(size=(7, 3.4))
    for (_, pushover), style in zip(options, _styles(options), strict=True):
        limit = pushover.governing.limit
        curve = pushover.curves[limit.push.pattern]
        ax.plot(curve.roof_mm, curve.shear_kn, **style)
        ax.plot(limit.plane_roof_mm, curve.shear_at(limit.plane_roof_mm), "s", color=style["color"])
    ax.set(xlabel=ROOF_LABEL, ylabel="base shear, kN", xlim=0, ylim=0)
    figure.legend(loc="outside lower center", ncols=2)
    caption = (
        "In each option's worse direction, under the load pattern that governs. A square marks the limit state of the "
        "verdict, before torsion. A wrap leaves the curve as it is, and moves that square along it."
    )
    return Plot("curves", "Pushover curves", caption, figure)


@styled()
def overlaid_fragilities(options: Options) -> Plot:
    figure, axes = new_figure(2, len(LIMIT_STATES), size=(2.35, 2.4), sharey=True)
    shared = options[0][1].fragility_basis.intensity
    measures = ((curves_in_agr, "agR, m/s²"), (curves_in_g, f"{shared.name}, g"))
    for row, (curves_of, label) in zip(axes.reshape(len(measures), -1), measures, strict=True):
        of_options = [curves_of(pushover) for _, pushover in options]
        for state, ax in enumerate(row):
            intensities = accelerations_around([curves[state].median for curves in of_options])
            for curves, style in zip(of_options, _styles(options), strict=True):
                ax.plot(intensities, 100 * in_order(curves, intensities)[state], **style)
            ax.set(xlabel=label, xlim=0, ylim=(0, 100))
        row[0].set_ylabel("probability, %")
    for ax, name in zip(axes, LIMIT_STATES, strict=False):
        ax.set_title(in_words(name))
        for demand_agr in {pushover.limit_states[name].demand_agr_m_per_s2 for _, pushover in options}:
            ax.axvline(demand_agr, color="black", linewidth=0.8, linestyle=":")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    caption = (
        "The chance of reaching each limit state; further right is better. The dotted line is the site's agR. "
        f"{shared.name} is {shared.meaning}."
    )
    return Plot("fragilities", "Fragility curves", caption, figure)


@styled()
def demand_against_capacity(ranked: Sequence[Row]) -> Plot:
    """`ranked` holds a stock's rows by need. At least one must have a curve."""
    figure, (ax,) = new_figure(size=(6.2, 3.3))
    numbered = [(number, row) for number, row in enumerate(ranked, 1) if row["limit_state"]]
    demands = np.array([of_its_state(row, "demand_agr_m_per_s2") for _, row in numbered])
    capacities = np.array([of_its_state(row, "agr_m_per_s2") for _, row in numbered])
    verdicts = np.array([row["verdict"] for _, row in numbered])
    size = 30 if len(numbered) <= 50 else 8
    for verdict, style in _VERDICT_STYLES.items():
        if (is_meant := verdicts == verdict).any():
            ax.scatter(demands[is_meant], capacities[is_meant], s=size, linewidths=0, label=verdict, **style)
    if len(numbered) <= _MOST_NUMBERED:
        for (number, _), point in zip(numbered, zip(demands, capacities, strict=True), strict=True):
            ax.annotate(str(number), point, xytext=(5, -3), textcoords="offset points")
    ends = np.array([demands.min() / 1.4, demands.max() * 1.4])
    ax.plot(ends, ends, color="black", linewidth=0.8, label="capacity = demand")
    ax.set(xscale="log", yscale="log", xlim=ends, xlabel="the site's agR, m/s²", ylabel="agR that it withstands, m/s²")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    figure.legend(loc="outside right center")
    caption = (
        "Each building in the limit state that governs its verdict. The further below the line, the greater the need."
    )
    return Plot("need", "Demand against capacity", caption, figure)
