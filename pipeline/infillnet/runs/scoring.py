"""Any saved model on any dataset."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.models import method_of
from infillnet.datasets.frame_tables import without_own
from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import row_hashes, seen_hashes
from infillnet.datasets.sources.records import Record
from infillnet.evaluation.evaluation import Evaluation
from infillnet.evaluation.trust import trust_in
from infillnet.methods.method import Method
from infillnet.methods.own_results import of_parts, own_columns
from infillnet.methods.registry import recorded_version
from infillnet.reports.models.report import write_report
from infillnet.runs.folder import OUTPUTS, in_the_way
from infillnet.runs.ownership import our_files, refuse_to_replace_others, remove_ours
from infillnet.structure.columns import BY_NAME, own_column
from infillnet.structure.frame_table import with_largest
from infillnet.structure.group import FLOOR_FORCES
from infillnet.structure.schema import Schema
from infillnet.structure.stored import as_entered
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.surrogate import storage
from infillnet.surrogate.model import Surrogate
from infillnet.tables.readers.files import read_table
from infillnet.tables.resolved import parse_required
from infillnet.tables.table import Table
from infillnet.tables.units import squash
from infillnet.tables.writers.values import as_numbers_if_lossless


def _true_results(model: Surrogate, table: Table) -> dict[str, Array]:
    """The targets and their parts that the table has. A failed analysis left them empty."""
    schema = model.schema
    parts = [part for target in schema.targets if target.is_of_other_targets for part in target.parts]
    numbers = dict.fromkeys([*(t.name for t in schema.main_targets if not t.is_of_other_targets), *parts])
    classes = [own_column(target.name, tuple(map(str, target.labels))) for target in schema.class_targets]
    true = parse_required(table, (*own_columns(schema, numbers), *classes))
    true.problems.refuse(table)
    given = {squash(header): cells for header, cells in table.columns.items()}

    def columns_among(names: Iterable[str]) -> dict[str, Array]:
        return {name: as_numbers_if_lossless(given[squash(name)]) for name in names if squash(name) in given}

    others = columns_among([*schema.calculated, *(target.name for target in schema.targets)])
    labels = columns_among(target.label_column for target in schema.targets if target.label_column)
    results = {name: cells for name, cells in others.items() if cells.dtype.kind == "f"} | true.values
    return results | of_parts(schema.targets, results) | labels


def _beside_the_inputs(schema: Schema) -> list[str]:
    """The names of the targets, and of the group unless it is an input too."""
    is_an_input = schema.group in schema.inputs or schema.group in BY_NAME
    groups = [schema.group] if schema.group and not is_an_input else []
    return [*(target.name for target in schema.targets), *groups]


def _say_if_another_method_made(recipe: Record, method: Method, progress: Progress) -> None:
    if "method" not in recipe:
        return
    if recipe["method"] != method.name:
        progress.say(f"The dataset comes from the method {recipe['method']!r}, but the model learned {method.name!r}.")
    elif recorded_version(recipe) != method.version:
        progress.say(
            f"The dataset comes from version {recorded_version(recipe)} of {method.name!r}, "
            f"but the model learned version {method.version}."
        )


def _rows_with_results(
    data: Path, model: Surrogate, method: Method, progress: Progress, encoding: str | None, sheet_name: str | None
) -> Values:
    recipe = {}
    if data.is_dir():
        dataset = Dataset(data)
        recipe = dataset.manifest().get("recipe", {})
        _say_if_another_method_made(recipe, method, progress)
        variety = recipe.get("space", {}).get("variety", {})
        if variety.get("irregular") or variety.get("buildings"):
            if not method.takes_lists:
                raise InputError(f"{data} holds frames whose members differ, which this model does not take")
            # No user's table could give its buildings.
            return method.learnable(model.schema.with_positions(dataset.shards.read(model.schema)))
    targets = own_columns(model.schema, (target.name for target in model.schema.targets))
    table = read_table(data, (*method.known_columns, *targets), encoding=encoding, sheet_name=sheet_name)
    if data.is_dir():
        table = replace(table, columns=as_entered(table.columns), units=recipe.get("units", {}))
    progress.note(table.notes)
    if FLOOR_FORCES in table.columns:
        raise InputError(
            f"{data} was exported from a dataset with load patterns of its own; name that dataset's folder"
        )
    frames = method.resolve(without_own(table, _beside_the_inputs(model.schema)))
    frames.problems.refuse(table)
    return frames.values | _true_results(model, table)


def _was_seen(rows: Values, model_folders: Iterable[Path]) -> Array:
    """A mask of the rows that any of these models was trained on."""
    seen = np.zeros(length_of(rows), dtype=bool)
    for folder in model_folders:
        encoding = storage.load(folder).encoding
        if not set(encoding.schema.inputs) <= set(with_largest(rows)):
            raise InputError(f"the model in {folder} has other inputs than this data, so it cannot have seen its rows")
        seen |= storage.has_seen(folder, seen_hashes(rows, encoding))
    return seen


def score_model(
    model_name: str,
    data: Path,
    out: Path | None,
    others: list[str],
    force: bool,
    progress: Progress,
    encoding: str | None = None,
    sheet_name: str | None = None,
) -> dict[str, Any]:
    """A model's metrics on `data`, without the rows that it, or any of the `others`, has seen."""
    folder = storage.model_folder(model_name)
    model = storage.load(folder)
    method = method_of(model)
    outputs = [out / name for name in OUTPUTS["evaluate"]] if out else []
    refuse_to_replace_others(outputs, [data])
    if not force and any(map(our_files, outputs)):
        raise in_the_way(f"{out} already holds a report")
    if (data / "dataset").is_dir():  # it is a run's folder
        data = data / "dataset"
    rows = _rows_with_results(data, model, method, progress, encoding, sheet_name)

    needed = [target for target in model.schema.scored_targets if not target.absent_with]
    solved = np.isfinite([rows[target.name] for target in needed]).all(axis=0)
    seen = _was_seen(rows, [folder, *map(storage.model_folder, others)])
    if not (solved & ~seen).any():
        raise InputError(
            f"no row of {data} is left to score: {seen.sum()} of its {len(seen)} rows were used in training"
        )
    scored = np.flatnonzero(solved & ~seen)
    units = row_hashes(rows, model.schema.frame_inputs or model.schema.inputs)[scored]
    failed = {"it has no result": (np.flatnonzero(~solved) + 1).tolist()} if not solved.all() else {}
    evaluation = Evaluation(model, take(rows, scored), scored + 1, units, failed_rows=failed)
    metrics = evaluation.metrics()
    metrics["rows"] |= {"left_out_as_seen": int((solved & seen).sum()), "failed": int((~solved).sum())}
    metrics["trust"] = trust_in(evaluation, metrics)
    if out:
        remove_ours(outputs)
        write_report(out, f"{model_name} on {data.name}", evaluation, metrics)
    return metrics
