"""Only what infillnet wrote is ever removed, and what it wrote survives a crash, a move and a second process."""

import json
import os
import signal
import threading
import time
from pathlib import Path

import mlflow
import optuna
import pandas as pd
import pytest

import infillnet
from infillnet.processes.child import Child, ChildTimedOut
from infillnet.runs import tracking
from infillnet.support.progress import SILENT
from infillnet.training import fitting, tuning
from tests.helpers import EXAMPLES, ROOT, WORKED_EXAMPLE, infillnet_process
from tests.helpers import infillnet as command

SMALL = (EXAMPLES / "config.toml").read_text().split("[[space.constraints]]")[0].replace("16384", "200")
SMALL += "[tuning]\ntrials = 0\n[training]\nsteps = 50\n[evaluation]\nbaselines = []\n"
on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals")


def write_own(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("{}")
    return lambda: [Path(name).read_text() for name in names] == ["{}"] * len(names)


@pytest.mark.slow
def test_a_run_among_the_users_files_touches_none_of_them():
    Path("small.toml").write_text(SMALL)
    are_kept = write_own("figures/parity.png", "model/notes.txt", "checkpoint/mine.npz", "dataset/readme.txt")
    report_is_kept = write_own("report.html")
    command("train", "small.toml", "--out", ".")
    assert "report.html is in the way" in command("run", "small.toml", "--out", ".", "--force", expect=2).stderr
    assert are_kept() and report_is_kept()
    Path("report.html").unlink()
    command("run", "small.toml", "--out", ".")
    copy_is_kept = write_own("figures/parity-for-the-paper.png")
    command("generate", "small.toml", "--out", ".", "--seed", 2, "--force")
    assert are_kept() and copy_is_kept() and len(list(Path("figures").iterdir())) == 2
    assert not Path("report.html").exists() and not Path("model/manifest.json").exists()


@pytest.mark.parametrize("name", ["dataset/part-000000.parquet", "model/manifest.json", "metrics.json", "checkpoint"])
def test_a_file_that_is_named_like_ours_is_not_replaced_even_by_force(name):
    is_kept = write_own(f"out/{name}")
    assert "is in the way" in command("run", "thesis", "--out", "out", "--force", expect=2).stderr
    assert is_kept()


def test_a_run_does_not_replace_the_dataset_that_is_its_table():
    command("generate", "thesis", "--out", "run")
    Path("own.toml").write_text('[table]\npath = "run/dataset"\ninputs = ["bays"]\ntargets = ["capacity_kn"]')
    assert "is an input of this command" in command("generate", "own.toml", "--out", "run", "--force", expect=2).stderr
    assert len(pd.read_parquet("run/dataset")) == 2592


@pytest.mark.slow
def test_a_constraint_on_a_column_that_is_no_input_trains_and_the_model_follows_a_renamed_project(
    tmp_path, monkeypatch
):
    Path("before").mkdir()
    monkeypatch.chdir("before")
    Path("small.toml").write_text(SMALL + '[[space.constraints]]\nquantity = "ground_storey_height_mm"\nmax = 4000')
    infillnet_process("train", "small.toml")  # MLflow keeps the place of a run's artifacts for as long as it runs
    expected = infillnet.predict(WORKED_EXAMPLE, "runs/small").capacity_kn[0]
    monkeypatch.chdir(tmp_path)
    Path("before").rename("after")
    monkeypatch.chdir("after")
    assert "The MLflow store has moved" in command("train", "small.toml").stderr
    monkeypatch.setenv("MLFLOW_TRACKING_URI", tracking.tracking_uri())
    run_id = json.loads(Path("runs/small/run.json").read_text())["mlflow_run_id"]
    assert mlflow.pyfunc.load_model(f"runs:/{run_id}/model").predict(WORKED_EXAMPLE).capacity_kn[0] == expected
    assert not (tmp_path / "before").exists()


@pytest.mark.slow
def test_names_that_mlflow_would_spell_alike_keep_their_own_values():
    with tracking.Tracker("test", "run", None, SILENT) as tracker:
        tracker.metrics({"V (kN)": 1.0, "V [kN]": 2.0})
        tracker.parameters({"V (kN)": "a", "V [kN]": "b"})
    logged = tracking.open_client(SILENT).get_run(tracker.run_id).data
    assert sorted(logged.metrics.values()) == [1, 2] and sorted(logged.params.values()) == ["a", "b"]


@pytest.mark.parametrize("was_resumed_since", [False, True])
def test_a_journal_that_was_cut_off_loses_one_trial(was_resumed_since):
    def study():
        return optuna.create_study(storage=tuning._open_storage("study.journal"), study_name="s", load_if_exists=True)

    study().optimize(lambda trial: trial.suggest_float("x", 0, 1), n_trials=3)
    content = Path("study.journal").read_bytes()
    Path("study.journal").write_bytes(content[:-20] + (content.splitlines(True)[0] if was_resumed_since else b""))
    study().optimize(lambda trial: trial.suggest_float("x", 0, 1), n_trials=2)
    assert [trial.state.name for trial in study().trials] == ["COMPLETE"] * 2 + ["RUNNING"] + ["COMPLETE"] * 2


@pytest.mark.slow
def test_a_killed_training_process_is_one_message(monkeypatch):
    def killed(trainer):
        trainer._process = fitting.KerasProcess()
        os.kill(trainer._process.pid, signal.SIGTERM)
        return trainer._process

    monkeypatch.setattr(fitting.Trainer, "_ready_process", killed)
    Path("small.toml").write_text(SMALL)
    assert "Give the same command again" in command("train", "small.toml", expect=1).stderr


@on_posix
@pytest.mark.slow
def test_a_limit_counts_work_and_not_suspension(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with Child("tests.support.busy:Busy") as child:
        child.call("work", 0)
        os.kill(child.pid, signal.SIGSTOP)
        threading.Timer(1.5, os.kill, (child.pid, signal.SIGCONT)).start()
        started = time.monotonic()
        assert child.call("work", 0.05, timeout_s=0.5) == "done" and time.monotonic() - started > 1
        with pytest.raises(ChildTimedOut):
            child.call("work", 60, timeout_s=0.5)


def test_a_models_metrics_cannot_be_changed_from_outside():
    infillnet.load("strut").metrics["test"].clear()
    assert "capacity_kn" in infillnet.load("strut").metrics["test"]
