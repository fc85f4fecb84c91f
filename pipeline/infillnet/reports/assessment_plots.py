"""The figures of an assessment's sheet."""

import math

import numpy as np

from infillnet.assessment.verdict import Assessment
from infillnet.mechanics.spectra import LONGEST_ELASTIC_PERIOD_S
from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled

_FRAMES_IN_A_ROW = 4


@styled()
def spectrum_plot(assessment: Assessment) -> Plot:
    spectrum, factor = assessment.building.site.spectrum, assessment.building.system.behaviour_factor
    periods = np.linspace(0, LONGEST_ELASTIC_PERIOD_S, 401)
    data = {"period_s": periods, "elastic": spectrum.elastic(periods), "design": spectrum.design(periods, factor)}
    figure, (ax,) = new_figure(size=(6.2, 2.5))
    ax.plot(periods, data["elastic"], label="elastic")
    ax.plot(periods, data["design"], label=f"design, q = {factor:g}")
    ax.axvline(assessment.demand.period_s, color="black", linewidth=0.9, label="period with infill")
    ax.axvline(assessment.demand.bare_period_s, color="black", linewidth=0.9, linestyle="--", label="without infill")
    ax.set(xlabel="period, s", ylabel="acceleration, m/s²", xlim=0, ylim=0)
    ax.legend()
    return Plot("spectra", "Spectra", "EN 1998-1, 3.2.2.", figure, data)


@styled()
def curve_plot(assessment: Assessment) -> Plot:
    figure, (ax,) = new_figure(size=(6.2, 2.8))
    for building, colour in zip(assessment.curves, COLOURS, strict=False):
        curve, limit_mm = building.curve, building.limit_mm
        ax.plot(curve.roof_mm, curve.shear_kn, color=colour, label=f"{building.pattern} load")
        ax.plot(limit_mm, curve.shear_at(limit_mm), "x", color=colour, markersize=8, label="its limit")
        ax.axvline(building.target_mm, color=colour, linestyle="--", linewidth=0.9, label="its target")
    ax.set(xlabel="roof displacement at the centre of mass, mm", ylabel="base shear, kN", xlim=0, ylim=0)
    figure.legend(loc="outside right center")
    caption = "A curve ends at the first column shear failure; one from the network ends at the first peak."
    return Plot("curve", "Pushover curve and N2 target", caption, figure, {})


@styled()
def storey_plot(assessment: Assessment) -> Plot:
    frames, demand = assessment.building.frames, assessment.demand
    storeys, across = np.arange(1, len(demand.shears_kn) + 1), min(len(frames), _FRAMES_IN_A_ROW)
    size = (6.2 / across, 1.3 + 0.25 * len(storeys))
    figure, axes = new_figure(math.ceil(len(frames) / across), across, size, sharex=True, sharey=True)
    for ax, frame, needed, offered in zip(
        axes, frames, demand.design_shears_kn, assessment.capacities_kn, strict=False
    ):
        ax.barh(storeys - 0.18, offered, 0.36, label="capacity")
        ax.barh(storeys + 0.18, needed, 0.36, label="demand")
        ax.set(title=f"frame {plain(frame.name)}", xlabel="storey shear, kN", yticks=storeys)
    for ax in axes[len(frames) :]:
        ax.set_visible(False)
    axes[0].set_ylabel("storey")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return Plot(
        "storeys", "Demand against capacity", "The demand holds torsion and the soft-storey factor.", figure, {}
    )
