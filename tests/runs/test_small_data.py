"""The Gaussian process, the choice between it and the network, and models that start from another."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import infillnet
from infillnet import InputError
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import SILENT
from infillnet.surrogate import adapted_encoding
from tests.helpers import IRREGULAR, errors, random_pushover_frames
from tests.runs.own_analyses import PROCESS, beam_results, table_config

pytestmark = pytest.mark.slow
FRAME_TABLE = {"table": {"path": "own.csv", "inputs": "frame", "targets": ["peak_kn"]}}


def test_cross_validation_chooses_the_better_learner_and_the_report_says_so():
    beam_results(60).to_csv("own.csv", index=False)
    poor_network = {"tuning": {"trials": 0}, "training": {"steps": 50, "width": 4}, "split": {"folds": 2}}
    run = infillnet.run(table_config() | poor_network | {"evaluation": {"baselines": []}})
    scores = run.metrics["learner"]["scores"]
    assert run.metrics["learner"]["chosen"] == "gaussian_process" and scores["gaussian_process"] < scores["network"]
    assert "chose the Gaussian process over the network" in run.report.read_text(encoding="utf-8")
    assert [point["rows"] for point in run.metrics["size_curve"]] == [13, 26, 51]
    assert (run.folder / "figures/size_curve.png").exists()
    assert sorted(path.name for path in run.model.iterdir()) == ["arrays.npz", "manifest.json", "seen_rows.npy"]
    with np.load(run.model / "arrays.npz", allow_pickle=False) as arrays:
        assert all(array.dtype.kind == "f" for array in arrays.values())


def test_the_intervals_of_a_process_cover_fresh_noisy_rows_and_declared_bounds_are_its_domain():
    def noisy(count, seed):
        rows = beam_results(count, seed)
        return rows.assign(moment_knm=rows.moment_knm * np.random.default_rng([seed, 1]).lognormal(0, 0.05, count))

    noisy(200, seed=1).to_csv("own.csv", index=False)
    bounds = {"span_m": {"min": 2, "max": 8}, "load_kn": {"min": 10, "max": 100}}
    run, fresh = infillnet.run(table_config(bounds=bounds) | PROCESS), noisy(2000, seed=2)
    rows = infillnet.predict(fresh.drop(columns="moment_knm"), run.model)
    assert not rows.warnings.str.contains("outside the trained range").any() and rows.in_domain.mean() > 0.96
    low, high = (rows.filter(like=f"_{end}").squeeze() for end in ("low", "high"))
    assert 0.91 < fresh.moment_knm.between(low, high)[rows.in_domain].mean() < 0.985


def other_analysis(frames):
    """Results that differ smoothly from those of the shipped model."""
    ours = infillnet.predict(frames, "pushover").capacity_kn
    return frames.assign(peak_kn=1.3 * ours * (frames.concrete_fck_mpa / 25) ** 0.2)


def mean_error_percent(config, folder, fresh):
    model = run_stages(
        config | {"split": {"folds": 2}}, Path(folder), "train", {}, Workers(), False, SILENT
    ).model_folder
    return errors(infillnet.predict(fresh.drop(columns="peak_kn"), model), fresh, "peak_kn").mean()


def test_physical_features_beat_bare_inputs_and_our_model_as_a_start_beats_both():
    rows, fresh = (other_analysis(random_pushover_frames(count, seed)) for count, seed in ((80, 1), (200, 2)))
    rows.to_csv("own.csv", index=False)
    named = {"table": FRAME_TABLE["table"] | {"inputs": list(rows.columns[:-1])}}
    started = {"training": PROCESS["training"] | {"start_from": "pushover"}}
    bare = mean_error_percent(named | PROCESS, "bare", fresh)
    physical = mean_error_percent(FRAME_TABLE | PROCESS, "physical", fresh)
    adapted = mean_error_percent(FRAME_TABLE | PROCESS | started, "adapted", fresh)
    assert adapted < 1 and adapted < physical / 3 and physical < bare / 2
    irregular = infillnet.predict([IRREGULAR | {"masonry_fvk_mpa": 0.2, "masonry_ftk_mpa": 0.2}], "adapted")
    assert not irregular.in_domain[0]  # it learned only regular frames


def test_a_model_holds_the_one_that_it_started_from():
    beam_results(60).to_csv("own.csv", index=False)
    infillnet.run(table_config() | PROCESS, "base")
    rows = beam_results(25, seed=1)
    rows.assign(moment_knm=rows.moment_knm / 2).to_csv("own.csv", index=False)
    network = {"learner": "network", "start_from": "base", "steps": 300}
    changes = {"training": network, "tuning": {"trials": 0}, "split": {"folds": 2}}
    run = infillnet.run(table_config() | PROCESS | changes)
    shutil.rmtree("base")
    assert infillnet.predict({"span_m": 4, "load_kn": 60}, run.model).moment_knm[0] == pytest.approx(30, rel=0.01)


def test_a_model_of_frames_is_no_start_for_other_inputs():
    beam_results(20).to_csv("own.csv", index=False)
    with pytest.raises(InputError, match='must be inputs = "frame"'):
        infillnet.run(table_config() | {"training": {"start_from": "pushover"}})
    assert not Path("runs").exists()


def test_a_start_from_ours_follows_an_analysis_that_takes_the_walls_to_be_weaker(monkeypatch):
    def with_weaker_walls(frames):
        weaker = frames.assign(infill_thickness_mm=frames.infill_thickness_mm / 2)
        return frames.assign(peak_kn=infillnet.predict(weaker, "pushover").capacity_kn)

    rows, fresh = (with_weaker_walls(random_pushover_frames(count, seed)) for count, seed in ((60, 1), (200, 2)))
    rows.to_csv("own.csv", index=False)
    started = {"training": PROCESS["training"] | {"start_from": "pushover"}}
    with_what_ifs = mean_error_percent(FRAME_TABLE | PROCESS | started, "with", fresh)
    monkeypatch.setattr(adapted_encoding, "_WHAT_IFS", ())
    assert with_what_ifs < mean_error_percent(FRAME_TABLE | PROCESS | started, "without", fresh) / 2
