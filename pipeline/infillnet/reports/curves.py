"""Pushover curves as a picture or as a table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from infillnet.methods.pushover.results.columns import curve_of, reached_part
from infillnet.reports.pages import Plot, new_figure, styled
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Values, length_of
from infillnet.support.files import PICTURE_ENDINGS
from infillnet.tables.writers.files import write_rows

_MOST_IN_LEGEND = 10


def _points(results: Values) -> Values:
    """All curves as one table, with the frames numbered from 1."""
    curves = [curve_of(results, row) for row in range(length_of(results))]
    return {
        "frame": np.repeat(np.arange(1, len(curves) + 1), [len(curve.roof_mm) for curve in curves]),
        "displacement_mm": np.array([value for curve in curves for value in curve.roof_mm]),
        "base_shear_kn": np.array([value for curve in curves for value in curve.shear_kn]),
    }


@styled()
def curve_plot(results: Values) -> Plot:
    """The curve of each row. It is dotted where the frame cannot be counted on to get."""
    figure, (ax,) = new_figure(size=(6.8, 3.0))
    for row in range(length_of(results)):
        curve = curve_of(results, row)
        if not len(curve.roof_mm):
            continue
        (line,) = ax.plot(curve.roof_mm, curve.shear_kn, ":", linewidth=1.2)
        if failure := curve.shear_failure:
            ax.plot(failure.roof_mm, failure.shear_kn, "kx", zorder=5, label="a column fails in shear")
        reached = reached_part(results, row)
        label = f"frame {row + 1}" if row < _MOST_IN_LEGEND else None
        ax.plot(reached.roof_mm, reached.shear_kn, color=line.get_color(), label=label)
        for state, marker in zip(LIMIT_STATES, "o^s", strict=True):
            roof_mm = float(results[f"{state}_mm"][row]) if f"{state}_mm" in results else np.nan
            if np.isfinite(roof_mm):
                shear_kn = curve.up_to_roof(roof_mm).shear_kn[-1]
                words = state.replace("_", " ")
                ax.plot(roof_mm, shear_kn, marker, color="black", fillstyle="none", markersize=5, label=words)
    ax.set(xlabel="roof displacement, mm", ylabel="base shear, kN", xlim=0, ylim=0, title="pushover, triangular load")
    handles, labels = ax.get_legend_handles_labels()
    frames_first = sorted(zip(labels, handles, strict=True), key=lambda entry: not entry[0].startswith("frame"))
    if entries := dict(frames_first):  # each marker once
        figure.legend(entries.values(), entries, loc="outside right center")
    caption = "Displacements agree with laboratory tests only roughly."
    return Plot("curves", "Pushover curve", caption, figure)


def write_curves(results: Values, paths: Sequence[Path]) -> None:
    """Write a picture or a table to each path, by its ending."""
    for path in paths:
        if path.suffix.lower() in PICTURE_ENDINGS:
            curve_plot(results).save(path)
        else:
            write_rows([_points(results)], path)
