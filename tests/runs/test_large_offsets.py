"""Inputs and targets whose spread is tiny beside their size. The right moment is load times span over 4."""

import json

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet.datasets.row_keys import RowKeys
from infillnet.datasets.sources.own_targets import named_targets, with_targets_as_in
from infillnet.datasets.splitting.splits import SplitSettings
from infillnet.datasets.splitting.splitter import Splitter
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema, Target
from infillnet.support.progress import SILENT
from infillnet.surrogate.features.catalogue import TABLE_FEATURES
from infillnet.training.fitting import Trainer, TrainingTask
from infillnet.training.process_fitting import fit_gaussian_process
from infillnet.training.settings import Hyperparameters
from tests.helpers import FAULTS
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, beam_results, generate, table_config

NORTHING_M = 5_300_000
ASKED = {"span_m": np.array([3.0, 7.0]), "load_kn": np.array([50.0, 50.0])}
MOMENTS_KNM = [37.5, 87.5]


def beams(count=60):
    return {name: cells.to_numpy() for name, cells in beam_results(count).items()}


def task_of(rows, logarithmic=True):
    inputs = tuple(name for name in rows if name != "moment_knm")
    schema = Schema(inputs, (Target("moment_knm", logarithmic=logarithmic),), TABLE_FEATURES, own_columns=True)
    return TrainingTask(schema, rows, rows)


def moments(model, asked):
    return model.estimate(FrameTable(asked))[0]["moment_knm"]


@pytest.mark.parametrize(
    ("offset", "scale"),
    [(NORTHING_M, 1), (-NORTHING_M, 1), (1.7e9, 1), (1, 1e-9), (0, 1e-50), (-5e-50, 1e-50), (0, 1e50)],
)
def test_a_process_learns_an_input_of_any_offset_and_size(offset, scale):
    def moved(rows):
        return rows | {"span_m": offset + scale * rows["span_m"]}

    model = fit_gaussian_process(task_of(moved(beams())), seed=1)
    assert moments(model, moved(ASKED)) == pytest.approx(MOMENTS_KNM, rel=0.01)


@pytest.mark.parametrize(("offset", "scale"), [(5.3e9, 1), (-5.3e9, 1), (0, 1e-50)])
def test_a_process_learns_a_target_of_any_offset_and_size(offset, scale):
    rows = beams()
    rows["moment_knm"] = offset + scale * rows["moment_knm"]
    model = fit_gaussian_process(task_of(rows, logarithmic=offset > 0), seed=1)
    assert (moments(model, ASKED) - offset) / scale == pytest.approx(MOMENTS_KNM, rel=0.01)


@pytest.mark.parametrize("constant", [0, 1, 0.3, NORTHING_M])
def test_a_column_that_differs_only_by_rounding_stays_harmless(constant):
    rows = beams()
    rounded = constant * (1 + np.resize([0, 2e-16, -2e-16], len(rows["span_m"])))
    model = fit_gaussian_process(task_of(rows | {"constant": rounded}), seed=1)
    typed = np.full(2, constant * (1 + 1e-9))
    assert moments(model, ASKED | {"constant": typed}) == pytest.approx(MOMENTS_KNM, rel=0.01)


@pytest.mark.parametrize(
    ("values", "is_relative"),
    [([20, 200], True), ([95, 100], True), ([7, 7], True), ([312.1, 312.4], False), ([0, 200], False)],
)
def test_a_target_in_a_narrow_range_is_not_judged_by_its_relative_error(values, is_relative):
    schema = Schema(("x",), named_targets(["level_m"], {}), "table/2")
    (target,) = with_targets_as_in({"level_m": np.array(values, dtype=float)}, schema).targets
    assert target.logarithmic == is_relative


@pytest.mark.slow
def test_a_network_learns_an_input_and_a_target_with_large_offsets():
    rows = beams(200)
    rows |= {"span_m": rows["span_m"] + NORTHING_M, "moment_knm": rows["moment_knm"] + 5.3e9}
    with Trainer() as trainer:
        fit = trainer.fit(task_of(rows, logarithmic=False), Hyperparameters(layers=2, width=16), 500, seed=1, rounds=1)
    predicted = moments(fit.model, ASKED | {"span_m": ASKED["span_m"] + NORTHING_M})
    assert predicted - 5.3e9 == pytest.approx(MOMENTS_KNM, rel=0.03)


@pytest.mark.slow
def test_a_saved_model_of_northings_predicts_and_knows_its_rows():
    folder = FAULTS / "tables/large-offset"
    model = infillnet.run(folder / "t.toml", overrides=PROCESS).model
    assert infillnet.predict(folder / "row.csv", model).moment_knm.tolist() == pytest.approx(MOMENTS_KNM, rel=0.01)

    table = pd.read_csv(folder / "t.csv")
    table.assign(northing_m=table.northing_m + 0.01).to_csv("near.csv", index=False)
    for data, are_seen in ((folder / "t.csv", True), ("near.csv", False)):
        scores = json.loads(command("evaluate", "--model", model, "--data", data, "--format", "json").stdout)
        assert bool(scores["rows"]["left_out_as_seen"]) == are_seen


def test_rows_that_single_precision_confuses_are_dealt_singly_and_keep_their_sides(tmp_path):
    schema = Schema(("time_s",), (), TABLE_FEATURES, own_columns=True)
    splitter = Splitter(tmp_path, SplitSettings(), 1, False, None, SILENT)
    times_s = 1.7e9 + np.arange(200.0)
    first = splitter.deal(RowKeys.of({"time_s": times_s[:100]}, schema))
    grown = splitter.deal(RowKeys.of({"time_s": times_s}, schema))
    assert len(first.test) == 15
    assert grown.test[grown.test < 100].tolist() == first.test.tolist()


def test_a_supplied_split_tells_such_rows_apart():
    table = beam_results(40).assign(span_m=1.7e9 + np.arange(40), load_kn=50, role=["train", "test"] * 20)
    table.to_csv("own.csv", index=False)
    rows, _ = generate(table_config() | {"split": {"column": "role"}})
    assert rows.split.tolist() == table.role.tolist()
