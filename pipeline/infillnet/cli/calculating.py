"""`predict`, `analyze` and `sensitivity`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from infillnet.calculate.batches import Batch
from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import method_of
from infillnet.cli import options
from infillnet.cli.delivery import Delivery, require_ending, written_format
from infillnet.cli.result_view import meaning_for_the_terminal, result_table, without_curves
from infillnet.cli.terminal import TerminalProgress, aligned, show, tell, tell_of_export
from infillnet.methods.method import Method
from infillnet.methods.registry import METHODS, method_named
from infillnet.second_opinion.folder import MOST_SCRIPTS
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.support.files import PICTURE_ENDINGS, write_text
from infillnet.support.outputs import check_outputs
from infillnet.support.progress import SILENT
from infillnet.surrogate import storage
from infillnet.tables.table import Table, stacked
from infillnet.tables.writers.values import plain_cells

Curve = Annotated[
    list[Path] | None,
    typer.Option(help="Write the pushover curves here: a picture (.png, .pdf, .svg) or a table. May be repeated."),
]


def chosen_method(name: str | None, config: str | None, default: str) -> Method:
    if config is None:
        return method_named(name or default)
    from infillnet.config.config import load_config

    method = load_config(config).method
    if method is None or name not in (None, method.name):
        raise InputError(f"--config must name the method {name or default!r}, but {config} does not")
    return method


def _whole(tables: Iterable[Table], most_rows: int, option: str) -> Table:
    """All parts of an input as one table. Reading stops as soon as it is too long for the option."""
    parts: list[Table] = []
    for table in tables:
        parts.append(table)
        if sum(map(len, parts)) > most_rows:
            raise InputError(f"the table has more than {most_rows:,} frames, which is the limit for {option}")
    return stacked(parts)


def _report(
    calculation: Calculation,
    tables: Iterable[Table],
    delivery: Delivery,
    curve_files: list[Path],
    sheet: Path | None = None,
    scripts: Path | None = None,
) -> None:
    """Calculate the tables, and send the results where the options say."""
    if sheet:
        from infillnet.reports.sheet import MAX_FRAMES, sheet_of

        tables = [whole_table := _whole(tables, MAX_FRAMES, "--sheet")]
    if scripts:
        tables = [whole_table := _whole(tables, MOST_SCRIPTS, "--export-opensees")]
    as_table, meaning = delivery.is_for_the_terminal, meaning_for_the_terminal(calculation.method)
    warned_rows: Counter[str] = Counter()
    kept: list[Batch] = []

    def chunks(tables: Iterable[Table]) -> Iterator[Values]:
        for batch in calculation.batches(tables):
            warned_rows.update(batch.warnings.row_counts())
            if as_table or curve_files or sheet or scripts:
                kept.append(batch)
            yield calculation.joined(batch.inputs, without_curves(batch.results))

    with TerminalProgress(calculation.notes) as calculation.progress:
        rows = chunks(delivery.fitted_to(tables, calculation.progress))
        if as_table:
            list(rows)
        else:
            delivery.write(rows, calculation.progress)
        calculation.note_assumptions()
    if as_table:
        show(result_table(Batch.concatenate(kept), meaning))
    else:
        tell(meaning)
        for code, count in warned_rows.items():
            tell(f"Warning: {count:,} {'row has' if count == 1 else 'rows have'} {code}; see the column `warnings`")
    if curve_files:
        from infillnet.reports.curves import write_curves

        write_curves(Batch.concatenate(kept).results, curve_files)
    if sheet:
        write_text(sheet, sheet_of(calculation, whole_table, Batch.concatenate(kept)))
    if scripts:
        from infillnet.calculate.exporting import export_frames

        count = export_frames(calculation, whole_table, Batch.concatenate(kept).results, scripts)
        tell_of_export(count, scripts)
    calculation.finish()


def _curve_files(curves: list[Path] | None) -> list[Path]:
    for path in curves or ():
        if path.suffix.lower() not in PICTURE_ENDINGS:
            written_format(None, path)
    return curves or []


def _model_files(name: str) -> list[Path]:
    return [storage.model_folder(name) / file for file in storage.FILES]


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
    format_name: options.Format = None,
    output: options.Output = None,
    keep_going: options.KeepGoing = False,
    curve: Curve = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Results from a saved model, with 95 % intervals."""
    delivery, curve_files = Delivery.of(format_name, output, same_dialect), _curve_files(curve)
    check_outputs([output, *curve_files], [file, config, *_model_files(model)])
    surrogate = storage.load(storage.model_folder(model))
    method = method_of(surrogate)
    if config is not None:
        from infillnet.runs.predicting import method_with_config

        method = method_with_config(surrogate, config, outside == "analyze")
    method = method.with_curves() if curve else method
    calculation = Calculation(
        method, surrogate, outside=outside, keep_going=keep_going, workers=workers, scheduler=scheduler
    )
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, delivery.is_workbook)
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
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Results from a method itself."""
    delivery, curve_files = Delivery.of(format_name, output, same_dialect), _curve_files(curve)
    require_ending(sheet, ".html", ".htm")
    check_outputs([output, sheet, *curve_files], [file, config])
    chosen = chosen_method(method, config, "strut")
    if sheet and chosen.schema.own_columns:
        raise InputError("--sheet is for frames, but this simulator has inputs of its own")
    if export_opensees and chosen.name != "pushover":
        raise InputError(f"--export-opensees needs --method pushover, but the method is {chosen.name!r}")
    chosen = chosen.with_curves() if curve or (sheet and chosen.has_curve) else chosen
    calculation = Calculation(chosen, keep_going=keep_going, workers=workers, scheduler=scheduler)
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, delivery.is_workbook)
    _report(calculation, tables, delivery, curve_files, sheet, export_opensees)


def _as_text(rows: Values, digits: int) -> str:
    return aligned(list(rows), zip(*map(plain_cells, rows.values()), strict=True), digits=digits)


@options.with_frame_flags
def sensitivity(
    file: options.File = None,
    model: Annotated[str | None, typer.Option(help="The model to ask; strut by default.")] = None,
    method: Annotated[str | None, typer.Option(help="Ask this method instead of a model.")] = None,
    spread: Annotated[
        float | None,
        typer.Option(min=0.001, max=0.9, help="Vary each input by this share either way; 0.1 without --uncertain."),
    ] = None,
    uncertain: Annotated[
        list[str] | None,
        typer.Option(help="A distribution, as masonry_fk_mpa=lognormal:0.3, or a TOML file. May be repeated."),
    ] = None,
    samples: Annotated[int, typer.Option(min=8, max=2**16, help="Sobol base samples; rounded up to 2^n.")] = 4096,
    seed: Annotated[int, typer.Option(min=0)] = 1,
    format_name: options.Format = None,
    output: options.Output = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the indices and the curves (.png, .pdf, .svg).")] = None,
    curves: Annotated[Path | None, typer.Option(help="Write the one-at-a-time curves as a table.")] = None,
    quantiles: Annotated[Path | None, typer.Option(help="Write the quantiles of the results as a table.")] = None,
    encoding: options.Encoding = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Which inputs matter around one frame: Sobol indices, quantiles of the results, and one-at-a-time curves."""
    from infillnet.studies.sensitivity import USUAL_SPREAD, study_sensitivity
    from infillnet.studies.uncertain import read_distributions
    from infillnet.tables.writers.files import write_rows

    delivery = Delivery.of(format_name, output, same_dialect)
    written_format(None, curves)
    written_format(None, quantiles)
    require_ending(plot, *PICTURE_ENDINGS)
    check_outputs(
        [output, curves, quantiles, plot],
        [file, *(uncertain or ()), *(() if method else _model_files(model or "strut"))],
    )
    if model and method:
        raise InputError("give --model or --method, not both")
    distributions, spread = read_distributions(uncertain or ()), spread or (None if uncertain else USUAL_SPREAD)
    surrogate = None if method else storage.load(storage.model_folder(model or "strut"))
    chosen = method_of(surrogate) if surrogate else method_named(str(method))
    with TerminalProgress() as progress:
        tables = delivery.fitted_to(options.input_tables(file, flags, chosen.known_columns, encoding), progress)
        study = study_sensitivity(chosen, surrogate, tables, spread, distributions, samples, seed, progress)
    progress.note(study.notes)
    if plot:
        from infillnet.reports.sensitivity import sensitivity_plot

        sensitivity_plot(study).save(plot)
    for path, rows in ((curves, study.curves), (quantiles, study.quantiles)):
        if path:
            write_rows([rows], path)
    if delivery.is_for_the_terminal:
        show("\n\n".join([_as_text(study.indices, digits=3), _as_text(study.quantiles, digits=4), study.meaning]))
    else:
        delivery.write([study.indices], SILENT)
        tell(study.meaning if quantiles else f"{_as_text(study.quantiles, digits=4)}\n{study.meaning}")
