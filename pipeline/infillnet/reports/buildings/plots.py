"""The figures of an assessment's sheet."""

from collections.abc import Sequence

import numpy as np

from infillnet.assessment.demand.linear import Demand
from infillnet.assessment.pushover_results import PushoverResults
from infillnet.mechanics.lognormal import Lognormal, in_order
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S, Spectrum
from infillnet.reports.pages import COLOURS, Plot, new_figure, styled
from infillnet.structure.limit_states import LIMIT_STATES, in_words
from infillnet.support.arrays import Array

MARKERS = dict(zip(LIMIT_STATES, "osX", strict=True))
_LINES = ("-", "--", ":")  # a shear failure gives several limit states the same curve
_BAR_HEIGHT = 0.36
ROOF_LABEL = "roof displacement, mm"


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
        roof_mm = state.limit.plane_roof_mm
        curve = pushover.curves[state.limit.push.pattern]
        ax.plot(roof_mm, curve.shear_at(roof_mm), MARKERS[name], color="black", fillstyle="none", label=in_words(name))
    ax.set(xlabel=ROOF_LABEL, ylabel="base shear, kN", xlim=0, ylim=0)
    figure.legend(loc="outside right center")
    caption = (
        "Each curve is that of the weaker way, up to the near collapse that mean strengths would give. The marks are "
        "the limit states at the design level, before torsion."
    )
    return Plot("curve", "Pushover curves and limit states", caption, figure)


@styled()
def storey_plot(pushover: PushoverResults) -> Plot:
    strengths = pushover.strengths
    storeys = np.arange(1, len(strengths.carried_kn) + 1)
    figure, (ax,) = new_figure(size=(6.2, 0.9 + 0.28 * len(storeys)))
    ax.barh(storeys + _BAR_HEIGHT / 2, strengths.strengths_kn, _BAR_HEIGHT, label="own strength")
    ax.barh(storeys - _BAR_HEIGHT / 2, strengths.carried_kn, _BAR_HEIGHT, label="shear at the limit")
    ax.set(xlabel="storey shear, kN", ylabel="storey", yticks=storeys)
    figure.legend(loc="outside right center")
    caption = f"Under mass times height, storey {strengths.governing + 1} governs."
    return Plot("storeys", "The strength of each storey", caption, figure)


def accelerations_around(medians: Sequence[float]) -> Array:
    """Where to draw fragility curves with these medians. A few very strong buildings do not stretch the axis."""
    return np.linspace(1e-3, 2.2 * float(np.quantile(medians, 0.9)), 200)


def curves_in_agr(pushover: PushoverResults) -> list[Lognormal]:
    return [state.fragility.in_agr for state in pushover.limit_states.values()]


def curves_in_g(pushover: PushoverResults) -> list[Lognormal]:
    return [state.fragility.in_g for state in pushover.limit_states.values()]


@styled()
def fragility_plot(pushover: PushoverResults) -> Plot:
    figure, (of_agr, of_shared) = new_figure(1, 2, size=(3.1, 2.9), sharey=True)
    for ax, curves in ((of_agr, curves_in_agr(pushover)), (of_shared, curves_in_g(pushover))):
        intensities = accelerations_around([curve.median for curve in curves])
        for name, chances, line in zip(LIMIT_STATES, in_order(curves, intensities), _LINES, strict=True):
            ax.plot(intensities, 100 * chances, linestyle=line, label=in_words(name))
        ax.set(xlim=0, ylim=(0, 100))
    for state, colour in zip(pushover.limit_states.values(), COLOURS, strict=False):
        of_agr.plot(state.demand_agr_m_per_s2, 100 * state.probability, "o", color=colour, clip_on=False)
    of_agr.set(xlabel="ground acceleration on rock, m/s²", ylabel="probability, %")
    of_shared.set(xlabel=f"{pushover.fragility_basis.intensity.name}, g")
    figure.legend(*of_agr.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    caption = (
        "The chance of reaching each limit state, which is held to that of the state before. On the left, each "
        "earthquake meets the site's spectrum at T*, and a dot marks the site's own. On the right, spectra scatter."
    )
    return Plot("fragility", "Fragility curves", caption, figure)
