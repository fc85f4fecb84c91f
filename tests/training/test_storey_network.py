"""The network that works storey by storey, trained for a moment."""

import subprocess
import sys

import numpy as np
import pytest

import infillnet
from infillnet.calculate.models import method_of
from infillnet.datasets.generation import Dataset
from infillnet.methods.own_results import FRAME_FEATURES, frame_inputs
from infillnet.structure.frame_table import as_column, frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import take
from infillnet.surrogate import storage
from infillnet.training import conformal, storey_data
from infillnet.training.storey_data import storey_data_of
from infillnet.training.training_data import fit_encoding
from tests.helpers import IRREGULAR, only_these_engines, random_pushover_frames, resolved_rows
from tests.helpers import infillnet as command

SMALL = {"space": {"samples": 400}, "split": {"test": 0.2, "calibration": 0.1, "validation": 0.1}}
SMALL |= {"tuning": {"trials": 0}, "training": {"layers": 2, "width": 16, "steps": 200, "batch_size": 32}}
KERAS = """
import keras, numpy
pooled, by_storey = keras.saving.load_model("run/model/network.keras")(numpy.load("x.npy"))
numpy.save("y.npy", pooled)
"""


@pytest.mark.slow
def test_a_run_without_opensees_gives_a_model_that_equals_its_keras_file(monkeypatch):
    only_these_engines(monkeypatch)
    run = infillnet.run("pushover", "run", overrides=SMALL)
    kinds = [run.metrics["hard_places"][kind]["rows"] for kind in ("regular_frames", "irregular_frames", "buildings")]
    assert sum(kinds) == run.metrics["rows"]["test"] and run.metrics["test"]["capacity_kn"]["mape_percent"] < 8
    assert infillnet.predict([IRREGULAR], run.model).capacity_kn[0] == pytest.approx(
        infillnet.predict([IRREGULAR], "pushover").capacity_kn[0], rel=0.15
    )
    assert f"on {sum(kinds)} test rows" in command("evaluate", "--model", "run", "--data", "run").stdout

    model = storage.load(run.folder / "model")
    rows = method_of(model).learnable(take(Dataset(run.dataset).read(model.schema), slice(50)))
    np.save("x.npy", storey_data_of(model.encoding, rows).parts[0].features)
    subprocess.run([sys.executable, "-c", KERAS], check=True, capture_output=True)
    numbers = [rule is not None for rule in model.encoding.pooling]
    in_numpy = model.network.forward(model.encoding.encode(frames_in(rows))[0])
    np.testing.assert_allclose(in_numpy[numbers].T, np.load("y.npy")[:, numbers], atol=2e-4)


@pytest.mark.slow
def test_with_many_rows_an_error_network_shapes_the_intervals_and_guards_the_domain(monkeypatch):
    monkeypatch.setattr(conformal, "ROWS_FOR_A_SHAPE", 200)
    monkeypatch.setattr(storey_data, "_FEWEST_ROWS_TO_PART", 200)
    split = {"test": 0.25, "calibration": 0.15, "validation": 0.1}
    run = infillnet.run("pushover", "run", overrides=SMALL | {"space": {"samples": 3000}, "split": split})
    assert storage.load(run.folder / "model").calibration.errors is not None
    assert 0.93 < run.metrics["rows"]["test_in_domain"] / run.metrics["rows"]["test"] < 1
    for name in ("capacity_kn", "significant_damage_mm", "near_collapse_mm", "column_shear_kn"):
        assert 0.9 <= run.metrics["test"][name]["coverage"] <= 0.99


def test_rows_are_parted_by_height_so_that_there_is_the_least_padding():
    storeys = np.repeat([1, 2, 3, 5, 8], [1000, 3000, 100, 3000, 100])
    assert storey_data._heights_of_parts(storeys) == [2, 5, 8]
    assert storey_data._heights_of_parts(np.ones(6000, dtype=int)) == [2]


def test_a_feature_that_is_only_rounding_noise_is_not_scaled_up():
    """In frames of one storey many are, and another processor would round them differently."""
    frames = random_pushover_frames(40, seed=7).assign(storeys=1, open_ground_storey=False).to_dict("records")
    rows = as_column(resolved_rows(frames)) | {"peak_kn": np.linspace(100, 200, len(frames))}
    schema = Schema(frame_inputs(()), (Target("peak_kn"),), FRAME_FEATURES)
    assert fit_encoding(schema, rows).features.spread.min() > 1e-5
