"""The printable sheet of an assessment."""

from pathlib import Path

from infillnet.assessment.verdict import Assessment
from infillnet.frames.columns import PHYSICAL
from infillnet.reports.assessment_json import assessment_json
from infillnet.reports.assessment_plots import curve_plot, spectrum_plot, storey_plot
from infillnet.reports.drawing import draw_frame
from infillnet.reports.pages import render
from infillnet.structure.structure import Structure
from infillnet.support.files import write_text


def write_assessment_sheet(assessment: Assessment, path: Path) -> None:
    page = render(
        "assessment.html",
        result=assessment_json(assessment),
        building=assessment.building,
        frames=assessment.frames,
        columns=[column for column in PHYSICAL if column.name in assessment.method.schema.inputs],
        drawings=[draw_frame(Structure.of(frame), triangular_load=True) for frame in assessment.frames],
        spectra=spectrum_plot(assessment),
        curve=curve_plot(assessment) if assessment.curves else None,
        storeys=storey_plot(assessment),
    )
    write_text(path, page)
