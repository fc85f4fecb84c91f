"""The figures of time histories."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from infillnet.methods.drift.histories import TimeHistory
from infillnet.reports.pages import COLOURS, Plot, new_figure, styled
from infillnet.support.arrays import Array

_SECOND_STOREY_SHARE = 0.3  # of the largest drift, from which a second storey is drawn too


def _profile(ax: Any, drifts_percent: Array, **style: Any) -> None:
    """Each storey's drift, over that storey's height."""
    ax.stairs(
        drifts_percent, np.arange(len(drifts_percent) + 1) + 0.5, orientation="horizontal", baseline=None, **style
    )
    ax.set(xlabel="peak drift, %", ylabel="storey", yticks=np.arange(1, len(drifts_percent) + 1))


@styled()
def history_plot(history: TimeHistory, ground_m_per_s2: Array) -> Plot:
    motion = history.shaken.motion
    figure = Figure(figsize=(7.4, 5.2), layout="constrained")
    axes = figure.subplot_mosaic("GG;DD;PH", height_ratios=(1, 1.7, 2.6))
    times_s = history.time_step_s * np.arange(len(ground_m_per_s2))
    axes["G"].plot(times_s, ground_m_per_s2, color=COLOURS[-1], linewidth=0.6)
    axes["G"].set(ylabel="ground, m/s²", xlim=(0, times_s[-1]), xticklabels=[])

    worst, *others = np.argsort(-history.peak_drifts).tolist()
    second = [
        storey
        for storey in others[:1]
        if history.peak_drifts[storey] > _SECOND_STOREY_SHARE * history.peak_drifts[worst]
    ]
    for storey, colour in reversed(list(zip([worst, *second], COLOURS, strict=False))):
        percent = 100 * motion.drifts[:, storey]
        axes["D"].plot(times_s[: len(percent)], percent, color=colour, linewidth=0.8, label=f"storey {storey + 1}")
    axes["D"].set(xlabel="time, s", ylabel="drift, %", xlim=(0, times_s[-1]))
    axes["D"].legend(loc="lower right", bbox_to_anchor=(1, 0.92), ncols=2, reverse=True)

    _profile(axes["P"], 100 * history.peak_drifts, color=COLOURS[0], linewidth=1.5)
    axes["P"].set_xlim(0, 110 * history.peak_drifts.max())
    axes["H"].plot(100 * motion.drifts[:, worst], motion.shears[:, worst] / 1000, color=COLOURS[0], linewidth=0.6)
    axes["H"].set(xlabel=f"drift of storey {worst + 1}, %", ylabel="its shear, kN")
    caption = (
        "The record, the drift over time, each storey's peak, and the hysteresis of the storey that drifts most. "
        "Its shear is that of the columns and struts, less P-delta, and without the damping."
    )
    return Plot("history", "The time history", caption, figure)


@styled()
def peaks_plot(of_records: Sequence[Sequence[float]]) -> Plot:
    """From each storey's peak drift in per cent, under each record that the structure survived."""
    figure, (ax,) = new_figure(size=(5.2, 2.8))
    for drifts in of_records:
        _profile(ax, np.array(drifts), color=COLOURS[5], linewidth=0.7)
    _profile(ax, np.median(of_records, axis=0), color="black", linewidth=1.6)
    ax.set_xlim(left=0)
    caption = f"Each of the {len(of_records)} earthquakes that it survives, and in black their median."
    return Plot("peaks", "Each storey's peak drift", caption, figure)
