import pytest

from infillnet.config.config import load_config, shipped_configs
from infillnet.config.idle_settings import notes_on_idle_settings
from tests.helpers import EXAMPLES


def notes(config, overrides=None):
    loaded = load_config(config, overrides)
    return "\n".join([*loaded.source.method.notes, *notes_on_idle_settings(loaded)])


@pytest.mark.parametrize("config", [*shipped_configs(), EXAMPLES / "config.toml"])
def test_a_shipped_config_has_no_idle_setting(config):
    assert notes(config) == ""


@pytest.mark.parametrize(
    ("config", "overrides", "note"),
    [
        ("strut", {"space": {"columns": {"bays": {"scale": "log"}}}}, "space.columns.bays.scale has no effect"),
        ("strut", {"space": {"columns": {"bays": {"also": {"value": 9, "share": 0.5}}}}}, "bays.also.share has no"),
        ("strut", {"space": {"columns": {"seismic_detailing": [True]}}}, "seismic_detailing has no effect"),
        ("thesis", {"training": {"width": 20}}, "training.width has no effect, since tuning searches it"),
        ("strut", {"split": {"folds": 3}}, "split.folds has an effect only on a [table]"),
        ("thesis-published", {"training": {"width": 20}}, "training.width has no effect with the recipe"),
        ("pushover", {"settings": {"version": 2, "backbone": "bertoldi", "peak_factor": 2}}, "peak_factor has no"),
        ("pushover", {"settings": {"version": 2, "strengths": "measured", "tau_factor": 1}}, "tau_factor has no"),
        ("pushover", {"settings": {"test_ranges": {"solid": [2, 1]}}}, "test_ranges.solid is reversed"),
    ],
)
def test_a_setting_without_an_effect_gets_a_note(config, overrides, note):
    assert note in notes(config, overrides)
