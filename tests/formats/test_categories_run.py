"""Runs of tables that are read differently now, such as `2.81 m` as a category. Never regenerate them."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from tests.helpers import infillnet as command


@pytest.fixture(autouse=True)
def _copy():
    shutil.copytree(Path(__file__).parent / "v2-categories", ".", dirs_exist_ok=True)


def test_its_model_predicts_what_it_did():
    expected = pd.read_csv("run.expected.csv").moment_knm.tolist()
    assert infillnet.predict("rows.csv", "run").moment_knm.tolist() == pytest.approx(expected, rel=1e-5)


def test_it_resumes_as_it_was_read():
    told = command("train", "beams.toml", "--out", "run").stderr
    assert "with span as categories" in told
    assert "The model in run/model is up to date" in told


def test_force_reads_its_cells_as_numbers():
    command("generate", "beams.toml", "--out", "run", "--force", "--csv", "export.csv")
    assert pd.read_csv("export.csv")["span [m]"][0] == 5.07


def test_a_new_row_is_not_passed_over():
    with Path("beams.csv").open("a") as table:
        table.write("5.55 m,40,55.5\n")
    assert "--force" in command("generate", "beams.toml", "--out", "run", expect=2).stderr


def test_a_table_of_frames_keeps_the_catalogues_modulus_and_its_two_spellings_of_a_group():
    told = command("generate", "frames.toml", "--out", "frames-run").stderr
    assert "as an earlier release read it" in told and "is up to date" in told
    command("generate", "frames.toml", "--out", "new")
    stored, new = (pd.read_parquet(f"{run}/dataset") for run in ("frames-run", "new"))
    assert stored.masonry_e_mpa.nunique() == 2 < new.masonry_e_mpa.nunique()
    assert stored.study.nunique() == new.study.nunique() + 1
