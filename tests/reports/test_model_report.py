"""What a model's report says first, and what it shows."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import infillnet
from tests.helpers import random_pushover_frames
from tests.runs.own_analyses import PROCESS, beam_results, noisy_beams, table_config

pytestmark = pytest.mark.slow
WITH_BASELINES = {"training": PROCESS["training"], "evaluation": {"size_curve": False}}


def opening_of(run):
    return run.report.read_text(encoding="utf-8").partition("<h2>Errors</h2>")[0]


def test_a_model_that_has_learned_nothing_says_so_first():
    beam_results(120).assign(moment_knm=np.random.default_rng(1).normal(size=120)).to_csv("own.csv", index=False)
    run = infillnet.run(table_config() | PROCESS)
    assert "Do not use the model for moment_knm" in opening_of(run)
    assert "Do not use the model" in run.notes[-1]


def test_an_exact_model_gets_no_caution_although_a_power_law_fits_a_little_better():
    beam_results(150).to_csv("own.csv", index=False)
    run = infillnet.run(table_config() | WITH_BASELINES)
    assert run.metrics["baselines"]["linear"]["moment_knm"]["mape_percent"] < 1e-3
    assert run.metrics["trust"]["cautions"] == [] and 'class="caution"' not in opening_of(run)


def test_a_baseline_that_is_clearly_better_is_named():
    beam_results(150).to_csv("own.csv", index=False)
    poor = {"training": {"learner": "network", "steps": 50, "width": 4}, "tuning": {"trials": 0}, "split": {"folds": 2}}
    run = infillnet.run(table_config() | poor | {"evaluation": {"baselines": ["linear"]}})
    assert "&#39;linear&#39; beats the network on moment_knm" in opening_of(run)


def test_it_names_the_weak_place_the_worst_row_and_the_rows_that_were_left_out():
    rows = noisy_beams(500, seed=1)[0].assign(split=["test", "train"] * 250)
    rows.loc[6, "moment_knm"] *= 6  # row 8 of the file
    rows.loc[2, "load_kn"] = np.nan
    rows.to_csv("own.csv", index=False)
    run = infillnet.run(
        table_config(skip_bad_rows=True) | {"split": {"column": "split"}, "training": PROCESS["training"]}
    )
    page = run.report.read_text(encoding="utf-8")
    assert re.search(r"least accurate where span_m is [56]\.\d+ to [78]\.", opening_of(run))
    assert "1 of 500 rows have no result" in opening_of(run)
    assert re.search(r'worst rows of moment_knm.*?<tr><td class="n">(\d+)<', page, re.DOTALL)[1] == "8"
    assert re.search(r"Failed rows.*?<td>4</td>", page, re.DOTALL)

    scores = run.metrics["test"]["moment_knm"]
    low, high = scores["bootstrap"]["root_mean_square_error"]
    assert (
        scores["mean_absolute_error"] < scores["root_mean_square_error"]
        and low < scores["root_mean_square_error"] < high
    )
    along = pd.read_csv(run.folder / "figures/error_along_inputs.csv").query("input == 'span_m'")["error: moment_knm"]
    assert along.iloc[-1] > 2 * along.iloc[1]
    curve = pd.read_csv(run.folder / "figures/size_curve.csv").dropna()
    assert (curve.moment_knm_least < curve.moment_knm_most).all() and len(curve) == 3


def test_baselines_get_the_models_features_and_one_on_the_raw_inputs_shows_what_these_earn():
    frames = random_pushover_frames(120, 1)
    frames.assign(peak_kn=infillnet.analyze(frames, "pushover").capacity_kn).to_csv("own.csv", index=False)
    run = infillnet.run({"table": {"path": "own.csv", "inputs": "frame", "targets": ["peak_kn"]}} | WITH_BASELINES)
    errors = {name: scores["peak_kn"]["mape_percent"] for name, scores in run.metrics["baselines"].items()}
    assert errors["raw_inputs"] > 2 * max(errors["gradient_boosting"], run.metrics["test"]["peak_kn"]["mape_percent"])


def test_figures_keep_their_size_with_many_targets_and_names_stay_text():
    rows = beam_results(40)
    targets = {f"<b>${power}$": rows.moment_knm**power for power in (1, 2, 3, 4, 5)}
    rows.assign(**targets).to_csv("own.csv", index=False)
    run = infillnet.run(table_config(targets=list(targets)) | PROCESS)
    widths_px = [imread(path).shape[1] for path in sorted(run.folder.glob("figures/parity*.png"))]
    assert sorted(widths_px) == [800, 1600, 1600]
    assert "<b>" not in run.report.read_text(encoding="utf-8")
