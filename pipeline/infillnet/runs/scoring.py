"""Any saved model on any dataset."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.calculation import Calculation, meaning_of, method_of
from infillnet.datasets.generation import Dataset
from infillnet.datasets.splits import row_hashes
from infillnet.frames.resolve import resolve_own
from infillnet.reports.model_report import Evaluation, write_report
from infillnet.support.arrays import Array, take
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.surrogate import storage
from infillnet.surrogate.model import Surrogate
from infillnet.tables.readers.files import read_table
from infillnet.tables.schema import own_column
from infillnet.tables.table import Table
from infillnet.tables.units import squash
from infillnet.tables.writers import as_numbers_if_lossless


def _true_results(model: Surrogate, table: Table) -> dict[str, Array]:
    """The targets and their parts that the table has. A failed analysis left them empty."""
    schema = model.schema
    shown = [target.name for target in schema.targets if target.interval]
    true = resolve_own(table, tuple(map(own_column, shown)), may_be_empty=True)
    true.problems.refuse(table)
    given = {squash(header): cells for header, cells in table.columns.items()}

    def found(names: Iterable[str]) -> dict[str, Array]:
        return {name: as_numbers_if_lossless(given[squash(name)]) for name in names if squash(name) in given}

    others = found(dict.fromkeys((*schema.learned, *(target.name for target in schema.targets))))
    labels = found(target.label_column for target in schema.targets if target.labels)
    return {name: cells for name, cells in others.items() if cells.dtype.kind == "f"} | true.values | labels


def score_model(
    model_name: str, data: Path, out: Path | None, others: list[str], force: bool, progress: Progress
) -> dict[str, Any]:
    """Rows that this model, or any of `others`, has seen are left out."""
    folder = storage.model_folder(model_name)
    model = storage.load(folder)
    if out and not force and any((out / name).exists() for name in ("metrics.json", "report.html", "figures")):
        raise InputError(f"{out} already holds a report. Choose another --out, or replace it with --force")
    data = data / "dataset" if (data / "dataset").is_dir() else data
    if data.is_dir() and (made_by := Dataset(data).manifest().get("recipe", {}).get("method")) not in (
        None,
        model.about["method"],
    ):
        progress.say(f"The dataset comes from the method {made_by!r}, but the model learned {model.about['method']!r}.")
    calculation = Calculation(method_of(model), model)
    table = read_table(data, (*calculation.known_columns, *(own_column(t.name) for t in model.schema.targets)))
    progress.note(table.notes)
    frames = calculation.resolve(table)
    frames.problems.refuse(table)
    rows = frames.values | _true_results(model, table)

    solved = np.isfinite([rows[target.name] for target in model.schema.targets if target.interval]).all(axis=0)
    seen = np.zeros(len(table), dtype=bool)
    for seer in [folder, *map(storage.model_folder, others)]:
        inputs = storage.load(seer).schema.inputs
        if not set(inputs) <= set(rows):
            raise InputError(f"the model in {seer} has other inputs than this data, so it cannot have seen its rows")
        seen |= np.isin(row_hashes(rows, inputs), storage.seen_rows(seer))
    if not (solved & ~seen).any():
        raise InputError(
            f"no row of {data} is left to score: {seen.sum()} of its {len(table)} rows were used in training"
        )
    evaluation = Evaluation.of(model, take(rows, solved & ~seen))
    metrics = evaluation.metrics()
    metrics["rows"] |= {"left_out_as_seen": int((solved & seen).sum()), "failed": int((~solved).sum())}
    if out:
        write_report(out, f"{model_name} on {data.name}", meaning_of(model), model, metrics, list(evaluation.plots()))
    return metrics
