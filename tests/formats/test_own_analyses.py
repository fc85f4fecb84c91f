"""A stored run of a simulator that has grown, with a Gaussian process that corrects a model. Never regenerate it."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from tests.helpers import infillnet as command

STORED = Path(__file__).with_name("v1-own-analyses")


def test_its_model_predicts_what_it_did():
    found, expected = infillnet.predict(STORED / "frames.csv", STORED / "run"), pd.read_csv(STORED / "run.expected.csv")
    for name in ("wall_kn", "wall_low_kn", "wall_high_kn", "in_domain"):
        assert found[name].tolist() == pytest.approx(expected[name].tolist(), rel=1e-4, nan_ok=True)
    assert set(found.computed_by) == {"gaussian_process"}


def test_it_grows_again_with_its_rows_and_its_test_set():
    shutil.copytree(STORED / "run", "run")
    told = command("generate", STORED / "wall.toml", "--out", "run", "--samples", 30, "--csv", "rows.csv").stderr
    rows, expected = pd.read_csv("rows.csv")[:24], pd.read_csv(STORED / "split.expected.csv")
    assert "24 rows are kept" in told and rows.bay_length_mm.tolist() == pytest.approx(expected.bay_length_mm.tolist())
    assert (rows.split == "test").equals(expected.split == "test")
