"""Real TensorFlow and Optuna, on a function whose answer is known."""

import copy
import subprocess
import sys
from pathlib import Path

import numpy as np
import optuna
import psutil
import pytest

from infillnet import InputError
from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.progress import SILENT
from infillnet.training import fitting, processes
from infillnet.training.conformal import conformal_quantile
from infillnet.training.fitting import Trainer, TrainingTask
from infillnet.training.settings import Hyperparameters, Tuning
from infillnet.training.tuning import Study, best_of

SCHEMA = Schema(("a", "b"), (Target("y", "minimum", ("sum", "product"), "mode", ("by sum", "by product")),), "table/1")
SMALL = Hyperparameters(layers=2, width=16, batch_size=64, learning_rate=0.01)


def rows(count, seed):
    a, b = np.random.default_rng(seed).uniform(1, 4, (2, count))
    return {"a": a, "b": b, "sum": a + b, "product": a * b, "y": np.minimum(a + b, a * b)}


@pytest.fixture(scope="module")
def task():
    return TrainingTask(SCHEMA, rows(400, 1), rows(100, 2))


@pytest.mark.slow
def test_a_fit_learns_a_kink_resumes_exactly_and_equals_its_keras_file(task, monkeypatch):
    monkeypatch.setattr(fitting, "_CHECKPOINT_EVERY_S", 0)

    def interrupt(point, steps):
        if point[0] == steps // 2:
            raise KeyboardInterrupt

    with Trainer() as trainer:
        whole = trainer.fit(task, SMALL, 1000, seed=1, rounds=4)
        with pytest.raises(KeyboardInterrupt):
            trainer.fit(task, SMALL, 1000, 1, 4, interrupt, Path("checkpoint.npz").resolve())
        rounds = []
        resumed = trainer.fit(task, SMALL, 1000, 1, 4, lambda point, _: rounds.append(point[0]), Path("checkpoint.npz"))
        trainer.save_keras(Path("network.keras").resolve())
    assert rounds == [750, 1000] and resumed.curve == whole.curve

    fresh = rows(300, 3)
    predicted, _ = whole.model.estimate(frames_in(fresh))
    assert np.mean(abs(predicted["y"] / fresh["y"] - 1)) < 0.003
    assert np.mean((predicted["mode"] == "by sum") == (fresh["sum"] < fresh["product"])) > 0.98

    features = task.encoding.encode(frames_in(fresh))[0]
    np.save("x.npy", features.T)
    script = "import keras, numpy as n; n.save('y.npy', keras.saving.load_model('network.keras')(n.load('x.npy')))"
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    np.testing.assert_allclose(resumed.model.network.forward(features).T, np.load("y.npy"), atol=1e-5)


@pytest.mark.slow
def test_a_shared_study_counts_finished_trials_and_does_not_repeat_itself(task):
    def study(trials):
        search = {"learning_rate": {"min": 1e-5, "max": 0.02, "scale": "log"}}
        settings = Tuning.model_validate({"trials": trials, "steps": 250, "search": search})
        return Study("sqlite:///study.db", "shared", settings, SMALL, seed=1)

    study(3).run([task], 1, SILENT)
    optuna.load_study(study_name="shared", storage="sqlite:///study.db").ask()  # as a killed trial leaves it
    study(9).run([task], 2, SILENT)
    records = study(9).records()
    assert len({record.hyperparameters["learning_rate"] for record in records}) == len(records) == 9
    assert {record.state for record in records} == {"complete", "pruned"}
    assert best_of(records)["learning_rate"] > 1e-3


@pytest.fixture
def spare_process(monkeypatch):
    """A pool apart from the one that all tests share, whose children start at once."""
    monkeypatch.setattr(processes, "_WORKER", "builtins:object")
    monkeypatch.setattr(processes.KerasProcess, "most_fits", 2)
    monkeypatch.setattr(fitting, "spare_process", copy.copy(processes.spare_process))
    fitting.spare_process._idle = []
    fitting.spare_process._keepers = 0
    return fitting.spare_process


def pid_of_a_fit():
    with Trainer() as trainer:
        return trainer._ready_process().pid


def test_a_process_is_handed_on_only_while_it_is_kept_and_not_worn_out(spare_process):
    assert not psutil.pid_exists(pid_of_a_fit())
    with spare_process.keeping():
        first, second, third = [pid_of_a_fit() for _ in range(3)]
        assert first == second != third
        assert not psutil.pid_exists(first) and psutil.pid_exists(third)
    assert not psutil.pid_exists(third)


def test_only_one_process_is_kept_and_none_that_was_interrupted(spare_process):
    with spare_process.keeping():
        with Trainer() as one, Trainer() as other:
            pids = [one._ready_process().pid, other._ready_process().pid]
        assert sum(map(psutil.pid_exists, pids)) == 1
        with pytest.raises(KeyboardInterrupt), Trainer():
            raise KeyboardInterrupt
        assert not any(map(psutil.pid_exists, pids))


OPEN_ON_A_SIGNAL = """
from infillnet.training.settings import Hyperparameters, Tuning
from infillnet.training.tuning import Study
input("ready\\n")
Study("sqlite:///study.db", "shared", Tuning(), Hyperparameters(), seed=1)
"""


@pytest.mark.slow
def test_machines_that_start_together_on_an_empty_database_share_one_study():
    command, pipe = [sys.executable, "-c", OPEN_ON_A_SIGNAL], subprocess.PIPE
    machines = [subprocess.Popen(command, stdin=pipe, stdout=pipe) for _ in range(4)]
    for machine in machines:
        machine.stdout.readline()
    for machine in machines:
        machine.stdin.write(b"\n")
        machine.stdin.flush()
    for machine in machines:
        machine.communicate()
    assert [machine.returncode for machine in machines] == [0] * 4
    assert optuna.get_all_study_names("sqlite:///study.db") == ["shared"]


@pytest.mark.slow
def test_a_database_that_stays_shut_is_reported_with_its_cause():
    with pytest.raises(InputError, match=r"tuning\.storage cannot be opened: .*unable to open database file"):
        Study("sqlite:///missing/study.db", "shared", Tuning(), SMALL, seed=1)


def test_the_conformal_quantile_is_the_right_order_statistic():
    assert conformal_quantile(np.arange(1.0, 100)) == 95
    assert conformal_quantile(np.arange(1.0, 20)) == 19
    assert conformal_quantile(np.arange(1.0, 19)) is None
