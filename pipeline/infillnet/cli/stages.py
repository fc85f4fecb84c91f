"""`run`, its four stages, and `validate`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from infillnet.cli import options
from infillnet.cli.calculating import chosen_method
from infillnet.cli.delivery import written_format
from infillnet.cli.terminal import TerminalProgress, aligned, show, tell
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.outputs import check_outputs
from infillnet.surrogate import storage

if TYPE_CHECKING:
    from infillnet.runs.stages import Pipeline

Config = Annotated[str, typer.Argument(help="thesis, thesis-published, strut, pushover, or a TOML file.")]
Out = Annotated[Path | None, typer.Option(help="The run's folder; runs/CONFIG by default.")]
Seed = Annotated[int | None, typer.Option(help="In the place of the config's seed.")]
Samples = Annotated[int | None, typer.Option(help="In the place of the config's number of frames.")]
Trials = Annotated[int | None, typer.Option(help="In the place of the config's total of trials.")]
Summary = Annotated[str, typer.Option("--format", help="table or json.")]


def _overrides(seed: int | None, samples: int | None, trials: int | None = None) -> dict[str, Any]:
    overrides: dict[str, Any] = {} if seed is None else {"seed": seed}
    overrides |= {} if samples is None else {"space": {"samples": samples}}
    return overrides | ({} if trials is None else {"tuning": {"trials": trials}})


def _run(
    stage: str,
    config: str,
    out: Path | None,
    force: bool,
    *,
    seed: int | None = None,
    samples: int | None = None,
    trials: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    continuing: bool = False,
    export: Path | None = None,
) -> "Pipeline":
    from infillnet.processes.workers import Workers
    from infillnet.runs.stages import run_stages

    overrides = _overrides(seed, samples, trials)
    with TerminalProgress() as progress:
        return run_stages(
            config, out, stage, overrides, Workers(workers, scheduler), force, progress, continuing, export
        )


def wants_json(format_name: str) -> bool:
    if format_name not in ("table", "json"):
        raise InputError(not_one_of("--format", format_name, ("table", "json")))
    return format_name == "json"


def error_summary(metrics: dict[str, Any], only_network: bool = False) -> str:
    """The errors of the model and of what it is compared with, as a table."""
    scores_of = {metrics.get("learner", {}).get("chosen", "network"): metrics["test"]}
    if "left_out" in metrics:
        scores_of[f"{metrics['left_out']['column']} left out"] = metrics["left_out"]["test"]
    if not only_network:
        scores_of |= metrics.get("baselines", {})

    def rows() -> Iterator[list[Any]]:
        for target in metrics["test"]:
            is_curve_point = "_percent_" in target
            for name, by_target in scores_of.items():
                scores = by_target.get(target, {})
                if "mape_percent" in scores and not is_curve_point:
                    r2 = None if scores["r2"] is None else f"{scores['r2']:.6f}"
                    covered = None if scores["coverage"] is None else 100 * scores["coverage"]
                    errors = [scores[key] for key in ("mape_percent", "p99_percent", "max_percent")]
                    yield [target, name, r2, *errors, covered]

    lines = [aligned(("target", "model", "R2", "mean %", "p99 %", "worst %", "covered %"), rows(), digits=3)]
    lines += [f"{name} right: {100 * s['accuracy']:.2f} %" for name, s in metrics["test"].items() if "accuracy" in s]
    return "\n".join([*lines, f"on {metrics['rows']['test']:,} test rows"])


def _show_run(pipeline: "Pipeline") -> None:
    from infillnet.evaluation.metrics import baselines_that_win, sentence_on_learner

    metrics, method = pipeline.metrics(), pipeline.source.method
    show(error_summary(metrics))
    schema = storage.load(pipeline.model_folder).schema
    for sentence in filter(None, [sentence_on_learner(metrics), *baselines_that_win(schema, metrics)]):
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
) -> None:
    """Generate, tune, train and evaluate. A run that was stopped goes on where it was."""
    budget = {"seed": seed, "samples": samples, "trials": trials, "workers": workers}
    _show_run(_run("evaluate", config, out, force, scheduler=scheduler, continuing=False, export=None, **budget))


def generate(
    config: Config,
    out: Out = None,
    seed: Seed = None,
    samples: Samples = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    csv: Annotated[Path | None, typer.Option(help="Also export the dataset to this file.")] = None,
    force: options.Force = False,
) -> None:
    """Calculate a config's frames into Parquet shards."""
    written_format(None, csv)
    pipeline = _run(
        "generate", config, out, force, seed=seed, samples=samples, workers=workers, scheduler=scheduler, export=csv
    )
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
    from infillnet.tables.writers.files import write_rows

    written_format(None, output)
    loaded = load_config(config, _overrides(seed, samples))
    table = loaded.sections.table
    check_outputs([output], [config, loaded.folder / table.path if table else None])
    if output.is_file() and not force:  # it may have been filled with results since
        raise InputError(f"{output} exists; choose another name, or replace it with --force")
    write_rows(loaded.sampled_rows(after), output)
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
    pipeline = _run("tune", config, out, force, seed=seed, trials=trials, workers=workers, continuing=True)
    show(aligned(("hyperparameter", "best"), pipeline.chosen().model_dump().items()))


