"""Targets that are classes, that have no number in some rows, that are never negative, or that are made of parts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from tests.helpers import infillnet as command
from tests.runs.own_analyses import (
    PROCESS,
    beam_config,
    beam_results,
    beams_with_two_limits,
    damaged_beams,
    generate,
    table_config,
    trained,
)

INPUTS = ["span_m", "load_kn"]
DAMAGE = table_config(targets=["deflection_mm", "state", "crack_mm"], bounds={"span_m": [2, 8], "load_kn": [10, 100]})
LEAST = {"targets": {"capacity_kn": {"minimum_of": ["shear_kn", "bending_kn"]}}}
SMALL_NETWORK = {"training": {"learner": "network", "steps": 400}, "tuning": {"trials": 0}, "split": {"folds": 2}}


def without_a_function(config):
    return config | {"simulator": {key: value for key, value in config["simulator"].items() if key != "function"}}


def simulator_config(samples, targets, **keys):
    return without_a_function(beam_config(samples, targets=targets, **keys))


def breaking_beam(row):
    moment = row["load_kn"] * row["span_m"] / 4
    if row["span_m"] > 7.7:
        raise ValueError("no convergence")
    return {"is_broken": True} if moment > 90 else {"is_broken": np.False_, "moment_knm": moment}


@pytest.mark.slow
@pytest.mark.parametrize("learner", [PROCESS, SMALL_NETWORK], ids=["process", "network"])
def test_a_table_learns_classes_and_gives_no_number_with_one_that_has_none(learner):
    damaged_beams(250).to_csv("own.csv", index=False)
    fresh = damaged_beams(1000, seed=1)
    results = infillnet.predict(fresh[INPUTS], trained(DAMAGE | learner), exceeds={"deflection_mm": 1000})
    assert (results.state == fresh.state).mean() > 0.95
    assert results.deflection_mm.isna().tolist() == (results.state == "broken").tolist()
    assert (results.deflection_mm / fresh.deflection_mm - 1).abs().median() < 0.02
    assert results.crack_mm.min() == 0 and results.crack_low_mm.min() == 0

    inside = results[results.in_domain]
    probabilities = inside[[f"state_probability_{state}" for state in ("broken", "cracked", "none")]]
    if learner is PROCESS:  # the network's two folds learn half of the rows, so its probabilities are too modest
        share_right = (results.state == fresh.state)[inside.index].mean()
        assert inside.state_probability.mean() == pytest.approx(share_right, abs=0.02)
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)
    np.testing.assert_allclose(probabilities.max(axis=1), inside.state_probability)
    np.testing.assert_allclose(inside.deflection_mm_exceeds, inside.state_probability_broken, atol=1e-6)
    assert results.state_probability[~results.in_domain].isna().all()


@pytest.mark.slow
def test_noisy_classes_get_calibrated_probabilities_and_a_score_beside_gradient_boosting():
    def chance_of_failing(rows):
        return 1 / (1 + (60 / rows.moment_knm) ** 3)

    rows = beam_results(500)
    rows["fails"] = 1 * (np.random.default_rng(1).random(500) < chance_of_failing(rows))
    rows.to_csv("own.csv", index=False)
    evaluation = {"evaluation": {"size_curve": False}}
    run = infillnet.run(table_config(targets=["fails"], categories=["fails"]) | PROCESS | evaluation)
    fresh = beam_results(2000, seed=2)
    results = infillnet.predict(fresh[INPUTS], run.model)
    assert results.fails.dtype == np.int64
    assert (results.fails_probability_1 - chance_of_failing(fresh)).abs().mean() < 0.05

    scores = run.metrics["test"]["fails"]
    assert np.trace(scores["confusion_matrix"]) == pytest.approx(scores["accuracy"] * run.metrics["rows"]["test"])
    assert 0.6 < run.metrics["baselines"]["gradient_boosting"]["fails"]["accuracy"] < 0.9
    assert "Confusion matrix" in run.report.read_text(encoding="utf-8")
    rows.assign(load_kn=rows.load_kn + 0.01).to_csv("new.csv", index=False)
    assert "fails right: " in command("evaluate", "--model", run.model, "--data", "new.csv").stdout


@pytest.mark.slow
def test_a_simulator_may_return_a_class_and_no_number_and_its_dataset_grows():
    config = simulator_config(40, ["moment_knm", "is_broken"]) | PROCESS
    infillnet.run(config, simulator=breaking_beam)
    run = infillnet.run(config, overrides={"space": {"samples": 70}}, simulator=breaking_beam)
    rows = pd.read_parquet(run.dataset)
    has_failed = rows.span_m > 7.7
    assert has_failed.any() and (rows.failure != "").tolist() == has_failed.tolist()
    assert rows.moment_knm.isna().tolist() == (has_failed | (rows.is_broken == "True")).tolist()
    assert "no convergence" in run.report.read_text(encoding="utf-8")

    results = infillnet.predict({"span_m": [3, 7], "load_kn": [30, 95]}, run.model)
    assert results.is_broken.tolist() == [False, True] and results.is_broken.dtype == bool
    assert results.moment_knm[0] == pytest.approx(22.5, rel=0.01) and np.isnan(results.moment_knm[1])


@pytest.mark.slow
def test_outside_the_domain_the_simulator_gives_the_class_and_a_certain_chance():
    Path("beam.py").write_text(
        "def simulate(row):\n"
        "    moment = row['load_kn'] * row['span_m'] / 4\n"
        "    return {'state': 'broken' if moment > 90 else 'whole', 'moment_knm': None if moment > 90 else moment}"
    )
    config = beam_config(40, targets=["moment_knm", "state"]) | PROCESS
    asked = {"span_m": [3, 1, 9], "load_kn": [30, 30, 95]}
    results = infillnet.predict(asked, trained(config), outside="analyze", config=config, exceeds={"moment_knm": 15})
    assert results.computed_by.tolist() == ["gaussian_process", "analysis", "analysis"]
    assert results.state.tolist() == ["whole", "whole", "broken"]
    assert results.moment_knm_exceeds.tolist() == pytest.approx([1, 0, 1], abs=1e-3)


@pytest.mark.slow
def test_a_text_among_a_simulators_numbers_fails_its_row_and_a_flag_among_them_is_a_number():
    def mixed(row):
        return {"moment_knm": "diverged" if row["span_m"] > 5 else row["load_kn"], "count": row["span_m"] > 3 or 0.0}

    rows, _ = generate(simulator_config(16, ["moment_knm", "count"]), simulator=mixed)
    is_text = rows.span_m > 5
    assert rows.failure[is_text].str.contains("it returned 'diverged' as moment_knm").all()
    assert rows.failure[~is_text].isna().all() and rows.moment_knm[is_text].isna().all()
    assert rows["count"][~is_text].tolist() == (rows.span_m[~is_text] > 3).tolist()


@pytest.mark.slow
def test_a_misspelt_number_beside_a_class_is_not_taken_for_a_missing_one():
    with pytest.raises(InputError, match="no row has a number for the target 'moment'"):
        trained(simulator_config(16, ["moment", "is_broken"]) | PROCESS, simulator=breaking_beam)


@pytest.mark.slow
@pytest.mark.parametrize(("key", "extreme"), [("minimum_of", np.minimum), ("maximum_of", np.maximum)])
def test_a_target_of_parts_keeps_its_kink_and_its_intervals_cover_there(key, extreme):
    beams_with_two_limits(80).to_csv("own.csv", index=False)
    parts = {"targets": {"capacity_kn": {key: ["shear_kn", "bending_kn"]}}}
    run = infillnet.run(table_config(targets=["capacity_kn"]) | PROCESS | parts)
    fresh = beams_with_two_limits(20_000, seed=1).query("abs(shear_kn / bending_kn - 1) < 0.03")
    true = extreme(fresh.shear_kn, fresh.bending_kn)
    results = infillnet.predict(fresh[INPUTS], run.model, exceeds={"capacity_kn": 90})
    assert true.between(results.capacity_low_kn, results.capacity_high_kn)[results.in_domain].mean() > 0.9
    assert ((results.capacity_kn_governed_by == "shear_kn") == (true == fresh.shear_kn)).mean() > 0.98
    assert (results.capacity_kn_exceeds - (true > 90)).abs().mean() < 0.01
    assert run.metrics["test"]["capacity_kn_governed_by"]["accuracy"] == 1


@pytest.mark.slow
def test_a_simulator_need_return_only_the_parts():
    def limits(row):
        return {"shear_kn": row["load_kn"] - 50, "bending_kn": 100 / row["span_m"]}

    run = infillnet.run(simulator_config(40, ["capacity_kn"]) | PROCESS | LEAST, simulator=limits)
    results = infillnet.predict({"span_m": [4, 4], "load_kn": [30, 90]}, run.model)
    assert results.capacity_kn.tolist() == pytest.approx([-20, 25], rel=0.01)


@pytest.mark.parametrize(
    ("changes", "sections", "message"),
    [
        ({"capacity_kn": 7.0}, LEAST, "capacity_kn is 7, but its parts give"),
        ({"shear_kn": ["weak", "strong"] * 10}, LEAST, "holds classes, so it cannot be a part"),
        ({"shear_kn": [np.nan] + [1] * 19}, LEAST, "shear_kn is empty"),
        ({}, {"targets": {"capacity_kn": {"minimum_of": ["shear_kn", "span_m"]}}}, "both an input and a part"),
        ({}, {"targets": {"capacity_kn": {"minimum_of": ["shear_kn"]}}}, "at least 2"),
        ({}, {"targets": {"capacity_kn": {}}}, "give either minimum_of or maximum_of"),
        ({"capacity_kn": "high"}, {}, "holds only 'high'; allowed: numbers, or 2 to 50 classes"),
    ],
)
def test_targets_that_cannot_be_learned_are_refused(changes, sections, message):
    beams_with_two_limits(20).assign(**changes).to_csv("own.csv", index=False)
    with pytest.raises(InputError, match=message):
        generate(table_config(targets=["capacity_kn"]) | sections)


def test_a_table_with_classes_grows_by_rows_of_a_new_class():
    rows = damaged_beams(60).sort_values("state", ascending=False)
    rows.query("state != 'broken'").to_csv("own.csv", index=False)
    generate(DAMAGE)
    rows.to_csv("own.csv", index=False)
    grown, said = generate(DAMAGE)
    assert len(grown) == 60 and "The dataset grows" in said
