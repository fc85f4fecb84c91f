"""`predict` and `analyze`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from infillnet.calculate.batches import Batch
from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import method_of
from infillnet.cli import options
from infillnet.cli.delivery import Delivery
from infillnet.cli.result_view import meaning_for_the_terminal, result_table, tell_of_warnings, without_curves
from infillnet.cli.terminal import TerminalProgress, show, tell, tell_of_export
from infillnet.methods.registry import METHODS
from infillnet.processes.workers import Workers
from infillnet.second_opinion.folder import MOST_SCRIPTS
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.support.files import PICTURE_ENDINGS, require_ending, write_text
from infillnet.support.outputs import check_outputs
from infillnet.surrogate import storage
from infillnet.tables.readers.files import at_most, whole
from infillnet.tables.table import Table
from infillnet.tables.writers.files import ENDINGS

_MAX_CURVES = 100_000
_TOO_LONG = "the table has more than {:,} frames, which is the limit for {}"
Curve = Annotated[
    list[Path] | None,
    typer.Option(help="Write the pushover curves here: a picture (.png, .pdf, .svg) or a table. May be repeated."),
]


def _values_in(pairs: list[str]) -> dict[str, float]:
    """Those of `--exceeds`."""
    values: dict[str, float] = {}
    for pair in pairs:
        name, _, value = (part.strip() for part in pair.rpartition("="))
        if name in values:
            raise InputError(f"--exceeds names {name} twice, but it has one column; ask for one value at a time")
        try:
            values[name] = float(value)
        except ValueError:
            name = ""
        if not name:
            raise InputError(f"--exceeds is {pair!r}; allowed: a result and a number, as in drift_percent=1.5")
    return values


def _report(
    calculation: Calculation,
    tables: Iterable[Table],
    delivery: Delivery,
    curve_files: list[Path],
    sheet: Path | None = None,
    scripts: Path | None = None,
) -> None:
    """Calculate the tables, and send the results where the options say."""
    for path in curve_files:
        require_ending(path, *PICTURE_ENDINGS, *ENDINGS)
    if calculation.workers != Workers() and not calculation.runs_slow_analyses:
        reason = "only pushovers and simulators are spread over workers"
        calculation.note([f"--workers and --scheduler have no effect here; {reason}"])
    if sheet:
        from infillnet.reports.sheet import MAX_FRAMES, sheet_of

        table = whole(tables, MAX_FRAMES, _TOO_LONG.format(MAX_FRAMES, "--sheet"))
        tables = [table]
    if scripts:
        table = whole(tables, MOST_SCRIPTS, _TOO_LONG.format(MOST_SCRIPTS, "--export-opensees"))
        tables = [table]
    if curve_files:
        tables = list(at_most(tables, _MAX_CURVES, _TOO_LONG.format(_MAX_CURVES, "--curve")))
    needs_all_rows = delivery.is_for_the_terminal or curve_files or sheet or scripts
    warned_rows: Counter[str] = Counter()
    kept: list[Batch] = []

    def chunks(tables: Iterable[Table]) -> Iterator[Values]:
        for batch in calculation.batches(tables):
            warned_rows.update(batch.warnings.row_counts())
            if needs_all_rows:
                kept.append(batch)
            yield calculation.joined(batch.inputs, without_curves(batch.results))

    with TerminalProgress(calculation.notes) as progress:
        calculation.progress = progress
        rows = chunks(delivery.fitted_to(delivery.limited(tables), progress))
        if delivery.is_for_the_terminal:
            list(rows)  # which fills `kept`
        else:
            delivery.write(rows, progress)
        calculation.note_assumptions()
    meaning = meaning_for_the_terminal(calculation.method)
    if delivery.is_for_the_terminal:
        show(result_table(Batch.concatenate(kept), meaning))
    else:
        tell(meaning)
        tell_of_warnings(warned_rows)
    if curve_files:
        from infillnet.reports.curves import write_curves

        write_curves(Batch.concatenate(kept).results, curve_files)
    if sheet:
        write_text(sheet, sheet_of(calculation, table, Batch.concatenate(kept)))
    if scripts:
        from infillnet.calculate.exporting import export_frames

        tell_of_export(export_frames(calculation, table, Batch.concatenate(kept).results, scripts), scripts)
    calculation.finish()


@options.with_frame_flags
def predict(
    file: options.File = None,
    model: Annotated[str, typer.Option(help="strut, thesis, pushover, or a model's folder.")] = "strut",
    outside: Annotated[
        str | None, typer.Option(help="Outside the training domain: analyze (default for our methods), warn or refuse.")
    ] = None,
    config: Annotated[
        str | None, typer.Option(help="Take [masonry], and the simulator to run outside, from a config.")
    ] = None,
    exceeds: Annotated[
        list[str] | None, typer.Option(help="Add the chance of exceeding a value: RESULT=VALUE. May be repeated.")
    ] = None,
    format_name: options.Format = None,
    output: options.Output = None,
    keep_going: options.KeepGoing = False,
    curve: Curve = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Results from a saved model, with 95 % intervals."""
    curve_files = curve or []
    check_outputs([output, *curve_files], [file, config, *options.model_files(model)])
    delivery = Delivery(format_name, output, same_dialect)
    surrogate = storage.load(storage.model_folder(model))
    method = method_of(surrogate)
    if config is not None:
        from infillnet.runs.predicting import method_with_config

        method = method_with_config(surrogate, config, outside == "analyze")
    method = method.with_curves() if curve else method
    calculation = Calculation(
        method,
        surrogate,
        outside=outside,
        keep_going=keep_going,
        workers=workers,
        scheduler=scheduler,
        exceeds=_values_in(exceeds or []),
    )
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, sheet_name, delivery.is_workbook)
    _report(calculation, tables, delivery, curve_files)


@options.with_frame_flags
def analyze(
    file: options.File = None,
    method: Annotated[str | None, typer.Option(help=f"One of {', '.join(METHODS)}; strut by default.")] = None,
    config: options.SettingsFrom = None,
    format_name: options.Format = None,
    output: options.Output = None,
    keep_going: options.KeepGoing = False,
    sheet: Annotated[Path | None, typer.Option(help="Write a calculation sheet to this HTML file.")] = None,
    curve: Curve = None,
    export_opensees: options.ScriptFolder = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Results from a method itself."""
    curve_files = curve or []
    check_outputs([output, sheet, *curve_files], [file, config])
    delivery = Delivery(format_name, output, same_dialect)
    require_ending(sheet, ".html", ".htm")
    chosen = options.chosen_method(method, config, "strut")
    if sheet and chosen.schema.own_inputs:
        raise InputError(f"--sheet is for frames, but {chosen.name!r} has inputs of its own")
    if export_opensees and chosen.name != "pushover":
        raise InputError(f"--export-opensees needs --method pushover, but the method is {chosen.name!r}")
    chosen = chosen.with_curves() if curve or (sheet and chosen.has_curve) else chosen
    calculation = Calculation(chosen, keep_going=keep_going, workers=workers, scheduler=scheduler)
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, sheet_name, delivery.is_workbook)
    _report(calculation, tables, delivery, curve_files, sheet, export_opensees)
