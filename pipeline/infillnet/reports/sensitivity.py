"""The Sobol indices and the one-at-a-time curves of a sensitivity study, as one figure."""

import numpy as np

from infillnet.reports.pages import COLOURS, Plot, new_figure, plain, styled
from infillnet.studies.sensitivity import Sensitivity

_BARS_SHOWN = 12
_CURVES_SHOWN = 6
_BAR_HEIGHT = 0.4


@styled()
def sensitivity_plot(study: Sensitivity) -> Plot:
    figure, axes = new_figure(len(study.targets), 2, (4.8, 3.8))
    for target, bars, lines in zip(study.targets, axes[::2], axes[1::2], strict=True):
        order = np.argsort(-study.indices[f"{target}_total"], kind="stable")[:_BARS_SHOWN]
        names = study.indices["input"][order]
        places = np.arange(len(order))
        for side, kind, colour in ((-1, "total", COLOURS[0]), (1, "first_order", COLOURS[5])):
            indices = study.indices[f"{target}_{kind}"][order]
            bars.barh(places + side * _BAR_HEIGHT / 2, indices, _BAR_HEIGHT, color=colour, label=kind.replace("_", " "))
        bars.set_yticks(places, map(plain, names))
        bars.set(xlabel="Sobol index", title=plain(target), ylim=(len(order) - 0.5, -0.5), xlim=0)
        bars.legend(loc="lower right")
        for name in names[:_CURVES_SHOWN]:
            rows = study.curves["input"] == name
            lines.plot(study.curves["change_percent"][rows], study.curves[target][rows], label=plain(name))
        lines.set(xlabel="change of one input, %", ylabel=plain(target))
        lines.legend(fontsize=7)
    return Plot("sensitivity", "Sensitivity", study.meaning, figure)
