"""`run`, its four stages, and `sample`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from infillnet.cli import options
from infillnet.cli.delivery import wants_json
from infillnet.cli.model_view import error_summary
from infillnet.cli.terminal import TerminalProgress, aligned, show, show_json, tell
from infillnet.processes.workers import Workers
from infillnet.support.errors import InputError
from infillnet.support.outputs import check_outputs
from infillnet.tables.writers.files import format_of, write_rows

if TYPE_CHECKING:
    from infillnet.runs.stages import Pipeline

Config = Annotated[str, typer.Argument(help="thesis, thesis-published, strut, pushover, or a TOML file.")]
Out = Annotated[Path | None, typer.Option(help="The run's folder; runs/CONFIG by default.")]
Seed = Annotated[int | None, typer.Option(help="In the place of the config's seed.")]
Samples = Annotated[int | None, typer.Option(help="In the place of the config's number of frames.")]
Trials = Annotated[int | None, typer.Option(help="In the place of the config's total of trials.")]


def _overrides(seed: int | None, samples: int | None = None, trials: int | None = None) -> dict[str, Any]:
    """The options that were given, as keys of a config."""
    overrides: dict[str, Any] = {}
    if seed is not None:
        overrides["seed"] = seed
    if samples is not None:
        overrides["space"] = {"samples": samples}
    if trials is not None:
        overrides["tuning"] = {"trials": trials}
    return overrides


def _with_sheet(overrides: dict[str, Any], config: str, sheet_name: str | None) -> dict[str, Any]:
    """The overrides with the sheet of the config's table, if one was given."""
    from infillnet.config.config import load_config

    if sheet_name is None:
        return overrides
    if not load_config(config, overrides).sections.table:
        raise InputError(f"--sheet-name chooses the sheet of a [table], and the config {config} has none")
    return overrides | {"table": {"sheet": sheet_name}}


def _run_up_to(
    stage: str,
    config: str,
    out: Path | None,
    overrides: dict[str, Any],
    workers: Workers,
    force: bool,
    continuing: bool = False,
    export: Path | None = None,
) -> "Pipeline":
    """A command that is `continuing` keeps the overrides that the folder was last given."""
    from infillnet.runs.stages import run_stages

    with TerminalProgress() as progress:
        return run_stages(config, out, stage, overrides, workers, force, progress, continuing, export)


def _show_run(pipeline: "Pipeline") -> None:
    from infillnet.evaluation.trust import cautions_in, sentence_on_learner

    metrics = pipeline.metrics()
    method = pipeline.source.method
    show(error_summary(metrics))
    for sentence in filter(None, [sentence_on_learner(metrics), *cautions_in(metrics)]):
        show(sentence)
    if method.meaning:
        show(method.description)
    show(f"\nreport  {pipeline.folder.path / 'report.html'}\nmodel   {pipeline.model_folder}")


def run(
    config: Config = "thesis",
    out: Out = None,
    seed: Seed = None,
    samples: Samples = None,
    trials: Trials = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    force: options.Force = False,
    sheet_name: options.SheetName = None,
) -> None:
    """Generate, tune, train and evaluate. A run that was stopped goes on where it was."""
    overrides = _with_sheet(_overrides(seed, samples, trials), config, sheet_name)
    _show_run(_run_up_to("evaluate", config, out, overrides, Workers(workers, scheduler), force))


def generate(
    config: Config,
    out: Out = None,
    seed: Seed = None,
    samples: Samples = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    csv: Annotated[Path | None, typer.Option(help="Also export the dataset to this file.")] = None,
    force: options.Force = False,
    sheet_name: options.SheetName = None,
) -> None:
    """Calculate a config's frames into Parquet shards."""
    overrides = _with_sheet(_overrides(seed, samples), config, sheet_name)
    pipeline = _run_up_to("generate", config, out, overrides, Workers(workers, scheduler), force, export=csv)
    show(f"{pipeline.dataset.manifest()['rows']:,} rows in {pipeline.dataset.folder}")


