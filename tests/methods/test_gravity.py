"""The pushover asks for a frame's gravity load, and what was stored without one keeps its 0."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from tests.helpers import FAULTS, PUSHED_EXAMPLE, ROOT, WORKED_EXAMPLE
from tests.helpers import infillnet as command

UNLOADED = ROOT / "tests/formats/v2-unloaded"


@pytest.mark.parametrize("calculate", [infillnet.analyze, infillnet.predict])
def test_a_table_without_a_load_is_refused_once(calculate):
    with pytest.raises(InputError, match=r"no-floor-load.csv: the gravity load is missing; give floor_load_kn_per_m"):
        calculate(FAULTS / "frames/no-floor-load.csv", "pushover")


def test_each_row_states_one_of_the_two_loads():
    loads = [(20, None), (0, None), (None, 300), ("20; 10", None), (None, None), ("heavy", None)]
    frames = [WORKED_EXAMPLE | {"floor_load_kn_per_m": floor, "column_load_kn": column} for floor, column in loads]
    rows = infillnet.analyze(frames, "pushover", keep_going=True)
    assert rows.capacity_kn.notna().tolist() == [True, True, True, True, False, False]
    assert rows.warnings.str.contains("the gravity load is empty").tolist() == [False] * 4 + [True, False]


@pytest.mark.parametrize("method", ["thesis", "strut"])
def test_the_strut_methods_keep_the_thesiss_default(method):
    assert infillnet.analyze(WORKED_EXAMPLE, method).capacity_kn.equals(
        infillnet.analyze(PUSHED_EXAMPLE, method).capacity_kn
    )


def test_a_new_dataset_must_state_its_load():
    told = command("generate", UNLOADED / "pushover.toml", "--out", "new", expect=2).stderr
    assert "the gravity load is missing under [space.columns]" in told and not Path("new").exists()


def test_a_model_that_was_stored_without_a_load_predicts_as_it_did():
    expected = pd.read_csv(UNLOADED / "run.expected.csv")
    rows = infillnet.predict(UNLOADED / "frames.csv", UNLOADED / "run")
    assert rows.capacity_kn.tolist() == pytest.approx(expected.capacity_kn.tolist(), rel=1e-4)
    assert rows.computed_by.tolist() == expected.computed_by.tolist()


def test_a_run_that_was_stored_without_a_load_is_renewed_with_none():
    shutil.copytree(UNLOADED / "run", "run")
    command("generate", UNLOADED / "pushover.toml", "--out", "run", "--samples", 32, "--force")
    loads = pd.read_parquet("run/dataset").floor_load_kn_per_m
    assert loads.tolist() == [0] * 32
