"""The laboratory validation as a plot, a page and files."""

from pathlib import Path

import numpy as np

from infillnet.evaluation.metrics import FORMAT_VERSION
from infillnet.reports.pages import COLOURS, Plot, new_figure, render, save_figures, styled
from infillnet.structure.reading import fresco
from infillnet.studies.laboratory import AS_SET, HAND, LEFT_OUT, TO_SHEAR, Validation
from infillnet.support.files import write_json, write_text

_MEANINGS = {
    "thesis": "first failure, column shear in the ground storey",
    "strut": "first failure",
    HAND: "frame mechanism plus wall, its constant from the other studies",
    AS_SET: "with the settings in use; the default ones were fitted to these tests",
    TO_SHEAR: "the same, cut off at the first shear failure of a column, of either cause",
    LEFT_OUT: "with the strut fitted to the other studies: the honest figure",
}


@styled()
def _plot(validation: Validation) -> Plot:
    specimens = validation.specimens
    pushover = LEFT_OUT if f"{LEFT_OUT}_kn" in specimens else AS_SET
    shown = [name for name in ("strut", HAND, pushover) if f"{name}_kn" in specimens]
    figure, axes = new_figure(1, len(shown), (3.4, 3.5), sharex=True, sharey=True)
    measured = specimens[fresco.MEASURED]
    ends = np.array([measured.min() / 3, measured.max() * 2])
    for ax, name in zip(axes, shown, strict=True):
        ax.fill_between(ends, 0.75 * ends, 1.25 * ends, color="#eeeeee", label="within 25 %")
        ax.plot(ends, ends, color="black", linewidth=0.6)
        for kind, marker, colour in zip(fresco.KINDS, "os^", COLOURS, strict=False):
            rows = specimens[fresco.KIND] == kind
            ax.scatter(measured[rows], specimens[f"{name}_kn"][rows], 16, colour, marker=marker, alpha=0.8, label=kind)
        ax.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
        ax.set(xlabel="measured peak, kN", title=name.replace("_", " "))
    axes[0].set_ylabel("calculated, kN")
    axes[0].legend(loc="upper left")
    return Plot("laboratory", "Calculated against measured peak load", "Each point is a specimen.", figure, specimens)


def findings(validation: Validation) -> list[str]:
    """What the validation says about the pushover's drift and its shear check, in sentences."""
    shear = validation.shear
    sentences = []
    if drift := validation.drift:
        sentences.append(
            f"Drift at the peak of {drift['specimens']} solid specimens: calculated over measured has the median "
            f"{drift['median_ratio']:.2f}. For 90 %, the measured drift is {drift['range_low']:g} to "
            f"{drift['range_high']:g} times the calculated one."
        )
    if solid := shear.get("solid"):
        sentences.append(
            f"The shear check fires before the peak for {solid['flagged']} of the {solid['specimens']} solid specimens "
            f"with reported stirrups; {solid['carried_more']} of those carried more."
        )
    if failed := shear.get("failed_in_shear_at_peak"):
        others = shear["other_labelled"]
        sentences.append(
            f"It flags {failed['flagged']} of the {failed['specimens']} infilled specimens that failed in shear at the "
            f"peak, and {others['flagged']} of the other {others['specimens']}. How each failed is model-labelled from "
            "the database's text. For this count, unreported stirrups are taken as none, and a missing prism strength "
            "as the median of its study or of all. A frame without a flag need not be ductile: late failures beside a "
            "sliding wall are missed."
        )
    return sentences


def write_validation(validation: Validation, folder: Path) -> None:
    """Write `report.html`, `validation.json` and `figures/`."""
    plot = _plot(validation)
    save_figures([plot], folder / "figures")
    found = findings(validation)
    page = render("validation.html", validation=validation, plot=plot, meanings=_MEANINGS, findings=found)
    write_text(folder / "report.html", page)
    content = {key: getattr(validation, key) for key in ("scores", "fitted", "excluded", "drift", "shear")}
    write_json(folder / "validation.json", {"format_version": FORMAT_VERSION, **content})
