"""`assess`: one building, a comparison of options, or a stock."""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from infillnet.cli import assessment_view, options
from infillnet.cli.delivery import Delivery, wants_json
from infillnet.cli.terminal import TerminalProgress, show, show_json, tell, tell_of_export
from infillnet.processes.workers import Workers
from infillnet.support.arrays import Values, length_of, repeated
from infillnet.support.errors import InputError
from infillnet.support.files import require_ending, write_json
from infillnet.support.outputs import check_outputs
from infillnet.tables.writers.files import format_of, write_rows

if TYPE_CHECKING:
    from infillnet.assessment.entered.stock import Entry
    from infillnet.assessment.fragility.earthquakes import Earthquakes
    from infillnet.assessment.pushover_results import PushoverResults
    from infillnet.assessment.verdict import Assessment
    from infillnet.mechanics.lognormal import Lognormal

_MOST_ERRORS = 10
Buildings = Annotated[
    list[Path], typer.Argument(help="TOML files, such as `infillnet init` writes, or a table with a column based_on.")
]


class _Outputs(NamedTuple):
    """The files to write."""

    results: Path | None
    sheet: Path | None
    members: Path | None
    proposal: Path | None
    openquake: Path | None


def _proposed(entry: "Entry", assessment: "Assessment", path: Path) -> dict[str, Any]:
    """Search for a retrofit, and write it if there is one that passes."""
    from infillnet.assessment.retrofit.proposal import propose
    from infillnet.reports.buildings.proposals import proposal_json, write_option

    proposal = propose(entry.content, assessment)
    is_written = proposal.passes and bool(proposal.tables)
    if is_written:
        write_option(proposal, Path(entry.source), path)
    return proposal_json(proposal) | {"file": str(path) if is_written else None}


def _write_openquake(named: list[tuple[str, list["Lognormal"]]], earthquakes: "Earthquakes", path: Path) -> None:
    from infillnet.reports.buildings.exporting import write_fragility_model

    for note in write_fragility_model(named, earthquakes.intensity, path):
        tell(f"Note: {note}")


def _one(entry: "Entry", opensees: bool, earthquakes: "Earthquakes", as_json: bool, outputs: _Outputs) -> None:
    from infillnet.assessment.many import assess_entry
    from infillnet.reports.buildings.conclusion import accelerations_of, caveats_of
    from infillnet.reports.buildings.exporting import curves_of
    from infillnet.reports.buildings.members import member_table
    from infillnet.reports.buildings.summary import assessment_json, own_notes

    assessment = assess_entry(entry, opensees, earthquakes)
    if outputs.openquake:
        _write_openquake([(entry.name, curves_of(assessment))], earthquakes, outputs.openquake)
    if outputs.sheet:
        from infillnet.reports.buildings.sheet import write_assessment_sheet

        write_assessment_sheet(assessment, outputs.sheet)
    if outputs.members:
        write_rows([member_table(assessment)], outputs.members)
    result = assessment_json(assessment)
    if outputs.proposal:
        result["proposal"] = _proposed(entry, assessment, outputs.proposal)
    if outputs.results:
        write_json(outputs.results, result)
    if as_json:
        show_json(result)
    else:
        notes = [*own_notes(assessment), *caveats_of(assessment)]
        show("\n".join(assessment_view.one_building(result, accelerations_of(assessment), notes)))
    if outputs.proposal and not result["proposal"]["file"]:
        tell(f"{outputs.proposal} was not written{'; it is as it was before' if outputs.proposal.exists() else ''}.")


class _Gathered:
    """What is kept of several assessments. JSON holds each building's whole result, and other formats a row."""

    def __init__(self, as_json: bool, are_options: bool) -> None:
        self.as_json = as_json
        self.are_options = are_options
        self.rows: list[dict[str, Any]] = []
        self.results: list[dict[str, Any]] = []
        self.options: list[tuple[str, PushoverResults]] = []
        self.curves: list[tuple[str, list[Lognormal]]] = []

    @property
    def errors(self) -> list[str]:
        return [row["error"] for row in self.rows if row["error"]]

    def passed_on(self, outcomes: Iterable[tuple["Entry", "Assessment | str"]]) -> Iterator[tuple[str, "Assessment"]]:
        """Each assessment with its name, once it has been gathered."""
        from infillnet.reports.buildings.comparison import row_of_building
        from infillnet.reports.buildings.exporting import curves_of
        from infillnet.reports.buildings.summary import assessment_json, failure_json

        for entry, outcome in outcomes:
            self.rows.append(row_of_building(entry, outcome))
            self.curves.append((entry.name, [] if isinstance(outcome, str) else curves_of(outcome)))
            if isinstance(outcome, str):
                self.results.append(failure_json(entry.name, outcome))
                continue
            if self.as_json:
                self.results.append(assessment_json(outcome))
            if self.are_options and (pushover := outcome.worse_direction().pushover):
                self.options.append((entry.name, pushover))
            yield entry.name, outcome
        if len(self.errors) == len(self.rows):
            reasons = self.errors[:_MOST_ERRORS] or ["the table has no rows"]
            raise InputError("\n  ".join(["no building could be assessed:", *reasons]))


def _member_tables(assessments: Iterable[tuple[str, "Assessment"]]) -> Iterator[Values]:
    from infillnet.reports.buildings.members import member_table

    for name, assessment in assessments:
        members = member_table(assessment)
        yield {"name": repeated(name, length_of(members))} | members


