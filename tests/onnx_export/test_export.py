"""An exported model, run by onnxruntime, against `predict`."""

import json
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
import pandas as pd
import pytest

import infillnet
from tests.helpers import ROOT, WORKED_EXAMPLE, random_frames, resolved
from tests.helpers import infillnet as command
from tests.runs.own_analyses import (
    PROCESS,
    beam_config,
    beams_with_two_limits,
    damaged_beams,
    noisy_beams,
    table_config,
    trained,
    write_beam,
)

pytestmark = pytest.mark.slow
NETWORK = {"training": {"learner": "network", "steps": 200}, "tuning": {"trials": 0}, "split": {"folds": 2}}
NOT_EXPORTED = {"method", "computed_by", "warnings"}


def exported(model):
    command("export", model, "-o", "model.onnx")
    onnx.checker.check_model("model.onnx", full_check=True)
    return onnxruntime.InferenceSession("model.onnx")


def results_of(session, columns):
    kinds = {"tensor(double)": float, "tensor(string)": object}
    feed = {own.name: np.asarray(columns[own.name], kinds[own.type]) for own in session.get_inputs()}
    return pd.DataFrame(dict(zip([own.name for own in session.get_outputs()], session.run(None, feed), strict=True)))


def assert_agrees(model, rows, columns=None):
    """To 1e-5 of each value, or of a result's size where it passes through zero."""
    theirs = results_of(exported(model), rows if columns is None else columns)
    ours = infillnet.predict(rows, model, outside="warn").drop(columns=list(rows))
    assert set(theirs) == set(ours) - NOT_EXPORTED
    assert ours.in_domain.any() and not ours.in_domain.all()
    for name, cells in theirs.items():
        if cells.dtype.kind == "f":
            floor = 1e-5 * cells.abs().max() * (cells.min() < 0.01 * cells.max())
            np.testing.assert_allclose(cells, ours[name], rtol=1e-5, atol=floor, err_msg=name)
        else:
            assert cells.tolist() == ours[name].fillna("").tolist(), name


def beyond_the_ranges(count):
    span, load = np.random.default_rng(9).uniform([1.7, 8], [8.3, 103], (count, 2)).T
    return pd.DataFrame({"span_m": span, "load_kn": load})


def test_strut_agrees_inside_and_outside_its_domain():
    frames = random_frames(500, seed=3, share_at_ends=0.2)
    frames.loc[::7, "steel_fyk_mpa"] = 650
    assert_agrees("strut", frames, resolved(frames))


def test_thesis_agrees_and_nan_stands_for_a_default():
    frames = pd.DataFrame([WORKED_EXAMPLE | {"aspect": aspect, "section": 2} for aspect in (1, 1.5, 2.2)])
    columns = resolved(frames) | dict.fromkeys(("cover_mm", "concrete_e_mpa"), np.full(3, np.nan))
    assert_agrees("thesis", frames, columns)
    metadata = onnxruntime.InferenceSession("model.onnx").get_modelmeta().custom_metadata_map
    assert json.loads(metadata["domain"])["bays"] == "1 to 3"


@pytest.mark.parametrize("learner", [PROCESS, NETWORK], ids=["process", "network"])
def test_a_model_of_a_table_agrees_in_its_scatter_classes_parts_and_categories(learner):
    def with_a_wall(rows):
        return rows.assign(**{"wall [type]": np.resize(["bare", "Füllung"], len(rows))})

    rows = damaged_beams(200).join(beams_with_two_limits(200).iloc[:, 2:]).join(noisy_beams(200, 0)[0].moment_knm)
    with_a_wall(rows).to_csv("own.csv", index=False)
    targets = ["moment_knm", "state", "deflection_mm", "crack_mm", "capacity_kn"]
    table = table_config(inputs=["span_m", "load_kn", "wall [type]"], targets=targets)
    model = trained(table | learner | {"targets": {"capacity_kn": {"minimum_of": ["shear_kn", "bending_kn"]}}})
    assert_agrees(model, with_a_wall(beyond_the_ranges(300)))

    bad = results_of(exported(model), {"span_m": [5, np.nan], "load_kn": [50, 50], "wall [type]": ["other", "bare"]})
    assert bad.moment_knm.isna().all() and not bad.in_domain.any() and bad.state.tolist() == ["", ""]


def test_a_model_of_a_simulator_leaves_out_the_region_in_which_that_failed():
    write_beam(before="assert row['span_m'] < 6.5")
    assert_agrees(trained(beam_config(60) | PROCESS), beyond_the_ranges(200))


def test_the_plain_models_of_earlier_releases_are_exported():
    for manifest in ROOT.glob("tests/formats/v1/**/manifest.json"):
        if json.loads(manifest.read_text())["schema"]["features"] in ("table/1", "nica2023/1"):
            probes = json.loads(manifest.read_text())["probes"]
            choices = json.loads(manifest.read_text())["schema"]["choices"]
            columns = probes["inputs"] | {n: [c[int(at)] for at in probes["inputs"][n]] for n, c in choices.items()}
            results = results_of(exported(manifest.parent), columns)
            name = next(iter(probes["outputs"]))
            assert results[name].tolist() == pytest.approx(probes["outputs"][name], rel=1e-4)
    assert Path("model.onnx").exists()


@pytest.mark.parametrize(
    ("model", "output", "message"),
    [
        ("pushover", "m.onnx", "a model of 'pushover' has the features 'storeys/2'"),
        (next(ROOT.glob("tests/formats/v1-frame-table/**/manifest.json")), "m.onnx", "cannot be exported"),
        ("strut", "m.csv", ".onnx"),
    ],
)
def test_what_cannot_be_exported_is_refused_by_name(model, output, message):
    assert message in command("export", model, "-o", output, expect=2).stderr
    assert not Path(output).exists()
