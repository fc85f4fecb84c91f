"""Runs whose pushes OpenSees calculated, and runs of the shipped configs' first editions. Never regenerate them."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from tests.helpers import infillnet as command

STORED = Path(__file__).with_name("v1-opensees")
CONFIG = STORED / "pushover.toml"


def manifest():
    return json.loads(Path("run/dataset/_manifest.json").read_text())


def test_its_model_predicts_what_it_did_and_gets_todays_analysis_outside():
    expected, frames = pd.read_csv(STORED / "run.expected.csv"), STORED / "frames.csv"
    flagged = infillnet.predict(frames, STORED / "run", outside="warn")
    for name in ("capacity_kn", "near_collapse_mm", "period_s"):
        assert flagged[name].tolist() == pytest.approx(expected[name].tolist(), rel=1e-4)
    usual = infillnet.predict(frames, STORED / "run")
    assert usual.computed_by.tolist() == ["network", "analysis"]
    assert usual.capacity_kn.tolist() == [flagged.capacity_kn[0], infillnet.analyze(frames, "pushover").capacity_kn[1]]


def test_its_model_keeps_its_curve_and_says_that_its_limit_states_are_of_earlier_rules():
    told = command("predict", STORED / "frames.csv", "--model", STORED / "run").stderr
    assert "limit states may differ much" in told
    assert "limit states may differ" not in command("predict", STORED / "frames.csv", "--model", "pushover").stderr
    rows = infillnet.predict(STORED / "frames.csv", STORED / "run", curves=True)
    assert max(rows.curve_shear_kn[0]) == rows.capacity_kn[0]


@pytest.mark.slow
def test_its_dataset_opens_and_trains():
    shutil.copytree(STORED / "run", "run")
    shutil.rmtree("run/model")
    run = infillnet.run(CONFIG, "run")
    assert run.report.exists() and any("earlier revision" in note for note in run.notes)
    assert (run.dataset / "part-000000.parquet").read_bytes() == (
        STORED / "run/dataset/part-000000.parquet"
    ).read_bytes()


def test_todays_rows_differ_little_but_are_never_added_to_it():
    shutil.copytree(STORED / "run", "run")
    before = {path: path.read_bytes() for path in Path("run").rglob("*") if path.is_file()}
    larger = ("generate", CONFIG, "--out", "run", "--samples", 70)
    assert "revision 1 of 'pushover', and takes no rows of today's revision 4" in command(*larger, expect=2).stderr
    assert {path: path.read_bytes() for path in before} == before

    command(*larger, "--force")
    old, new = (pd.read_parquet(folder / "dataset").capacity_kn for folder in (STORED / "run", Path("run")))
    assert (manifest()["revision"], len(new)) == (4, 70) and not Path("run/model").exists()
    assert new[:60].tolist() == pytest.approx(old.tolist(), rel=0.01) and not (new[:60] == old).any()


def test_an_unfinished_dataset_is_not_finished_by_another_revision():
    shutil.copytree(STORED / "run", "run")
    unfinished = {key: value for key, value in manifest().items() if key not in ("rows", "shards", "sha256")}
    Path("run/dataset/_manifest.json").write_text(json.dumps(unfinished))
    assert "takes no rows" in command("generate", CONFIG, "--out", "run", expect=2).stderr


@pytest.mark.parametrize("name", ["pushover", "strut"])
def test_a_run_of_a_shipped_config_goes_on_with_the_edition_that_made_it(name):
    shutil.copytree(STORED / f"first-{name}", "run")
    told = command("generate", name, "--out", "run").stderr
    assert f"earlier edition of the config '{name}' and version 1" in told and "is up to date" in told
    grown = command("generate", name, "--samples", 4, "--out", "run", expect=2 * (name == "pushover")).stderr
    assert ("3 rows are kept" if name == "strut" else "can no longer be calculated") in grown
    assert "different config" in command("generate", name, "--seed", 4, "--out", "run", expect=2).stderr