def _several(
    entries: list["Entry"],
    opensees: bool,
    earthquakes: "Earthquakes",
    workers: Workers,
    delivery: Delivery,
    outputs: _Outputs,
    are_options: bool,
) -> None:
    from infillnet.assessment.many import assess_many
    from infillnet.reports.buildings.comparison import as_columns

    gathered = _Gathered(delivery.format_name == "json", are_options)
    with TerminalProgress() as progress:
        assessments = gathered.passed_on(assess_many(entries, opensees, earthquakes, workers, progress))
        if outputs.members:  # as they come, since those of a stock would fill the memory
            write_rows(_member_tables(assessments), outputs.members)
        for _ in assessments:
            pass
        if gathered.as_json and delivery.output:
            write_json(delivery.output, gathered.results)
        elif gathered.as_json:
            show_json(gathered.results)
        elif not delivery.is_for_the_terminal:
            delivery.write([as_columns(gathered.rows)], progress)
    if outputs.openquake:
        _write_openquake(gathered.curves, earthquakes, outputs.openquake)
    if outputs.sheet:
        from infillnet.reports.buildings.sheets_of_several import write_comparison_sheet, write_stock_sheet

        if are_options:
            write_comparison_sheet(gathered.rows, gathered.options, outputs.sheet)
        else:
            write_stock_sheet(gathered.rows, outputs.sheet)
    if delivery.is_for_the_terminal:
        show("\n".join(assessment_view.several(gathered.rows, are_options)))
    elif errors := gathered.errors:
        count = len(gathered.rows)
        tell(f"Could not assess {len(errors):,} of {count:,} buildings; `error` says why. The first: {errors[0]}")


def _apart(arguments: list[Path], records: list[Path]) -> tuple[list[Path], list[Path]]:
    """The buildings and the records. A shell spreads `--records *.AT2`, and all but one become arguments."""
    endings = {path.suffix.casefold() for path in records} - {".toml"}
    are_records = [path.suffix.casefold() in endings and (path.is_dir() or bool(path.suffix)) for path in arguments]
    if all(are_records):  # a stock and its records may both be CSV
        are_records[0] = False
    buildings = [path for path, is_record in zip(arguments, are_records, strict=True) if not is_record]
    return buildings, [*records, *itertools.compress(arguments, are_records)]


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
    members: Annotated[
        Path | None, typer.Option(help="Write each member's demand and capacity to this xlsx, CSV or JSON file.")
    ] = None,
    propose: Annotated[
        Path | None, typer.Option(help="Write the least wraps and jackets that pass to this TOML file, as an option.")
    ] = None,
    intensity: Annotated[str, typer.Option(help="Give the fragility curves in PGA, SA(T) or AvgSA too.")] = "PGA",
    records: Annotated[
        list[Path] | None,
        typer.Option(help="Take the fragility from these records: a folder, a file or a pattern. May be repeated."),
    ] = None,
    model: Annotated[
        str | None, typer.Option(help="Ask this network, such as drift, in the place of time histories of --records.")
    ] = None,
    unit: options.RecordUnit = None,
    time_step_s: options.RecordStep = None,
    openquake: Annotated[Path | None, typer.Option(help="Write the curves for OpenQuake to this XML file.")] = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
) -> None:
    """Check every member of a building against its site's earthquake, compare retrofits, or screen a stock."""
    from infillnet.assessment.entered.building_files import BuildingFiles
    from infillnet.assessment.fragility.earthquakes import Earthquakes
    from infillnet.assessment.many import entries_of, export_buildings, is_table
    from infillnet.motions.given import files_of
    from infillnet.reports.buildings.ranking import MOST_OPTIONS

    if records:
        buildings, records = _apart(buildings, records)
    outputs = _Outputs(output, sheet, members, propose, openquake)
    check_outputs(outputs, [*buildings, *files_of(records or []), *(options.model_files(model) if model else [])])
    is_one_building = len(buildings) == 1 and not is_table(buildings[0])
    if is_one_building:
        as_json = wants_json(format_name or "table")
        require_ending(output, ".json")
    elif propose:
        raise InputError("--propose takes one building's TOML file; run it for each building that fails")
    else:
        delivery = Delivery(format_name, output)
    require_ending(sheet, ".html")
    require_ending(propose, ".toml")
    require_ending(openquake, ".xml")
    if members:
        format_of(members)  # which refuses an unknown ending
    earthquakes = Earthquakes.given(intensity, records, model, unit, time_step_s)
    files = BuildingFiles()
    entries, notes = entries_of(buildings, files, encoding, sheet_name)
    check_outputs(outputs, files.paths)
    for note in notes:
        tell(f"Note: {note}")
    if export_opensees:
        tell_of_export(export_buildings(entries, export_opensees), export_opensees)
    if not earthquakes.network:
        tell(f"Scaling {len(earthquakes.records)} records by time histories, at about a second for each and direction.")
    if is_one_building:
        if workers or scheduler:
            tell("Note: --workers and --scheduler have no effect here; they spread several buildings")
        _one(entries[0], opensees, earthquakes, as_json, outputs)
    else:
        are_options = len(buildings) <= MOST_OPTIONS and not any(map(is_table, buildings))
        _several(entries, opensees, earthquakes, Workers(workers, scheduler), delivery, outputs, are_options)
