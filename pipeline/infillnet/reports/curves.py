"""Pushover curves as a picture or as a table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from infillnet.methods.pushover.method import CURVE_COLUMNS
from infillnet.reports.pages import Plot, new_figure, styled
from infillnet.support.arrays import Values
from infillnet.support.files import PICTURE_ENDINGS
from infillnet.tables.writers import write_rows

_MOST_IN_LEGEND = 10


def _points(results: Values) -> Values:
    displacements, shears = ([cell or [] for cell in results[name]] for name in CURVE_COLUMNS)
    return {
        "frame": np.repeat(np.arange(1, len(shears) + 1), list(map(len, shears))),
        "displacement_mm": np.array([value for curve in displacements for value in curve], dtype=float),
        "base_shear_kn": np.array([value for curve in shears for value in curve], dtype=float),
    }


@styled()
def curve_plot(results: Values) -> Plot:
    """Beyond a column's shear failure the line is dotted: the frame does not get there."""
    points = _points(results)
    figure, (ax,) = new_figure(size=(6.0, 3.6))
    for number in np.unique(points["frame"]).tolist():
        roof, shear = (points[name][points["frame"] == number] for name in ("displacement_mm", "base_shear_kn"))
        (line,) = ax.plot(roof, shear, ":", linewidth=1.2)
        failure, peak = results["column_shear_kn"][number - 1], int(shear.argmax())
        if not np.isnan(failure):
            before_peak = results["failure_mode"][number - 1] == "column_shear"
            step = int(np.argmax(shear >= failure)) if before_peak else peak + int(np.argmax(shear[peak:] <= failure))
            order = slice(step - 1, step + 1) if before_peak else [step, step - 1]
            roof = np.append(roof[:step], np.interp(failure, shear[order], roof[order]))
            shear = np.append(shear[:step], failure)
            ax.plot(roof[-1], failure, "kx", zorder=5, label="a column fails in shear")
        ax.plot(roof, shear, color=line.get_color(), label=f"frame {number}" if number <= _MOST_IN_LEGEND else None)
    ax.set(xlabel="roof displacement, mm", ylabel="base shear, kN", xlim=0, ylim=0, title="pushover, triangular load")
    handles, labels = ax.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        ax.legend(entries.values(), entries)
    caption = "The displacement at the peak is not validated against tests."
    return Plot("curves", "Pushover curve", caption, figure, points)


def write_curves(results: Values, paths: Sequence[Path]) -> None:
    for path in paths:
        if path.suffix.lower() in PICTURE_ENDINGS:
            curve_plot(results).save(path)
        else:
            write_rows([_points(results)], path)
