"""`struts` and `assess`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from infillnet.calculate.batches import Batch
from infillnet.cli import options
from infillnet.cli.delivery import Delivery, require_ending
from infillnet.cli.result_view import warning_lines
from infillnet.cli.stages import Summary, wants_json
from infillnet.cli.terminal import TerminalProgress, aligned, show, tell
from infillnet.support.arrays import length_of
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.files import write_json
from infillnet.support.outputs import check_outputs
from infillnet.support.text import figure_text
from infillnet.tables.writers.values import plain_cells

_PANELS_SIDE_BY_SIDE = 6
_STRUT_MEANING = (
    "Widths are those of the solid panel. Area, axial stiffness (over the clear diagonal) and backbones hold the "
    "opening factor, so do not apply it again. A backbone is horizontal force against storey displacement."
)


def _side_by_side(batch: Batch) -> Iterator[str]:
    """The results with one column for each panel, a few panels at a time."""
    unused = [name for name in ("panel_storey", "panel_bay") if not any(plain_cells(batch.results[name]))]
    hidden = ("warnings", "width_model", "opening_model", *unused)
    columns = {name: plain_cells(cells) for name, cells in batch.results.items() if name not in hidden}
    count = length_of(batch.results)
    for start in range(0, count, _PANELS_SIDE_BY_SIDE):
        shown = range(start, min(start + _PANELS_SIDE_BY_SIDE, count))
        rows = ([name, *(cells[row] for row in shown)] for name, cells in columns.items())
        yield aligned(["", *(f"no. {row + 1}" for row in shown)], rows) + "\n"
    yield from warning_lines(batch.warnings)


@options.with_frame_flags
def struts(
    file: options.File = None,
    width: Annotated[str, typer.Option(help="The model behind the area and the stiffness.")] = "mainstone_1974",
    opening: Annotated[str, typer.Option(help="decanini, papia, mondal_jain, asce41 or al_chaar.")] = "decanini",
    format_name: options.Format = None,
    output: options.Output = None,
    keep_going: options.KeepGoing = False,
    encoding: options.Encoding = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Strut widths by every model, with area, stiffness, opening factor and backbones, for your own program."""
    from infillnet.mechanics.openings import OPENINGS
    from infillnet.mechanics.widths import WIDTHS
    from infillnet.studies.strut_properties import StrutProperties

    delivery = Delivery.of(format_name, output, same_dialect)
    check_outputs([output], [file])
    for flag, name, allowed in (("--width", width, WIDTHS), ("--opening", opening, OPENINGS)):
        if name not in allowed:
            raise InputError(not_one_of(flag, name, allowed))
    calculation = StrutProperties(width, opening, keep_going)
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, delivery.is_workbook)
    with TerminalProgress(calculation.notes) as progress:
        batch = Batch.concatenate(list(calculation.batches(delivery.fitted_to(tables, progress))))
        rows = calculation.joined(batch.inputs, batch.results)
        if not delivery.is_for_the_terminal:
            delivery.write([rows], progress)
    meaning = f"Width model: {width}. Opening model: {opening}. {_STRUT_MEANING}"
    if delivery.is_for_the_terminal:
        show("\n".join([*_side_by_side(batch), "", meaning]))
    else:
        tell(meaning)


def _n2_line(subject: str, values: dict[str, Any]) -> str:
    low, high = values["agr_low_m_per_s2"], values["agr_high_m_per_s2"]
    spread = f" ({low:.2f} to {high:.2f})" if low else ""
    return (
        f"N2, {subject}: target {values['target_mm']:.1f} mm; {values['limit']} comes at "
        f"{values['limit_mm']:.1f} mm, which takes agR = {values['agr_at_limit_m_per_s2']:.2f} m/s2{spread}."
    )


def _summary(result: dict[str, Any]) -> Iterator[str]:
    periods, demand = result["periods_s"], result["demand"]
    yield f"{result['name']}: {result['verdict'].upper()}. {result['summary']}\n"
    yield f"Period {periods['with_infill']:.2f} s with infill, {periods['without_infill']:.2f} s without."
    because = "".join(f"; {reason}" for reason in demand["why_not_lateral_force_method"])
    yield f"Base shear {demand['base_shear_kn']:.0f} kN by the {demand['method']}{because}."
    yield f"Torsion: {demand['torsion']}."
    yield from (
        _n2_line(check["subject"], check["values"]) for check in result["checks"] if "target_mm" in check["values"]
    )
    yield ("\n" + aligned(list(result["storeys"][0]), (row.values() for row in result["storeys"]), digits=3) + "\n")
    for check in result["checks"]:
        ratio = f" ({figure_text(check['utilisation'], 3)})" if check["status"] != "not applicable" else ""
        yield f"{check['status'] + ratio:<26} {check['name']}, {check['subject']}"
        yield from (f"{'':<29}{reason}" for reason in check["reasons"])
        yield from (f"{'':<29}unconfirmed: {doubt}" for doubt in check["unconfirmed"])
    yield "\n" + "\n".join(result["notes"])
    yield "This is a screening, not a code check. --sheet gives each check's source and limits of use."


def assess(
    building: Annotated[Path, typer.Argument(help="A TOML file; `infillnet init` writes one.")],
    opensees: Annotated[
        bool, typer.Option("--opensees", help="Analyse every frame, under both load patterns.")
    ] = False,
    format_name: Summary = "table",
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Also write the JSON here.")] = None,
    sheet: Annotated[Path | None, typer.Option(help="Write a printable sheet to this HTML file.")] = None,
) -> None:
    """Earthquake demand against capacity for a building's parallel frames, and checks of its panels."""
    from infillnet.assessment.verdict import assess_file
    from infillnet.reports.assessment_json import assessment_json

    as_json = wants_json(format_name)
    require_ending(output, ".json")
    require_ending(sheet, ".html")
    check_outputs([output, sheet], [building])
    assessment = assess_file(building, opensees)
    if sheet:
        from infillnet.reports.assessment_sheet import write_assessment_sheet

        write_assessment_sheet(assessment, sheet)
    result = assessment_json(assessment)
    if output:
        write_json(output, result)
    show(json.dumps(result, indent=1) if as_json else "\n".join(_summary(result)))
