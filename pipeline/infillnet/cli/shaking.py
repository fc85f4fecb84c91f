"""`shake`: a building or a table of frames under records."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from infillnet.calculate.batches import Batch
from infillnet.cli import options
from infillnet.cli.delivery import MAX_ROWS_SHOWN, Delivery
from infillnet.cli.result_view import rows_in_words, tell_of_warnings, warning_lines
from infillnet.cli.terminal import TerminalProgress, show, tell, tell_of_export
from infillnet.methods.drift.method import Drift
from infillnet.methods.drift.results import OF_EACH_STOREY
from infillnet.methods.pushover.method import Pushover
from infillnet.processes.workers import Workers
from infillnet.second_opinion.folder import MOST_SCRIPTS
from infillnet.support.arrays import length_of
from infillnet.support.errors import InputError
from infillnet.support.files import require_ending
from infillnet.support.outputs import check_outputs
from infillnet.tables.writers.limits import refuse_too_long_for_a_sheet

_MOST_STRUCTURES_ON_A_SHEET = 30
_MOST_ROWS_ON_A_SHEET = 2000


def _from_config(config: str | None, damping_percent: float | None) -> tuple[Pushover | None, float | None]:
    """The struts and the damping. A flag comes before a config's damping."""
    if config is None:
        return None, damping_percent
    method = options.chosen_method(None, config, "pushover")
    if isinstance(method, Drift):
        pushover = method.pushover.with_masonry(method.masonry.own)
        return pushover, method.damping_percent if damping_percent is None else damping_percent
    if not isinstance(method, Pushover):
        raise InputError(f"--config must name the method 'pushover' or 'drift', but {config} does not")
    method.require_engine()
    return method, damping_percent


def _refuse_too_many(count: int, most: int, what: str, limited: str) -> None:
    if count > most:
        raise InputError(f"there are {count:,} {what}; allowed for {limited}: up to {most:,}")


def _table(batch: Batch, meaning: str) -> str:
    hidden = ("warnings", *(OF_EACH_STOREY if length_of(batch.results) > 1 else ()))
    body = rows_in_words(batch.inputs, {name: cells for name, cells in batch.results.items() if name not in hidden})
    return "\n\n".join(filter(None, ("\n".join(warning_lines(batch.warnings)), body, meaning)))


def shake(
    file: Annotated[Path, typer.Argument(help="A building's TOML file, a table of buildings, or a table of frames.")],
    records: Annotated[list[Path], typer.Argument(help="AT2 or ESM files, columns of numbers, or folders of them.")],
    scale: Annotated[list[float] | None, typer.Option(help="A factor on every record. May be repeated.")] = None,
    unit: options.RecordUnit = None,
    time_step_s: options.RecordStep = None,
    model: Annotated[str | None, typer.Option(help="Ask this network, such as drift, and not time histories.")] = None,
    outside: Annotated[str, typer.Option(help="Outside the network's domain: analyze, warn or refuse.")] = "analyze",
    damping_percent: Annotated[
        float | None, typer.Option(help="5, or that of a building's site, unless given.")
    ] = None,
    config: Annotated[str | None, typer.Option(help="For frames: take [settings] and [masonry] from a config.")] = None,
    format_name: options.Format = None,
    output: options.Output = None,
    keep_going: options.KeepGoing = False,
    sheet: Annotated[Path | None, typer.Option(help="Write the plots of the time histories to this HTML file.")] = None,
    export_opensees: options.ScriptFolder = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
) -> None:
    """The drift that earthquakes cause, by nonlinear time histories or by a network."""
    from infillnet.assessment.entered.building_files import BuildingFiles
    from infillnet.assessment.shaken import Reading
    from infillnet.calculate.shaking.shaking import Shaking
    from infillnet.motions.given import files_of

    outputs = [output, sheet]
    check_outputs(outputs, [file, config, *files_of(records), *(options.model_files(model) if model else [])])
    delivery = Delivery(format_name, output)
    require_ending(sheet, ".html", ".htm")
    if sheet and model:
        raise InputError("--sheet plots time histories, which a network does not give; leave out --model")
    shaking = Shaking.given(records, scale or [1.0], unit, time_step_s, model, outside)
    files = BuildingFiles()
    given = Reading(shaking, *_from_config(config, damping_percent), keep_going, encoding, sheet_name).of_file(
        file, files
    )
    check_outputs(outputs, files.paths)
    rows = len(given.titles) * len(shaking.motions)
    if delivery.is_for_the_terminal:
        _refuse_too_many(rows, MAX_ROWS_SHOWN, "rows of results", "the terminal, without -o FILE or --format csv")
    if delivery.is_workbook:
        refuse_too_long_for_a_sheet(rows)
    if sheet:
        _refuse_too_many(len(given.titles), _MOST_STRUCTURES_ON_A_SHEET, "structures", "--sheet")
        _refuse_too_many(rows, _MOST_ROWS_ON_A_SHEET, "time histories", "--sheet")
    if export_opensees:
        from infillnet.calculate.shaking.runs import export_runs

        _refuse_too_many(rows, MOST_SCRIPTS, "time histories", "--export-opensees")
        tell_of_export(export_runs(given, shaking, export_opensees), export_opensees)

    with TerminalProgress(given.notes) as progress:
        batch = replace(shaking, workers=Workers(workers, scheduler), progress=progress).batch(given)
        if not delivery.is_for_the_terminal:
            delivery.write([{**batch.inputs, **batch.results}], progress)
    if delivery.is_for_the_terminal:
        show(_table(batch, shaking.meaning))
    else:
        tell(shaking.meaning)
        tell_of_warnings(batch.warnings.row_counts())
    if sheet:
        from infillnet.reports.shaking.sheet import write_shaking_sheet

        write_shaking_sheet(given, shaking, batch, sheet)
