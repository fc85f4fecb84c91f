"""What users stored with version 1 of each format. `v1/` is frozen: never regenerate it.

Its models cover every released feature set, and each `.expected.csv` holds what that release predicted.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet.assessment.building import read_building
from infillnet.datasets.splits import row_hashes
from infillnet.methods.registry import method_named
from infillnet.surrogate import storage
from tests.helpers import resolved

V1 = Path(__file__).with_name("v1")


@pytest.mark.parametrize("name", ["run", "models/pushover", "models/published", "models/table"])
def test_a_model_predicts_what_it_did(name):
    expected = pd.read_csv(V1 / f"{name}.expected.csv")
    found = infillnet.predict(V1 / ("own-rows.csv" if name.endswith("table") else "frames.csv"), V1 / name)
    assert found.in_domain.tolist() == expected.in_domain.tolist()
    for column in expected.select_dtypes("number").dropna(axis="columns", how="all"):
        assert found[column].astype(float).tolist() == pytest.approx(expected[column].tolist(), rel=1e-3, nan_ok=True)


def test_a_model_still_knows_the_rows_it_saw():
    rows = resolved(pd.read_parquet(V1 / "run/dataset").select_dtypes("number").to_dict("list"))
    hashes = row_hashes(rows, storage.load(V1 / "run/model").schema.inputs)
    assert set(storage.seen_rows(V1 / "run/model")) < set(hashes)


def test_a_run_is_taken_up_with_its_config_dataset_study_and_model():
    shutil.copytree(V1 / "run", "run")
    run = infillnet.run(V1 / "strut.toml", "run")
    assert run.report.exists() and len(pd.read_parquet(run.dataset)) == 40
    for kept in ("model/arrays.npz", "dataset/part-000000.parquet"):
        assert (run.folder / kept).read_bytes() == (V1 / "run" / kept).read_bytes()
    assert pd.read_csv("run/figures/tuning_history.csv").number.tolist() == [0, 1]


def test_a_building_opens():
    building, frames = read_building(V1 / "building.toml", method_named("pushover"))
    assert building.masses_t.tolist() == [135, 135, 100] and len(frames) == 3 and building.panels[0].overlay.faces == 2
