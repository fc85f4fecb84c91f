"""The contract that every source of rows keeps. The stages rely on nothing else."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from infillnet.calculate.calculation import Calculation
from infillnet.config.config import load_config
from infillnet.datasets.generation import Dataset
from infillnet.datasets.sources import records
from infillnet.methods.registry import recorded_method
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.support.arrays import length_of
from infillnet.support.progress import SILENT
from infillnet.tables.readers.files import read_table
from tests.helpers import WORKED_EXAMPLE
from tests.runs.own_analyses import beam_config, write_beam


def sampled(method):
    columns = WORKED_EXAMPLE | {"bays": 1, "storeys": 1, "aspect": {"min": 1, "max": 2.5}}
    return lambda count: {"method": method, "space": {"samples": count, "columns": columns}}


def own_table(count):
    rows = [
        {"span_m": 3 + row, "wall": ["soft", "stiff"][row % 2], "period_s": 0.1 * (row + 1)} for row in range(count)
    ]
    pd.DataFrame(rows).to_csv("own.csv", index=False)
    return {"table": {"path": "own.csv", "inputs": ["span_m", "wall"], "targets": ["period_s"]}}


def simulator(count):
    write_beam()
    return beam_config(count)


# Each gives the config of a source with so many rows.
SOURCES = [
    pytest.param(sampled("thesis"), id="thesis"),
    pytest.param(sampled("strut"), id="strut"),
    pytest.param(sampled("pushover"), id="pushover"),
    pytest.param(sampled("wall_shear"), id="a method added from outside"),
    pytest.param(own_table, id="table"),
    pytest.param(simulator, id="simulator"),
]
pytestmark = [pytest.mark.parametrize("config_for", SOURCES), pytest.mark.usefixtures("wall_shear")]


def generated(config_for, folder="dataset"):
    source, dataset = load_config(config_for(3)).source, Dataset(Path(folder))
    source.require_usable()
    source.generate(dataset, Workers(), SILENT)
    return source, dataset


def test_its_recipe_survives_json_and_changes_with_its_rows(config_for):
    stored = json.loads(json.dumps(load_config(config_for(3)).source.recipe))
    assert not records.difference(stored, load_config(config_for(3)).source.recipe)
    assert records.difference(stored, load_config(config_for(4)).source.recipe)


def test_it_makes_the_same_complete_dataset_each_time(config_for):
    (source, first), (_, second) = generated(config_for, "first"), generated(config_for, "second")
    assert first.is_complete() and first.manifest() == second.manifest()
    assert not records.difference(first.manifest()["recipe"], source.recipe)


def test_its_rows_hold_all_that_its_schema_names_and_lie_in_its_domain(config_for):
    source, dataset = generated(config_for)
    (rows, failed), schema = source.read(dataset), source.method.schema
    assert (length_of(rows), failed) == (3, 0)
    assert all(with_largest(rows)[name].dtype.kind in "fi" for name in (*schema.inputs, *schema.learned))
    assert schema.main_targets and np.isfinite([rows[target.name] for target in schema.main_targets]).all()
    assert source.domain is None or not source.domain.warnings(frames_in(rows))


def test_its_method_reads_those_rows_back_and_shows_their_targets(config_for):
    source, dataset = generated(config_for)
    method, rows = source.method, source.read(dataset).rows
    resolved = method.resolve(read_table(dataset.folder, method.known_columns))
    assert not resolved.problems
    for name in method.schema.inputs:
        np.testing.assert_array_equal(with_largest(resolved.values)[name], with_largest(rows)[name])
    results, _ = method.present(frames_in(resolved.values), rows)
    for target in method.schema.main_targets:
        np.testing.assert_array_equal(results[target.name], rows[target.name])


def test_the_method_that_it_records_gives_the_same_results_again(config_for):
    """A record names none of the user's code, so that loading a model never runs any."""
    source, dataset = generated(config_for)
    record, rows = json.loads(json.dumps(source.method.record)), source.read(dataset).rows
    assert source.is_users_own == (record["method"] is None)
    if not source.is_users_own:
        method = recorded_method(record)
        (batch,) = Calculation(method).batches([read_table(dataset.folder, method.known_columns)])
        for target in method.schema.main_targets:
            np.testing.assert_allclose(batch.results[target.name], rows[target.name], rtol=1e-12)


def test_it_continues_a_dataset_with_fewer_rows_but_none_with_more(config_for):
    smaller, dataset = generated(config_for)
    assert load_config(config_for(4)).source.continues(smaller.recipe, dataset)
    assert not load_config(config_for(2)).source.continues(smaller.recipe, dataset)