def sample(
    config: Config,
    output: Annotated[Path, typer.Option("--output", "-o", help="Write here, in the format of its ending.")],
    seed: Seed = None,
    samples: Samples = None,
    after: Annotated[int, typer.Option(min=0, help="Leave out so many samples, which you have calculated.")] = 0,
    force: options.Force = False,
) -> None:
    """Write a config's frames without calculating them, for a solver that runs elsewhere."""
    from infillnet.config.config import load_config
    from infillnet.runs.room import require_room_in_file

    loaded = load_config(config, _overrides(seed, samples))
    table = loaded.sections.table
    check_outputs([output], [config, loaded.folder / table.path if table else None])
    format_name = format_of(output)
    if output.is_file() and not force:  # it may have been filled with results since
        raise InputError(f"{output} exists; choose another name, or replace it with --force")
    if loaded.sections.space:
        require_room_in_file(loaded.sections.space, 0, output, after)
    write_rows(loaded.sampled_rows(after), output, format_name)
    show(f"Wrote {output}. Add a column for each result, and name the table under [table].")


def tune(
    config: Config,
    out: Out = None,
    seed: Seed = None,
    trials: Trials = None,
    workers: options.WorkerCount = None,
    force: options.Force = False,
) -> None:
    """Search for the best hyperparameters with Optuna."""
    overrides = _overrides(seed, trials=trials)
    pipeline = _run_up_to("tune", config, out, overrides, Workers(workers), force, continuing=True)
    show(aligned(("hyperparameter", "best"), pipeline.chosen().model_dump().items()))


def train(config: Config, out: Out = None, seed: Seed = None, force: options.Force = False) -> None:
    """Train the model, calibrate its intervals and save it."""
    pipeline = _run_up_to("train", config, out, _overrides(seed), Workers(), force, continuing=True)
    show(f"model  {pipeline.model_folder}")


def evaluate(
    config: Annotated[str | None, typer.Argument(help="The config of a run.")] = None,
    out: Annotated[Path | None, typer.Option(help="The run's folder; with --model, where to write a report.")] = None,
    seed: Seed = None,
    model: Annotated[str | None, typer.Option(help="Score this saved model instead, on --data.")] = None,
    data: Annotated[Path | None, typer.Option(help="A dataset's folder, or a table with true results.")] = None,
    unseen_by: Annotated[list[str] | None, typer.Option(help="Also leave out the rows that this model saw.")] = None,
    format_name: options.SummaryFormat = "table",
    force: options.Force = False,
    encoding: options.Encoding = None,
    sheet_name: options.SheetName = None,
) -> None:
    """Score a run on its test rows and write its report, or score any model on any dataset."""
    as_json = wants_json(format_name)
    if config and not (model or data or unseen_by):
        if encoding or sheet_name:
            raise InputError("--encoding and --sheet-name go with --data; a config has table.encoding and table.sheet")
        pipeline = _run_up_to("evaluate", config, out, _overrides(seed), Workers(), force, continuing=True)
        if as_json:
            show_json(pipeline.metrics())
        else:
            _show_run(pipeline)
        return
    if config or not model or not data:
        raise InputError("give either a CONFIG, or both --model and --data")
    from infillnet.evaluation.trust import cautions_in
    from infillnet.runs.scoring import score_model

    if seed is not None:
        tell("Note: --seed has no effect with --model, which scores every row that the model has not seen")
    metrics = score_model(model, data, out, unseen_by or [], force, TerminalProgress(), encoding, sheet_name)
    tell(f"{metrics['rows']['left_out_as_seen']:,} rows were left out because a model has seen them.")
    if failed := metrics["rows"]["failed"]:
        tell(f"{failed:,} rows were left out because they have no result.")
    if outside := metrics["rows"]["test"] - metrics["rows"]["test_in_domain"]:
        tell(f"{outside:,} of the scored rows lie outside the model's domain.")
    if as_json:
        show_json(metrics)
    else:
        show("\n".join([error_summary(metrics), *cautions_in(metrics)]))
