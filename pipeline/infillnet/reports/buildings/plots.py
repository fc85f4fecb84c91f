"""The figures of an assessment's sheet, and of a comparison of buildings."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from infillnet.assessment.capacity.checks import DECIDING_STATE
from infillnet.assessment.capacity.pushes import FIRST_MODE
from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.pushover_results import PushoverResults
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S, Spectrum
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array

_MOST_NAMED = len(COLOURS)
"""In a comparison of more buildings than this, all curves are grey."""
_MARKERS = dict(zip(LIMIT_STATES, "osX", strict=True))
_LONGEST_LABEL = 55
_BAR_HEIGHT = 0.36
_ROOF_LABEL = "roof displacement at the centre of mass, mm"


def _words(state: str) -> str:
    return state.replace("_", " ")


@styled()
def spectrum_plot(spectrum: Spectrum, demand: Demand) -> Plot:
    periods = np.linspace(0, LONGEST_ELASTIC_PERIOD_S, 401)
    figure, (ax,) = new_figure(size=(6.2, 2.3))
    ax.plot(periods, spectrum.elastic(periods), label="elastic")
    design = spectrum.design(periods, demand.behaviour_factor)
    ax.plot(periods, design, label=f"design, q = {demand.behaviour_factor:g}")
    ax.axvline(demand.period_s, color="black", linewidth=0.9, label="period with infill")
    ax.axvline(demand.bare_period_s, color="black", linewidth=0.9, linestyle="--", label="without infill")
    ax.set(xlabel="period, s", ylabel="acceleration, m/s²", xlim=0, ylim=0)
    figure.legend(loc="outside right center")
    return Plot("spectra", "Spectra", "EN 1998-1, 3.2.2.", figure)


@styled()
def curve_plot(pushover: PushoverResults) -> Plot:
    figure, (ax,) = new_figure(size=(6.2, 2.6))
    for (pattern, curve), colour in zip(pushover.curves.items(), COLOURS, strict=False):
        ax.plot(curve.roof_mm, curve.shear_kn, color=colour, label=f"{pattern} load")
    for name, state in pushover.limit_states.items():
        roof_mm = state.limit.roof_mm
        curve = pushover.curves[state.limit.push.pattern]
        ax.plot(roof_mm, curve.shear_at(roof_mm), _MARKERS[name], color="black", fillstyle="none", label=_words(name))
    ax.set(xlabel=_ROOF_LABEL, ylabel="base shear, kN", xlim=0, ylim=0)
    figure.legend(loc="outside right center")
    caption = "Each curve is that of the weaker way, up to near collapse. Torsion brings the limit states forward."
    return Plot("curve", "Pushover curves and limit states", caption, figure)


@styled()
def storey_plot(pushover: PushoverResults) -> Plot:
    strengths = pushover.strengths
    storeys = np.arange(1, len(strengths.carried_kn) + 1)
    figure, (ax,) = new_figure(size=(6.2, 0.9 + 0.28 * len(storeys)))
    ax.barh(storeys + _BAR_HEIGHT / 2, strengths.of_frames_kn.sum(axis=0), _BAR_HEIGHT, label="own strength")
    ax.barh(storeys - _BAR_HEIGHT / 2, strengths.carried_kn, _BAR_HEIGHT, label="shear at the limit")
    ax.set(xlabel="storey shear, kN", ylabel="storey", yticks=storeys)
    figure.legend(loc="outside right center")
    caption = f"Under mass times height, storey {strengths.governing + 1} governs."
    return Plot("storeys", "The strength of each storey", caption, figure)


def _accelerations(medians: Sequence[float]) -> Array:
    """Where to draw fragility curves with these medians. A few very strong buildings do not stretch the axis."""
    return np.linspace(1e-3, 2.2 * float(np.quantile(medians, 0.9)), 200)


@styled()
def fragility_plot(pushover: PushoverResults) -> Plot:
    figure, (ax,) = new_figure(size=(6.2, 2.6))
    states = pushover.limit_states
    agr = _accelerations([state.fragility.median_agr_m_per_s2 for state in states.values()])
    for (name, state), colour in zip(states.items(), COLOURS, strict=False):
        ax.plot(agr, 100 * state.fragility.probability_at(agr), color=colour, label=_words(name))
        ax.plot(state.demand_agr_m_per_s2, 100 * state.probability, "o", color=colour, clip_on=False)
    ax.set(xlabel="ground acceleration on rock, m/s²", ylabel="probability, %", xlim=0, ylim=(0, 100))
    figure.legend(loc="outside right center")
    caption = "The chance of reaching each limit state. A dot marks the site's earthquake for it."
    return Plot("fragility", "Fragility curves", caption, figure)


def _styles(buildings: Sequence[tuple[str, PushoverResults]]) -> list[dict[str, Any]]:
    names = [name for name, _ in buildings]
    if len(names) > _MOST_NAMED:
        return [{"color": COLOURS[-1], "linewidth": 0.6, "alpha": min(0.6, 3 / len(names) ** 0.5)}] * len(names)
    labels = (name if len(name) <= _LONGEST_LABEL else f"{name[:25]} ... {name[-25:]}" for name in names)
    # Matplotlib leaves out a label that starts with an underscore, so each starts with a space.
    return [{"color": colour, "label": " " + plain(label)} for label, colour in zip(labels, COLOURS, strict=False)]


@styled()
def overlaid_curves(buildings: Sequence[tuple[str, PushoverResults]]) -> Plot:
    figure, (ax,) = new_figure(size=(7, 3.6))
    for (_, pushover), style in zip(buildings, _styles(buildings), strict=True):
        curve = pushover.curves[FIRST_MODE]
        roof_mm = pushover.limit_states[DECIDING_STATE].limit.roof_mm
        ax.plot(curve.roof_mm, curve.shear_kn, **style)
        if "label" in style:
            ax.plot(roof_mm, curve.shear_at(roof_mm), _MARKERS[DECIDING_STATE], color=style["color"])
    ax.set(xlabel=_ROOF_LABEL, ylabel="base shear, kN", xlim=0, ylim=0)
    caption = "Under mass times height, in each building's worse direction, up to near collapse."
    if len(buildings) <= _MOST_NAMED:
        figure.legend(loc="outside lower center", ncols=2)
        caption += " A square marks the roof displacement at significant damage, with torsion."
    return Plot("curves", "Pushover curves", caption, figure)


@styled()
def overlaid_fragilities(buildings: Sequence[tuple[str, PushoverResults]]) -> Plot:
    figure, axes = new_figure(1, len(LIMIT_STATES), size=(2.35, 3.0), sharey=True)
    for ax, state in zip(axes, LIMIT_STATES, strict=True):
        curves = [pushover.limit_states[state].fragility for _, pushover in buildings]
        agr = _accelerations([curve.median_agr_m_per_s2 for curve in curves])
        for curve, style in zip(curves, _styles(buildings), strict=True):
            ax.plot(agr, 100 * curve.probability_at(agr), **style)
        ax.set(title=_words(state), xlabel="agR, m/s²", xlim=0, ylim=(0, 100))
    axes[0].set_ylabel("probability, %")
    if len(buildings) <= _MOST_NAMED:
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    caption = "The chance of reaching each limit state, in the direction that is worse at significant damage."
    return Plot("fragilities", "Fragility curves", caption, figure)
