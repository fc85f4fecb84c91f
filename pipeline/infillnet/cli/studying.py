"""`struts`, `sensitivity` and `validate`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from infillnet.calculate.batches import Batch
from infillnet.calculate.models import method_of
from infillnet.cli import options
from infillnet.cli.delivery import Delivery, wants_json
from infillnet.cli.result_view import warning_lines
from infillnet.cli.terminal import TerminalProgress, aligned, aligned_columns, show, tell
from infillnet.methods.registry import method_named
from infillnet.support.arrays import Values, length_of
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.files import PICTURE_ENDINGS, require_ending
from infillnet.support.outputs import check_outputs
from infillnet.support.progress import SILENT
from infillnet.support.text import figure_text
from infillnet.surrogate import storage
from infillnet.tables.readers.files import in_memory
from infillnet.tables.writers.files import ENDINGS, write_rows
from infillnet.tables.writers.values import plain_cells

_PANELS_SIDE_BY_SIDE = 6
_STRUT_MEANING = (
    "Widths are those of the solid panel. Area, axial stiffness (over the clear diagonal) and backbones hold the "
    "opening factor, so do not apply it again. A backbone is horizontal force against storey displacement."
)


def _side_by_side(batch: Batch) -> Iterator[str]:
    """The results with one column for each panel, a few panels at a time."""
    unused = [name for name in ("panel_storey", "panel_bay") if not any(plain_cells(batch.results[name]))]
    hidden = ("warnings", "widths_outside_limits", "width_model", "opening_model", *unused)
    columns = {name: plain_cells(cells) for name, cells in batch.results.items() if name not in hidden}
    count = length_of(batch.results)
    for row, outside in enumerate(plain_cells(batch.results["widths_outside_limits"])):
        for model in outside.split(", ") if outside else ():
            widths = columns[f"width_{model}_mm"]
            widths[row] = f"({figure_text(widths[row], 4)})"
    for start in range(0, count, _PANELS_SIDE_BY_SIDE):
        shown = range(start, min(start + _PANELS_SIDE_BY_SIDE, count))
        rows = ([name, *(cells[row] for row in shown)] for name, cells in columns.items())
        yield aligned(["", *(f"no. {row + 1}" for row in shown)], rows, numeric=range(1, len(shown) + 1)) + "\n"
    yield "A width in brackets comes from a model that is not meant for this panel."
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
    sheet_name: options.SheetName = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Strut widths by every model, with area, stiffness, opening factor and backbones, for your own program."""
    from infillnet.mechanics.openings import OPENINGS
    from infillnet.mechanics.widths import WIDTHS
    from infillnet.studies.strut_properties import StrutProperties

    check_outputs([output], [file])
    delivery = Delivery(format_name, output, same_dialect)
    for flag, name, allowed in (("--width", width, WIDTHS), ("--opening", opening, OPENINGS)):
        if name not in allowed:
            raise InputError(not_one_of(flag, name, allowed))
    calculation = StrutProperties(width, opening, keep_going)
    tables = options.input_tables(file, flags, calculation.known_columns, encoding, sheet_name, delivery.is_workbook)
    with TerminalProgress(calculation.notes) as progress:
        batches = calculation.batches(delivery.fitted_to(delivery.limited(tables), progress))
        if delivery.is_for_the_terminal:
            batch = Batch.concatenate(list(batches))
        else:
            delivery.write((calculation.joined(part.inputs, part.results) for part in batches), progress)
        calculation.note_assumptions()
    meaning = f"Width model: {width}. Opening model: {opening}. {_STRUT_MEANING}"
    if delivery.is_for_the_terminal:
        show("\n".join([*_side_by_side(batch), "", meaning]))
    else:
        tell(meaning)


def _as_text(rows: Values, digits: int) -> str:
    return aligned_columns({name: plain_cells(cells) for name, cells in rows.items()}, digits)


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
    sheet_name: options.SheetName = None,
    same_dialect: options.SameDialect = False,
    *,
    flags: dict[str, Any],
) -> None:
    """Which inputs matter around one frame: Sobol indices, quantiles of the results, and one-at-a-time curves."""
    from infillnet.studies.sensitivity import USUAL_SPREAD, study_sensitivity
    from infillnet.studies.uncertain import read_distributions

    if model and method:
        raise InputError("give --model or --method, not both")
    model = model or "strut"
    uncertain = uncertain or []
    model_files = [] if method else options.model_files(model)
    check_outputs([output, curves, quantiles, plot], [file, *uncertain, *model_files])
    delivery = Delivery(format_name, output, same_dialect)
    require_ending(curves, *ENDINGS)
    require_ending(quantiles, *ENDINGS)
    require_ending(plot, *PICTURE_ENDINGS)
    distributions = read_distributions(uncertain)
    if spread is None and not uncertain:
        spread = USUAL_SPREAD
    surrogate = None if method else storage.load(storage.model_folder(model))
    chosen = method_of(surrogate) if surrogate else method_named(str(method))
    with TerminalProgress() as progress:
        given = options.input_tables(file, flags, chosen.known_columns, encoding, sheet_name)
        tables = delivery.fitted_to(in_memory(given), progress)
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


def validate(
    file: Annotated[str, typer.Argument(help="The FRESCO database, as published.")],
    out: Annotated[Path, typer.Option(help="Where the report goes.")] = Path("runs/validation"),
    config: options.SettingsFrom = None,
    format_name: options.SummaryFormat = "table",
    force: options.Force = False,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
) -> None:
    """Compare each method with the peak loads of laboratory tests."""
    from infillnet.reports.laboratory import findings
    from infillnet.runs.validation import run_validation

    as_json = wants_json(format_name)
    pushover = options.chosen_method("pushover", config, "pushover")
    with TerminalProgress() as progress:
        validation = run_validation(file, pushover, out, force, progress, encoding, sheet_name)
    if as_json:
        show((out / "validation.json").read_text(encoding="utf-8"))
        return
    show(aligned(("left out", "reason"), validation.excluded.items()) + "\n")
    keys = ("specimens", "median_ratio", "mean_error_percent", "sd_of_log")
    rows = [
        [kind, method, *map(scores.get, keys)]
        for kind, scores_by_method in validation.scores.items()
        for method, scores in scores_by_method.items()
    ]
    show(aligned(("set", "method", "specimens", "median calculated/measured", "mean error %", "SD of log"), rows, 3))
    if validation.fitted:
        show(f"\nFitted to all studies: {validation.fitted}")
    show("\n".join([*findings(validation), f"report  {out / 'report.html'}"]))
