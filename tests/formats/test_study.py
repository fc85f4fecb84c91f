"""A run of a frame with own inputs, whose model has a scatter, classes and a target of parts."""

import shutil

import pandas as pd

import infillnet
from tests.helpers import ROOT
from tests.helpers import infillnet as command

STORED = ROOT / "tests/formats/v1-study"


def test_its_model_gives_what_it_gave():
    expected = pd.read_csv(STORED / "expected.csv").drop(columns="warnings")
    results = infillnet.predict(STORED / "rows.csv", STORED / "run", exceeds={"drift_percent": 0.8})
    pd.testing.assert_frame_equal(results[list(expected)], expected, check_dtype=False, rtol=1e-3, atol=1e-4)


def test_its_run_is_taken_up_as_it_stands():
    shutil.copytree(STORED / "run", "run")
    assert "The model in run/model is up to date" in command("train", STORED / "config.toml", "--out", "run").stderr
