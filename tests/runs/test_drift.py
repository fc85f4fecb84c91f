"""The method `drift` in the usual pipeline."""

import json
import tomllib
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.motions.simulation import Earthquake, simulated
from infillnet.web.model_app import create_model_app
from tests.helpers import BLOCK, ROOT
from tests.helpers import infillnet as command

pytestmark = pytest.mark.slow
QUAKE = {"magnitude": 5.5, "distance_km": 10, "kappa_s": 0.04, "ground_frequency_hz": 3, "ground_damping": 0.6}


def small_config():
    """Small frames under short records."""
    config = tomllib.loads((ROOT / "configs" / "drift.toml").read_text())
    config["space"]["samples"] = 500
    config["space"]["variety"] = {"irregular": 0.2, "buildings": 0.1, "frames": [2]}
    config["space"]["columns"] |= {"bays": [1, 2], "storeys": [1, 2], "magnitude": 5.5, "distance_km": [5, 10]}
    config["split"] = {"test": 0.15, "validation": 0.1, "calibration": 0.1}
    config["tuning"] |= {"trials": 1, "steps": 50}
    return config | {"training": {"layers": 2, "width": 24, "steps": 300}}


def test_a_run_generates_tunes_trains_and_evaluates_a_model_that_shakes():
    run = infillnet.run(small_config(), "mine")
    rows = pd.read_parquet(run.dataset)
    assert len(rows) == 500 and 0.05 < (rows.collapsed == "true").mean() < 0.4
    assert run.metrics["test"]["peak_drift_percent"]["r2"] > 0.5 and "collapsed" in run.report.read_text()
    run_id = json.loads((run.folder / "run.json").read_text())["mlflow_run_id"]
    tracked = mlflow.MlflowClient(f"sqlite:///{Path('runs/mlflow.db').resolve()}").get_run(run_id)
    assert tracked.data.params["method"] == "drift" and any("peak_drift" in name for name in tracked.data.metrics)

    frame = BLOCK | {"bays": 2, "storeys": 2}
    ground = 3 * simulated(Earthquake(**QUAKE)).accelerations_m_per_s2
    options = {"unit": "m/s2", "time_step_s": 0.01}
    estimated = infillnet.shake(frame, ground, model=run.folder, outside="warn", **options).peak_drift_percent[0]
    assert 0.4 < estimated / infillnet.shake(frame, ground, **options).peak_drift_percent[0] < 2.5
    assert "peak_drift_percent" in command("evaluate", "--model", "drift", "--data", "mine").stdout


def test_a_row_is_the_time_history_of_its_simulated_record():
    (row,) = infillnet.analyze(BLOCK | QUAKE | {"spectrum_over_yield": 0.01}, "drift").itertuples()
    (twice,) = infillnet.analyze(BLOCK | QUAKE | {"spectrum_over_yield": 0.02}, "drift").itertuples()
    ground = simulated(Earthquake(**QUAKE)).accelerations_m_per_s2
    shaken = infillnet.shake(BLOCK, ground, scale=0.1, unit="m/s2", time_step_s=0.01).iloc[0]
    assert twice.peak_drift_percent == pytest.approx(2 * row.peak_drift_percent, rel=0.02) and not row.collapsed
    assert row.peak_roof_mm / row.peak_drift_percent == pytest.approx(
        shaken.peak_roof_mm / shaken.peak_drift_percent, rel=0.02
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"kappa_s": None}, "lacks kappa_s"),
        ({"magnitud": 6}, "did you mean 'magnitude'"),
        ({"magnitude": 12}, "magnitude is out of range"),
    ],
)
def test_a_space_must_give_the_earthquake(changes, message):
    config = small_config()
    columns = config["space"]["columns"] | changes
    config["space"]["columns"] = {name: values for name, values in columns.items() if values is not None}
    with pytest.raises(InputError, match=message):
        infillnet.run(config, "mine")


def test_predict_points_to_shake_and_leaves_the_users_columns_their_names():
    with pytest.raises(InputError, match="infillnet shake"):
        infillnet.predict(BLOCK, "drift")
    with pytest.raises(InputError, match="infillnet shake"):
        create_model_app(ROOT / "models" / "drift")
    assert np.all(infillnet.analyze(BLOCK | {"collapsed": "not yet"}, "pushover").collapsed == "not yet")


def test_the_shipped_space_of_structures_is_that_of_the_pushover():
    ours, theirs = (
        tomllib.loads((ROOT / f"configs/{name}.toml").read_text())["space"] for name in ("drift", "pushover")
    )
    shared = ours["columns"].keys() & theirs["columns"].keys()
    assert theirs["columns"].keys() - shared == {"stirrups_mm2_per_m", "stirrup_spacing_mm", "seismic_detailing"}
    assert all(ours["columns"][name] == theirs["columns"][name] for name in shared)
    assert (ours["variety"], ours["constraints"]) == (theirs["variety"], theirs["constraints"])
