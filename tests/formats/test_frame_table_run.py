"""A stored run of a user's table of frames with lists. Never regenerate it."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import RecordedProgress
from tests.helpers import infillnet as command

STORED = Path(__file__).with_name("v1-frame-table")


def train(out, overrides):
    progress = RecordedProgress()
    run_stages(STORED / "frames.toml", Path(out), "train", overrides, Workers(1), False, progress)
    return "\n".join(progress.messages)


def test_its_model_predicts_what_it_did():
    found = infillnet.predict(STORED / "frames.csv", STORED / "run")
    expected = pd.read_csv(STORED / "run.expected.csv")
    assert found.peak_kn.tolist() == pytest.approx(expected.peak_kn.tolist(), rel=1e-4)
    assert found.in_domain.tolist() == expected.in_domain.tolist()


@pytest.mark.slow
def test_its_table_is_known_again_and_so_are_the_rows_that_its_model_saw():
    shutil.copytree(STORED / "run", "run")
    train("run", {})
    for file in ("dataset/part-000000.parquet", "model/arrays.npz"):
        assert Path("run", file).read_bytes() == (STORED / "run" / file).read_bytes()
    told = train("other", {"seed": 5, "training": {"start_from": str(Path("run").resolve())}})
    assert "of the test rows, which flatters the score" in told
    assert "'peak_kn' is not used" not in told


def test_its_dataset_scores_a_model_as_its_table_does():
    scores = [
        command("evaluate", "--model", STORED / "run", "--data", data, "--format", "json").stdout
        for data in (STORED / "run", STORED / "frames.csv")
    ]
    assert scores[0] == scores[1] and json.loads(scores[0])["rows"]["test"] > 0
