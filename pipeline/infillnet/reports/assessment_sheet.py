"""`assess`: a building's file, the shipped pushover model, and the sheet."""

from pathlib import Path

from infillnet.assessment.building import read_building
from infillnet.assessment.verdict import Assessment, assess
from infillnet.frames.columns import PHYSICAL
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.settings import Settings
from infillnet.reports.drawing import draw_frame
from infillnet.support.arrays import Real
from infillnet.support.files import write_text
from infillnet.surrogate import storage


def assess_file(path: Path, opensees: bool, sheet: Path | None) -> Assessment:
    building, frames = read_building(path)
    model = storage.load(storage.model_folder("pushover"))
    method = Pushover(Settings.from_mapping(model.about["settings"]))
    if opensees:
        method.require_engine()
    assessment = assess(building, frames, method, None if opensees else model)
    if sheet:
        _write_sheet(assessment, frames, method, sheet)
    return assessment


def _write_sheet(assessment: Assessment, frames: list[dict[str, Real]], method: Pushover, path: Path) -> None:
    from infillnet.reports import assessment_plots as plots
    from infillnet.reports.pages import render

    page = render(
        "assessment.html",
        result=assessment.to_json(),
        building=assessment.building,
        frames=frames,
        columns=[column for column in PHYSICAL if column.name in method.schema.inputs],
        drawings=[draw_frame(frame, triangular_load=True) for frame in frames],
        spectra=plots.spectrum_plot(assessment),
        curve=plots.curve_plot(assessment) if assessment.curves else None,
        storeys=plots.storey_plot(assessment),
    )
    write_text(path, page)