def train(config: Config, out: Out = None, seed: Seed = None, force: options.Force = False) -> None:
    """Train the model, calibrate its intervals and save it."""
    show(f"model  {_run('train', config, out, force, seed=seed, continuing=True).model_folder}")


def evaluate(
    config: Annotated[str | None, typer.Argument(help="The config of a run.", show_default=False)] = None,
    out: Annotated[Path | None, typer.Option(help="The run's folder; with --model, where to write a report.")] = None,
    seed: Seed = None,
    model: Annotated[str | None, typer.Option(help="Score this saved model instead, on --data.")] = None,
    data: Annotated[Path | None, typer.Option(help="A dataset's folder, or a table with true results.")] = None,
    unseen_by: Annotated[list[str] | None, typer.Option(help="Also leave out the rows that this model saw.")] = None,
    format_name: Summary = "table",
    force: options.Force = False,
    encoding: options.Encoding = None,
) -> None:
    """Score a run on its test rows and write its report, or score any model on any dataset."""
    as_json = wants_json(format_name)
    if config and not (model or data or unseen_by):
        if encoding:
            tell("Note: --encoding is for --data; a config names its table's as table.encoding")
        pipeline = _run("evaluate", config, out, force, seed=seed, continuing=True)
        if as_json:
            show(json.dumps(pipeline.metrics(), indent=1))
        else:
            _show_run(pipeline)
        return
    if config or not model or not data:
        raise InputError("give either a CONFIG, or both --model and --data")
    from infillnet.runs.scoring import score_model

    if seed is not None:
        tell("Note: --seed has no effect with --model, which scores every row that the model has not seen")
    metrics = score_model(model, data, out, unseen_by or [], force, TerminalProgress(), encoding)
    tell(f"{metrics['rows']['left_out_as_seen']:,} rows were left out because a model has seen them.")
    if outside := metrics["rows"]["test"] - metrics["rows"]["test_in_domain"]:
        tell(f"{outside:,} of the scored rows lie outside the model's domain.")
    show(json.dumps(metrics, indent=1) if as_json else error_summary(metrics))


def validate(
    file: Annotated[str, typer.Argument(help="The FRESCO database, as published.")],
    out: Annotated[Path, typer.Option(help="Where the report goes.")] = Path("runs/validation"),
    config: options.SettingsFrom = None,
    format_name: Summary = "table",
    force: options.Force = False,
    encoding: options.Encoding = None,
) -> None:
    """Compare each method with the peak loads of laboratory tests."""
    from infillnet.reports.laboratory import findings
    from infillnet.runs.validation import run_validation

    as_json = wants_json(format_name)
    with TerminalProgress() as progress:
        validation = run_validation(file, chosen_method("pushover", config, "pushover"), out, force, progress, encoding)
    if as_json:
        show((out / "validation.json").read_text(encoding="utf-8"))
        return
    show(aligned(("left out", "reason"), validation.excluded.items()) + "\n")
    keys = ("specimens", "median_ratio", "mean_error_percent", "sd_of_log")
    rows = ([kind, name, *map(s.get, keys)] for kind, scores in validation.scores.items() for name, s in scores.items())
    show(aligned(("set", "method", "specimens", "median calculated/measured", "mean error %", "SD of log"), rows, 3))
    if validation.fitted:
        show(f"\nFitted to all studies: {validation.fitted}")
    show("\n".join([*findings(validation), f"report  {out / 'report.html'}"]))
