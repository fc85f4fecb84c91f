from pathlib import Path

import pytest

from infillnet import InputError
from infillnet.config.config import load_config, merged, shipped_configs
from infillnet.config.idle_settings import ignored_settings, searched_settings, switched_off_settings
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import RecordedProgress
from tests.helpers import EXAMPLES

FEW = {"space": {"samples": 8}}


def notes(config, overrides=None):
    loaded = load_config(config, overrides)
    idle = [*ignored_settings(loaded), *searched_settings(loaded), *switched_off_settings(loaded)]
    return "\n".join([*loaded.source.method.notes, *idle])


def generate(config, overrides):
    progress = RecordedProgress()
    run_stages(config, Path("run"), "generate", overrides, Workers(1), False, progress)
    return "\n".join(progress.messages)


@pytest.mark.parametrize("config", [*shipped_configs(), EXAMPLES / "config.toml"])
def test_a_shipped_config_has_no_idle_setting(config):
    assert notes(config) == ""


@pytest.mark.parametrize(
    ("config", "overrides", "message"),
    [
        ("strut", {"space": {"columns": {"bays": {"scale": "log"}}}}, "space.columns.bays.scale has no effect"),
        ("strut", {"space": {"columns": {"bays": {"also": {"value": 9, "share": 0.5}}}}}, "bays.also.share has no"),
        ("strut", {"space": {"columns": {"seismic_detailing": [True]}}}, "seismic_detailing has no effect"),
        ("strut", {"space": {"variety": {"frames": [2]}}}, "space.variety.frames has no effect"),
        ("strut", {"split": {"folds": 3}}, r"split.folds has an effect only on a \[table\]"),
        ("thesis", {"training": {"width": 20}}, "training.width has no effect, since tuning searches it"),
    ],
)
def test_a_new_run_refuses_a_setting_that_it_would_ignore(config, overrides, message):
    with pytest.raises(InputError, match=message):
        generate(config, overrides)
    assert not Path("run").exists()


def test_nor_can_such_a_setting_be_added_later():
    generate("strut", FEW)
    with pytest.raises(InputError, match=r"split\.folds has an effect only"):
        generate("strut", merged(FEW, {"split": {"folds": 3}}))


def test_asking_for_trials_replaces_the_configs_network_with_a_note():
    assert "training.width has no effect, since tuning" in generate("strut", FEW | {"tuning": {"trials": 2}})


@pytest.mark.parametrize(
    ("config", "overrides", "note"),
    [
        ("thesis-published", {"training": {"width": 20}}, "training.width has no effect with the recipe"),
        (EXAMPLES / "config.toml", {"tuning": {"trials": 0}}, "tuning.search has no effect while tuning.trials is 0"),
        ("pushover", {"settings": {"version": 2, "backbone": "bertoldi", "peak_factor": 2}}, "peak_factor has no"),
        ("pushover", {"settings": {"version": 2, "strengths": "measured", "tau_factor": 1}}, "tau_factor has no"),
        ("pushover", {"settings": {"test_ranges": {"solid": [2, 1]}}}, "test_ranges.solid is reversed"),
    ],
)
def test_a_setting_that_another_one_switches_off_gets_a_note(config, overrides, note):
    assert note in notes(config, overrides)
