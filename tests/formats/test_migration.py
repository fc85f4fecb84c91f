"""Runs of each format of `run.json` are taken up whole. Never regenerate them.

Those in `v1-interrupted/` and `v2-interrupted/` were stopped after 100 of 200 steps. Their config names a storage.
"""

import json
import shutil
from pathlib import Path

import optuna
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

import infillnet
from infillnet.config.config import load_config
from infillnet.processes.workers import Workers
from infillnet.runs import migration, tracking
from infillnet.runs.folder import RunFolder
from infillnet.runs.stages import run_stages
from infillnet.support.progress import SILENT, RecordedProgress
from tests.helpers import infillnet as command

FORMATS = Path(__file__).parent
V1 = FORMATS / "v1"
FIRST_RUNS = [("strut", "run"), ("pushover", "pushover-run"), ("table", "table-run")]


class RecordedSteps(RecordedProgress):
    def __init__(self):
        super().__init__()
        self.steps = []

    def update(self, task, done, total):
        self.steps.append((task, done))


def take_up(config, stage="generate", overrides=None, progress=SILENT):
    return run_stages(config, Path("run"), stage, overrides or {}, Workers(1), False, progress)


def state():
    return json.loads(Path("run/run.json").read_text())


def contents(folder="run"):
    return {path: path.read_bytes() for path in Path(folder).rglob("[!.]*") if path.is_file()}


def only_study(journal):
    storage = JournalStorage(JournalFileBackend(str(journal)))
    (name,) = optuna.get_all_study_names(storage)
    return optuna.load_study(study_name=name, storage=storage)


def copy_interrupted(version=1):
    shutil.copytree(FORMATS / f"v{version}-interrupted", ".", dirs_exist_ok=True)


@pytest.mark.parametrize(("config", "run"), FIRST_RUNS)
def test_a_run_of_the_first_release_gets_the_records_that_a_new_one_would(config, run):
    shutil.copytree(V1 / run, "run")
    before = state()
    pipeline = take_up(V1 / f"{config}.toml")
    todays = json.loads(json.dumps(pipeline.config.made_from))
    assert state()["format_version"] == 2 and state()["mlflow_run_id"] == before["mlflow_run_id"]
    assert state()["made_from"] == {stage: todays[stage] for stage in before["made_from"]}
    assert pipeline.dataset.manifest()["recipe"] == todays["generate"] and pipeline.dataset.is_complete()
    assert pipeline.chosen().learning_rate == only_study("run/tuning/study.journal").best_params["learning_rate"]


def test_a_stored_run_of_todays_format_has_todays_records():
    """A new key of a config fails here, unless its default is None or the migration writes it into stored runs."""
    copy_interrupted(2)
    folder = RunFolder(Path("run"))
    migration.read_as_todays(folder, {})
    assert folder.state["made_from"] == json.loads(json.dumps(load_config("beams.toml").made_from))


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2])
def test_an_interrupted_training_goes_on_from_its_checkpoint_with_its_study_and_its_mlflow_run(version):
    copy_interrupted(version)
    run_id = tracking.Tracker("infillnet", "run", None, SILENT).run_id
    Path("run/run.json").write_text(json.dumps(state() | {"mlflow_run_id": run_id}))
    progress = RecordedSteps()
    take_up("beams.toml", "train", progress=progress)
    assert progress.steps == [("Training", 0), ("Training", 150), ("Training", 200)]
    assert len(only_study("shared.journal").trials) == 2
    client = tracking.open_client(SILENT)
    runs = client.search_runs([client.get_experiment_by_name("infillnet").experiment_id])
    assert sorted(run.info.run_name for run in runs) == ["run", "trial 0", "trial 1"]


@pytest.mark.slow
def test_a_study_in_a_database_keeps_its_trials_and_gets_more():
    copy_interrupted()
    stored = only_study("shared.journal")
    url = "sqlite:///shared.db"
    optuna.create_study(study_name=stored.study_name, storage=url).add_trials(stored.trials)
    take_up("beams.toml", "tune", {"tuning": {"storage": url, "trials": 3}})
    assert optuna.get_all_study_names(url) == [stored.study_name]
    first, second, _ = optuna.load_study(study_name=stored.study_name, storage=url).trials
    assert [first.value, second.value] == [trial.value for trial in stored.trials]


@pytest.mark.parametrize("version", [1, 2])
def test_a_machine_without_the_runs_folder_joins_its_shared_study(version):
    copy_interrupted(version)
    shutil.rmtree("run")
    assert take_up("beams.toml").chosen().learning_rate == only_study("shared.journal").best_params["learning_rate"]


