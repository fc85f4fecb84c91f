"""One small, real run through TensorFlow, Optuna and MLflow, and all that can be asked of its folder."""

import json
import os
import shutil
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import pandas as pd
import pytest

import infillnet as package
from infillnet.support.files import shipped
from tests.helpers import (
    COMMAND,
    WORKED_EXAMPLE,
    free_port,
    infillnet,
    infillnet_process,
    listens,
    random_frames,
    wait_until,
)

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("run")]
SMALL = {"trials = 10": "trials = 2", "steps = 2000": "steps = 250", "steps = 12000": "steps = 2000", ", 3]": "]"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    config = (shipped("configs") / "thesis.toml").read_text()
    for large, small in SMALL.items():
        config = config.replace(large, small)
    (folder / "small.toml").write_text(config)
    environment = {name: value for name, value in os.environ.items() if name != "MLFLOW_TRACKING_URI"}
    return folder, infillnet_process("run", "small.toml", cwd=folder, env=environment)


@pytest.fixture
def run_folder(finished, monkeypatch):
    monkeypatch.chdir(finished[0])
    return Path("runs/small")


def metrics_of(folder):
    return json.loads(Path(folder, "metrics.json").read_text())


def test_the_terminal_is_clean_and_ends_with_errors_and_paths(finished):
    shown = finished[1]
    assert shown.stdout.split()[-4:] == [
        "report",
        str(Path("runs/small/report.html")),
        "model",
        str(Path("runs/small/model")),
    ]
    assert "gradient_boosting" in shown.stdout and "first failure" in shown.stdout
    assert all(" of " in line for line in shown.stderr.splitlines()), shown.stderr


def test_the_network_beats_both_baselines(run_folder):
    metrics = metrics_of(run_folder)
    assert metrics["format_version"] == 1 and metrics["rows"]["test"] == 288
    assert sum(metrics["rows"][role] for role in ("train", "validation", "calibration", "test")) == 1152
    for target in ("capacity_kn", "displacement_mm"):
        ours = metrics["test"][target]
        assert {"r2", "mape_percent", "p99_percent", "max_percent", "coverage"} <= set(ours)
        assert ours["mape_percent"] < min(
            0.15, *(scores[target]["mape_percent"] for scores in metrics["baselines"].values())
        )
    assert metrics["baselines"]["published"]["capacity_kn"]["r2"] > 0.9


def test_the_report_is_one_file_and_each_figure_has_its_three(run_folder):
    names = {path.stem for path in (run_folder / "figures").glob("[!.]*")}
    assert {"parity", "error_distribution", "error_by_failure_mode", "error_by_frame_size", "learning_curves"} <= names
    assert {"tuning_history", "correlation_matrix", "study_capacity_kn_by_section"} <= names
    assert all((run_folder / f"figures/{name}.{end}").stat().st_size for name in names for end in ("png", "pdf", "csv"))
    page = (run_folder / "report.html").read_text(encoding="utf-8")
    assert page.count('src="data:image/png') == page.count("src=") == len(names)
    # Nica (2023), figure 126, prints 0.89 between fk and ftk.
    assert pd.read_csv(run_folder / "figures/correlation_matrix.csv", index_col=0).loc["fk", "ftk"].round(2) == 0.89


def test_mlflow_holds_the_run_its_trials_and_a_model_that_predicts(run_folder, monkeypatch):
    import mlflow

    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{Path('runs/mlflow.db').resolve()}")
    client, run_id = mlflow.MlflowClient(), json.loads((run_folder / "run.json").read_text())["mlflow_run_id"]
    run = client.get_run(run_id)
    assert run.info.status == "FINISHED"
    assert {"seed", "data_sha256", "libraries.tensorflow", "space.columns.bays.values", "chosen.width"} <= set(
        run.data.params
    )
    assert run.data.metrics["test.capacity_kn.r2"] == metrics_of(run_folder)["test"]["capacity_kn"]["r2"]
    assert len(client.get_metric_history(run_id, "training_loss")) == 40
    assert len(client.search_runs([run.info.experiment_id], f"tags.`mlflow.parentRunId` = '{run_id}'")) == 2
    assert {"report.html", "figures", "config.json"} <= {file.path for file in client.list_artifacts(run_id)}
    frames = pd.DataFrame([WORKED_EXAMPLE | {"cover_mm": 30, "id": "a"}, WORKED_EXAMPLE | {"cover_mm": 45, "id": "b"}])
    logged = mlflow.pyfunc.load_model(f"runs:/{run_id}/model").predict(frames)
    pd.testing.assert_frame_equal(logged, package.predict(frames, run_folder))
    assert logged.in_domain.tolist() == [True, False]


@pytest.mark.skipif(os.name == "nt", reason="it ends the server by its process group")
def test_ui_opens_that_store(run_folder):
    port = free_port()
    server = subprocess.Popen([*COMMAND, "ui", "--port", str(port)], stderr=subprocess.DEVNULL, start_new_session=True)
    try:
        wait_until(lambda: listens(port))
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        address = f"http://127.0.0.1:{port}/api/2.0/mlflow/experiments/get-by-name?experiment_name=infillnet"
        assert json.load(opener.open(address))["experiment"]["name"] == "infillnet"
        assert b"MLflow" in opener.open(f"http://127.0.0.1:{port}/").read()
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def test_stages_alone_and_after_a_kill_give_the_same_metrics(finished):
    shutil.copy(finished[0] / "small.toml", "small.toml")
    infillnet("generate", "small.toml")
    assert "learning_rate" in infillnet("tune", "small.toml").stdout
    # A fast machine ends this training before the command would first give the time left.
    eager = "from infillnet.cli import main, terminal; terminal._MEASURE_FOR_S = 0; main.main()"
    command = [sys.executable, "-c", eager, "train", "small.toml"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as training:
        next(line for line in training.stderr if "left" in line)
        training.kill()
    assert not Path("runs/small/model").exists()
    assert "Tuning" not in infillnet("train", "small.toml").stderr
    scored = infillnet("evaluate", "--model", "runs/small", "--data", "runs/small", "--format", "json").stdout
    assert json.loads(scored)["test"] == metrics_of(finished[0] / "runs/small")["test"]


def test_finished_work_is_kept_and_another_config_needs_force(finished):
    shutil.copytree(finished[0] / "runs/small", "copy")
    config, before = finished[0] / "small.toml", Path("copy/model/arrays.npz").stat().st_mtime_ns
    assert package.run(config, "copy").metrics == metrics_of("copy")
    refusal = infillnet("generate", config, "--out", "copy", "--seed", 2, expect=2).stderr
    assert "seed was 1 and is now 2" in refusal and "--force" in refusal
    with pytest.raises(package.InputError, match=r"training\.steps was 2000 and is now 3000"):
        package.run(config, "copy", overrides={"training": {"steps": 3000}})
    assert Path("copy/model/arrays.npz").stat().st_mtime_ns == before
    infillnet("generate", config, "--out", "copy", "--seed", 2, "--force")
    assert {path.name for path in Path("copy").iterdir()} <= {"dataset", "run.json", "split.npz", ".lock"}


def test_any_model_on_any_dataset_leaves_out_what_it_saw(run_folder, tmp_path):
    def scored(*arguments):
        return json.loads(infillnet("evaluate", *arguments, "--format", "json").stdout)

    assert scored("small.toml") == metrics_of(run_folder)
    own = scored("--model", run_folder / "model", "--data", run_folder / "dataset")
    assert own["rows"]["left_out_as_seen"] == 1152 - 288 and own["test"] == metrics_of(run_folder)["test"]
    shared = scored("--model", "thesis", "--data", run_folder, "--unseen-by", run_folder)
    assert 0 < shared["rows"]["test"] < 288
    package.analyze(random_frames(30, seed=6)).to_csv(tmp_path / "results.csv", index=False)
    fresh = scored("--model", "strut", "--data", tmp_path / "results.csv", "--out", tmp_path / "report")
    assert fresh["rows"]["test"] == 30 and fresh["test"]["capacity_kn"]["mape_percent"] < 0.03
    assert (tmp_path / "report/report.html").exists()


def test_the_published_network_has_its_printed_shape():
    # A sample of its grid, because the parameter studies of the whole grid take long to draw.
    changes = {"space": {"sampling": "sobol", "samples": 200}, "training": {"steps": 30}}
    run = package.run("thesis-published", overrides=changes | {"evaluation": {"baselines": []}})
    weights = package.load(run.model)._surrogate.network.weights
    assert [array.shape for array in weights[::2]] == [(16, 32), (32, 32), (32, 2)]
    assert run.metrics["rows"] | {"train": 150, "test": 50} == run.metrics["rows"]
    assert "stops on the test rows" in run.report.read_text(encoding="utf-8")
