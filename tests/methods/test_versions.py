"""Which version of a method new and stored work gets."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.registry import METHODS, method_named
from tests.helpers import PUSHED_EXAMPLE, ROOT, WORKED_EXAMPLE
from tests.helpers import infillnet as command

V1 = ROOT / "tests/formats/v1"
PORTAL = PUSHED_EXAMPLE | {"bays": 1, "storeys": 1}


def recorded_settings(folder):
    return json.loads(Path(folder, "dataset/_manifest.json").read_text())["recipe"]["settings"]


@pytest.mark.parametrize("name", METHODS)
def test_every_method_has_version_1_and_is_rebuilt_from_its_settings(name):
    settings = json.loads(json.dumps(method_named(name, {"version": 1}).settings))
    assert settings["version"] == 1 and method_named(name, settings).settings == settings


def test_naming_the_version_gives_the_same_result():
    named = infillnet.analyze(WORKED_EXAMPLE, settings={"version": 1})
    assert named.capacity_kn[0] == pytest.approx(272.7, abs=0.05)


@pytest.mark.parametrize("version", [0, 99, "1", 1.5, True, None, [1]])
@pytest.mark.parametrize("name", ["strut", "pushover"])
def test_an_unknown_version_is_refused(name, version):
    with pytest.raises(InputError, match=f"settings.version is .*; allowed for the method '{name}': 1"):
        infillnet.analyze(PORTAL, name, settings={"version": version})


@pytest.mark.parametrize("force", [[], ["--force"]])
def test_an_old_run_goes_on_with_its_own_version_and_says_so(force):
    shutil.copytree(V1 / "pushover-run", "run")
    told = command("generate", V1 / "pushover.toml", "--out", "run", *force).stderr
    assert "made with version 1 of the method 'pushover', and goes on" in told and "is up to date" in told
    assert Path("run/model/arrays.npz").exists()


@pytest.mark.slow
def test_python_says_so_too():
    shutil.copytree(V1 / "pushover-run", "run")
    run = infillnet.run(V1 / "pushover.toml", "run")
    assert "made with version 1 of the method 'pushover', and goes on" in run.notes[0]
    assert infillnet.run(V1 / "pushover.toml", "run") == run


def test_another_version_is_other_work():
    shutil.copytree(V1 / "pushover-run", "run")
    loaded = (V1 / "pushover.toml").read_text().replace("[tuning]", "floor_load_kn_per_m = 0\n[tuning]")
    Path("loaded.toml").write_text(loaded)
    Path("newer.toml").write_text(loaded + "[settings]\nversion = 2\n")
    assert "settings.version was 1 and is now 2" in command("generate", "newer.toml", "--out", "run", expect=2).stderr

    fewer = ["generate", V1 / "pushover.toml", "--out", "run", "--samples", 2]
    assert "can no longer be calculated" in command(*fewer, expect=2).stderr
    command("generate", "loaded.toml", "--out", "run", "--samples", 2, "--force")
    assert recorded_settings("run")["version"] == 2 and not Path("run/model").exists()
    told = command("evaluate", "--model", V1 / "pushover-run", "--data", "run").stderr
    assert "comes from version 2 of 'pushover', but the model learned version 1" in told


def test_settings_that_name_no_version_mean_todays_analysis():
    unnamed, named = (
        infillnet.analyze(PORTAL, "pushover", settings={"tau_factor": 0.2} | v) for v in ({}, {"version": 2})
    )
    assert unnamed.equals(named) and "near_collapse_mm" in unnamed


def test_version_1_cannot_calculate_and_gives_the_upgrade_step():
    with pytest.raises(InputError, match="Remove `version = 1` from the settings"):
        infillnet.analyze(PORTAL, "pushover", settings={"version": 1})
    Path("old.toml").write_text((V1 / "pushover.toml").read_text() + "[settings]\nversion = 1\n")
    assert "Remove `version = 1`" in command("generate", "old.toml", expect=2).stderr


def test_a_model_of_version_1_flags_a_frame_outside_its_domain():
    frames = pd.read_csv(V1 / "pushover-frames.csv").tail(1)
    row = infillnet.predict(frames, V1 / "models/pushover").iloc[0]
    assert row.computed_by == "network" and not row.in_domain and "outside_domain" in row.warnings
    with pytest.raises(InputError, match="can no longer be calculated"):
        infillnet.predict(frames, V1 / "models/pushover", outside="analyze")
