"""`assess`: one building, or a comparison of several."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from infillnet.cli import assessment_view, options
from infillnet.cli.delivery import Delivery, wants_json
from infillnet.cli.terminal import TerminalProgress, show, show_json, tell, tell_of_export
from infillnet.processes.workers import Workers
from infillnet.support.errors import InputError
from infillnet.support.files import require_ending, write_json
from infillnet.support.outputs import check_outputs

if TYPE_CHECKING:
    from infillnet.assessment.entered.stock import Entry

_MOST_ERRORS = 10
Buildings = Annotated[
    list[Path], typer.Argument(help="TOML files, such as `infillnet init` writes, or a table with a column based_on.")
]


def _one(entry: "Entry", opensees: bool, as_json: bool, output: Path | None, sheet: Path | None) -> None:
    from infillnet.assessment.many import assess_entry
    from infillnet.reports.buildings.summary import accelerations_of, assessment_json, own_notes

    assessment = assess_entry(entry, opensees)
    if sheet:
        from infillnet.reports.buildings.sheet import write_assessment_sheet

        write_assessment_sheet(assessment, sheet)
    result = assessment_json(assessment)
    if output:
        write_json(output, result)
    if as_json:
        show_json(result)
    else:
        show("\n".join(assessment_view.one_building(result, accelerations_of(result), own_notes(assessment))))


def _several(entries: list["Entry"], opensees: bool, workers: Workers, delivery: Delivery, sheet: Path | None) -> None:
    """JSON holds each building's whole result. The other formats hold one row for each."""
    from infillnet.assessment.many import assess_many
    from infillnet.reports.buildings.comparison import as_columns, row_of_building
    from infillnet.reports.buildings.summary import assessment_json, failure_json

    as_json = delivery.format_name == "json"
    rows = []
    pushovers = []
    results = []
    with TerminalProgress() as progress:
        for entry, outcome in assess_many(entries, opensees, workers, progress):
            rows.append(row_of_building(entry, outcome))
            if isinstance(outcome, str):
                results.append(failure_json(entry.name, outcome))
                continue
            if as_json:
                results.append(assessment_json(outcome))
            pushover = outcome.worse_direction().pushover
            if sheet and pushover:
                pushovers.append((entry.name, pushover))
        errors = [row["error"] for row in rows if row["error"]]
        if len(errors) == len(rows):
            reasons = errors[:_MOST_ERRORS] if rows else ["the table has no rows"]
            raise InputError("\n  ".join(["no building could be assessed:", *reasons]))
        if as_json and delivery.output:
            write_json(delivery.output, results)
        elif as_json:
            show_json(results)
        elif not delivery.is_for_the_terminal:
            delivery.write([as_columns(rows)], progress)
    if sheet:
        from infillnet.reports.buildings.sheet import write_comparison_sheet

        write_comparison_sheet(rows, pushovers, sheet)
    if delivery.is_for_the_terminal:
        show("\n".join(assessment_view.comparison(rows)))
    elif errors:
        tell(f"Could not assess {len(errors):,} of {len(rows):,} buildings; `error` says why. The first: {errors[0]}")


def assess(
    buildings: Buildings,
    opensees: Annotated[bool, typer.Option("--opensees", help="Also run the governing push in OpenSees.")] = False,
    export_opensees: options.ScriptFolder = None,
    format_name: Annotated[
        str | None, typer.Option("--format", help="table (default) or json; for several also csv, tsv or jsonl.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write JSON here; for several also a table, by its ending.")
    ] = None,
    sheet: Annotated[Path | None, typer.Option(help="Write a printable sheet to this HTML file.")] = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
) -> None:
    """Earthquake demand against capacity, limit states and fragility, for one building or a comparison of many."""
    from infillnet.assessment.entered.building_files import BuildingFiles
    from infillnet.assessment.many import entries_of, export_buildings, is_table

    check_outputs([output, sheet], buildings)
    is_one_building = len(buildings) == 1 and not is_table(buildings[0])
    if is_one_building:
        as_json = wants_json(format_name or "table")
        require_ending(output, ".json")
    else:
        delivery = Delivery(format_name, output)
    require_ending(sheet, ".html")
    files = BuildingFiles()
    entries, notes = entries_of(buildings, files, encoding, sheet_name)
    check_outputs([output, sheet], files.paths)
    for note in notes:
        tell(f"Note: {note}")
    if export_opensees:
        tell_of_export(export_buildings(entries, export_opensees), export_opensees)
    if is_one_building:
        if workers or scheduler:
            tell("Note: --workers and --scheduler have no effect here; they spread several buildings")
        _one(entries[0], opensees, as_json, output, sheet)
    else:
        _several(entries, opensees, Workers(workers, scheduler), delivery, sheet)