@pytest.mark.parametrize(
    ("config", "changes", "name"),
    [
        ("strut", {}, "f33a2b896d79a8e6"),
        ("strut", {"training": {"hard_share": 0.2}}, "247f9649bb45d9bb"),
        ("table", {"table": {"skip_bad_rows": True}}, "644272ccee0b25cc"),
        ("pushover", {}, "be9039c59f2b4e7e"),
    ],
)
def test_a_config_alone_gives_the_name_that_format_1_gave_its_study(config, changes, name):
    record = load_config(V1 / f"{config}.toml", changes).made_from["tune"]
    assert migration.earlier_study_name(record) == f"infillnet-{name}"


def test_a_study_is_found_although_its_record_spelled_a_number_in_another_way():
    shutil.copytree(V1 / "pushover-run", "run")
    for path in (Path("run/run.json"), Path("run/dataset/_manifest.json")):
        path.write_text(path.read_text().replace('"thrust_share": 1.0', '"thrust_share": 1'))
    journal = Path("run/tuning/study.journal")
    journal.write_text(journal.read_text().replace(only_study(journal).study_name, "infillnet-a2b2930b9f1b1bee"))
    assert take_up(V1 / "pushover.toml").chosen().learning_rate == only_study(journal).best_params["learning_rate"]


@pytest.mark.slow
def test_another_config_gets_no_trials_of_the_stored_study():
    copy_interrupted()
    take_up("beams.toml")
    progress = RecordedSteps()
    take_up("beams.toml", "tune", {"training": {"width": 6}, "tuning": {"trials": 1}}, progress)
    assert progress.steps == [("Tuning", 0), ("Tuning", 1)]


def test_a_table_gets_the_units_that_the_first_release_did_not_record():
    shutil.copytree(V1 / "table-run", "run")
    shutil.copy(V1 / "table.toml", ".")
    Path("own-results.csv").write_text((V1 / "own-results.csv").read_text().replace("x", "x [m]", 1))
    assert "is up to date" in command("generate", "table.toml", "--out", "run").stderr
    assert [record["units"] for record in state()["made_from"].values()] == [{"x": "m"}] * 3


@pytest.mark.parametrize("step", ["_store_the_datasets_recipe", "_remember_the_split", "_rename_checkpoints"])
def test_a_migration_that_is_interrupted_or_repeated_ends_as_a_whole_one_does(step, monkeypatch):
    def as_the_first_release_left_it():
        copy_interrupted()
        Path("run/split.npz").unlink()
        manifest = json.loads(Path("run/dataset/_manifest.json").read_text())
        del manifest["recipe"]["units"]
        Path("run/dataset/_manifest.json").write_text(json.dumps(manifest))

    def then_stop(*arguments, do_it=getattr(migration, step)):  # noqa: B008
        do_it(*arguments)
        raise KeyboardInterrupt

    as_the_first_release_left_it()
    take_up("beams.toml")
    whole = contents()
    shutil.rmtree("run")

    as_the_first_release_left_it()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(migration, step, then_stop)
        take_up("beams.toml")
    assert state()["format_version"] == 1
    for _ in range(2):
        take_up("beams.toml")
        assert contents() == whole


def test_a_command_with_another_training_leaves_the_checkpoint_to_the_one_that_made_it():
    copy_interrupted()
    take_up("beams.toml", overrides={"training": {"width": 6}})
    take_up("beams.toml")
    (todays,) = (FORMATS / "v2-interrupted/run/checkpoint").iterdir()
    assert [path.name for path in Path("run/checkpoint").iterdir()] == [todays.name]


def test_a_run_that_is_only_loaded_or_scored_or_whose_command_is_refused_stays_as_it_is():
    shutil.copytree(V1 / "run", "run")
    before = contents()
    infillnet.predict(V1 / "frames.csv", "run")
    command("evaluate", "--model", "run", "--data", "run")
    assert not Path("run/.lock").exists()  # so the folder may be read-only
    assert "seed was 1" in command("generate", V1 / "strut.toml", "--out", "run", "--seed", 2, expect=2).stderr
    assert contents() == before


def test_a_run_that_force_replaces_is_no_longer_of_an_earlier_edition():
    shutil.copytree(FORMATS / "v1-opensees/first-strut", "run")
    assert "earlier edition" in command("generate", "strut", "--out", "run").stderr
    replaced = ("generate", "strut", "--out", "run", "--seed", 4, "--samples", 3)
    command(*replaced, "--force")
    assert command(*replaced).stderr == f"The dataset in {Path('run/dataset')} is up to date.\n"
