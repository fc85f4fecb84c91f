"""A project whose folder has a name that means something else in a URL."""

import json
import shutil
from pathlib import Path

import mlflow
import pytest

import infillnet
from infillnet.runs import tracking
from infillnet.runs.moved_store import follow_store
from infillnet.support.progress import SILENT, RecordedProgress
from infillnet.training.settings import Hyperparameters, Tuning
from infillnet.training.tuning import Study, study_names
from tests.runs.own_analyses import PROCESS, beam_results, table_config

ODD = "a%20b c?d#e"


def enter(folder, monkeypatch):
    folder.mkdir(exist_ok=True)
    monkeypatch.chdir(folder)


def new_run():
    with tracking.Tracker("infillnet", "kept", None, SILENT) as tracker:
        return tracker.run_id


@pytest.mark.slow
def test_a_run_stays_in_its_folder_and_its_logged_model_loads_after_a_move(tmp_path, monkeypatch):
    enter(tmp_path / ODD, monkeypatch)
    beam_results(30).to_csv("own.csv", index=False)
    run = infillnet.run(table_config() | PROCESS)
    run_id = json.loads((run.folder / "run.json").read_text())["mlflow_run_id"]
    journal = str(Path("runs/study.journal").resolve())
    Study(journal, "kept", Tuning(), Hyperparameters(), seed=1)
    assert study_names(journal) == ["kept"]
    assert [path.name for path in tmp_path.iterdir()] == [ODD]

    monkeypatch.chdir(tmp_path)
    enter((tmp_path / ODD).rename(tmp_path / f"moved {ODD}"), monkeypatch)
    tracking.open_client(SILENT)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", tracking.tracking_uri())
    predicted = mlflow.pyfunc.load_model(f"runs:/{run_id}/model").predict(beam_results(1)[["span_m", "load_kn"]])
    assert predicted.moment_knm[0] == pytest.approx(beam_results(1).moment_knm[0], rel=0.01)


@pytest.mark.parametrize(("name", "stray"), [("a%20b", "a b/runs/mlflow.db"), ("a?b", "a")])
def test_runs_that_went_astray_come_back(name, stray, tmp_path, monkeypatch):
    enter(tmp_path / "first", monkeypatch)  # MLflow keeps its connection to each store that it has opened
    run_id = new_run()
    enter((tmp_path / "first").rename(tmp_path / name), monkeypatch)
    follow_store(Path("runs/mlflow.db"), Path("runs/mlflow-artifacts").resolve())
    stray = tmp_path / stray
    stray.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile("runs/mlflow.db", stray)
    as_it_was = stray.read_bytes()
    Path("runs/mlflow.db").write_bytes(b"")  # as the earlier release left it

    progress = RecordedProgress()
    assert tracking.open_client(progress).get_run(run_id).info.run_name == "kept"
    tracking.open_client(progress)
    assert len(progress.messages) == 1 and stray.read_bytes() == as_it_was


def test_stray_runs_never_replace_others_and_a_neighbours_runs_are_left_to_it(tmp_path, monkeypatch):
    enter(tmp_path / "a b", monkeypatch)
    new_run()
    enter(tmp_path / "a%20b", monkeypatch)
    astray = new_run()
    assert not Path("runs/mlflow.recovered.db").exists()

    shutil.copyfile("runs/mlflow.db", tmp_path / "a b/runs/mlflow.db")
    client = tracking.open_client(SILENT)
    assert mlflow.MlflowClient(f"sqlite:///{tmp_path}/a%2520b/runs/mlflow.recovered.db").get_run(astray)
    assert client.get_run(astray)
