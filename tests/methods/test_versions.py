"""Which version of a method new and stored work gets."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.registry import METHODS, method_named
from tests.helpers import ROOT, WORKED_EXAMPLE, needs_opensees
from tests.helpers import infillnet as command

V1 = ROOT / "tests/formats/v1"
PORTAL = WORKED_EXAMPLE | {"bays": 1, "storeys": 1}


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


@pytest.mark.parametrize(
    ("settings", "version", "tau_factor", "has_note"),
    [
        ({}, 2, 0.235, False),
        ({"thrust_share": 0.5}, 2, 0.235, False),
        ({"version": 1}, 1, 0.236, False),
        ({"width": "holmes"}, 1, 0.236, True),
        ({"tau_factor": 0.2}, 1, 0.2, True),
        ({"version": 2, "width": "holmes"}, 2, 0.235, False),
    ],
)
def test_new_work_takes_the_newest_unless_its_settings_are_about_the_strut(settings, version, tau_factor, has_note):
    method = method_named("pushover", settings)
    assert (method.version, method.chosen.tau_factor, bool(method.notes)) == (version, tau_factor, has_note)
    assert method.description.startswith("Method pushover, version 1:" if version == 1 else "Method pushover:")


@needs_opensees
def test_the_note_reaches_the_user():
    notes = infillnet.analyze(PORTAL, "pushover", settings={"tau_factor": 0.2}).attrs["notes"]
    assert "give tau_factor and no version, so version 1" in notes[0]


@needs_opensees
def test_an_old_model_falls_back_on_the_version_that_it_learned():
    frames = pd.read_csv(V1 / "pushover-frames.csv").tail(1)
    released = pd.read_csv(V1 / "pushover-analysis.expected.csv").capacity_kn.iloc[-1]
    row = infillnet.predict(frames, V1 / "models/pushover", outside="analyze").iloc[0]
    assert row.computed_by == "analysis" and row.capacity_kn == pytest.approx(released, rel=1e-4)
    assert infillnet.analyze(frames, "pushover").capacity_kn.item() != pytest.approx(released, rel=1e-4)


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


@needs_opensees
def test_another_version_is_other_work():
    shutil.copytree(V1 / "pushover-run", "run")
    Path("newer.toml").write_text((V1 / "pushover.toml").read_text() + "[settings]\nversion = 2\n")
    assert "settings.version was 1 and is now 2" in command("generate", "newer.toml", "--out", "run", expect=2).stderr

    fewer = ["generate", V1 / "pushover.toml", "--out", "run", "--samples", 2]
    assert "space.samples was 16 and is now 2" in command(*fewer, expect=2).stderr
    command(*fewer, "--seed", 5, "--force")
    assert recorded_settings("run")["version"] == 2 and not Path("run/model").exists()
    told = command("evaluate", "--model", V1 / "pushover-run", "--data", "run").stderr
    assert "comes from version 2 of 'pushover', but the model learned version 1" in told


@needs_opensees
def test_a_run_of_the_shipped_config_goes_on_with_the_edition_that_made_it():
    command("generate", "pushover-1", "--samples", 3, "--out", "run")
    told = command("generate", "pushover", "--samples", 3, "--out", "run").stderr
    assert "earlier edition of the config 'pushover' and version 1" in told and "is up to date" in told
    assert "3 rows are kept" in command("generate", "pushover", "--samples", 4, "--out", "run").stderr
    assert recorded_settings("run")["version"] == 1
    assert "was 1 and is now 2" in command("generate", "pushover", "--seed", 4, "--out", "run", expect=2).stderr
