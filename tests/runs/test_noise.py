"""Results that scatter: the median, the intervals, and the chance of exceeding a value."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import expon

import infillnet
from infillnet import InputError
from infillnet.surrogate import storage
from tests.helpers import BLOCK, WORKED_EXAMPLE, WORKED_FLAGS
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, beam_results, noisy_beams, table_config, trained

BOUNDS = {"span_m": [2, 8], "load_kn": [10, 100]}


@pytest.mark.slow
def test_the_scatter_follows_the_inputs_and_gives_the_chance_of_exceeding():
    noisy_beams(700, seed=1)[0].to_csv("own.csv", index=False)
    model = trained(table_config(bounds=BOUNDS) | PROCESS)
    fresh, truth = noisy_beams(6000, seed=2)
    results = infillnet.predict(fresh.drop(columns="moment_knm"), model, exceeds={"moment_knm": 60})
    assert "predicts their median" in results.attrs["meaning"]
    assert (results.moment_knm_exceeds - truth.sf(60)).abs().mean() < 0.02
    is_covered = fresh.moment_knm.between(results.moment_knm_low, results.moment_knm_high)[results.in_domain]
    assert is_covered.groupby(pd.cut(fresh.span_m, 3)).mean().between(0.92, 0.98).all()
    assert results.moment_knm_exceeds.isna().tolist() == (~results.in_domain).tolist()
    assert infillnet.predict({"span_m": 5, "load_kn": 50}, model, exceeds={"moment_knm": -1}).moment_knm_exceeds[0] == 1


@pytest.mark.slow
def test_copies_of_a_row_do_not_pass_for_a_scatter_that_varies():
    rows = beam_results(60)
    rows["moment_knm"] *= np.random.default_rng(1).lognormal(0, 0.2, 60)
    pd.concat([rows] * 4).to_csv("own.csv", index=False)
    fresh = beam_results(3000, seed=2)
    true = fresh.moment_knm * np.random.default_rng(2).lognormal(0, 0.2, 3000)
    results = infillnet.predict(fresh.drop(columns="moment_knm"), trained(table_config() | PROCESS))
    assert true.between(results.moment_knm_low, results.moment_knm_high)[results.in_domain].mean() > 0.88


@pytest.mark.slow
def test_with_skewed_noise_the_prediction_is_the_median_and_not_the_mean():
    rows = beam_results(500)
    rows.assign(moment_knm=expon(-5, 10).rvs(500, random_state=1)).to_csv("own.csv", index=False)
    results = infillnet.predict(rows[["span_m", "load_kn"]], trained(table_config() | PROCESS))
    assert results.moment_knm.mean() == pytest.approx(-5 + 10 * np.log(2), abs=1)  # the mean is 5


@pytest.mark.slow
def test_a_network_that_would_learn_the_noise_is_trained_for_fewer_steps():
    def with_idle_inputs(rows):
        return rows.join(
            pd.DataFrame(np.random.default_rng(len(rows)).normal(size=(len(rows), 4)), columns=list("abcd"))
        )

    with_idle_inputs(noisy_beams(1000, seed=1)[0]).to_csv("own.csv", index=False)
    network = {"training": {"learner": "network", "steps": 3200}, "tuning": {"trials": 0}}
    model = trained(table_config(inputs=[*BOUNDS, *"abcd"]) | network)
    assert storage.load(model).about["training"]["steps"] < 3200
    fresh, truth = noisy_beams(2000, seed=2)
    results = infillnet.predict(with_idle_inputs(fresh).drop(columns="moment_knm"), model, exceeds={"moment_knm": 60})
    assert (results.moment_knm_exceeds - truth.sf(60)).abs().mean() < 0.04


def test_a_shipped_model_gives_the_chances_that_its_interval_stands_for():
    row = infillnet.predict(WORKED_EXAMPLE, "strut").iloc[0]
    values = [row.capacity_low_kn, row.capacity_kn, row.capacity_high_kn]
    chances = [infillnet.predict(WORKED_EXAMPLE, exceeds={"capacity_kn": v}).capacity_kn_exceeds[0] for v in values]
    assert chances == pytest.approx([0.975, 0.5, 0.025], abs=0.003)


def test_an_analysed_frame_exceeds_a_value_or_does_not():
    tall = BLOCK | {"storeys": 14, "column_depth_mm": 700}
    peak_kn = infillnet.analyze(tall, "pushover").capacity_kn[0]
    for factor, expected in ((0.99, 1), (1.01, 0)):
        results = infillnet.predict([BLOCK, tall], "pushover", exceeds={"capacity_kn": factor * peak_kn})
        assert (results.computed_by[1], results.capacity_kn_exceeds[1]) == ("analysis", expected)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["capacity_kn"], "allowed: a result and a number"),
        (["capacity_kn=1,5"], "allowed: a result and a number"),
        (["capacity_kn=nan"], "allowed: a finite number"),
        (["capacity=100"], "did you mean 'capacity_kn'"),
        (["capacity_kn=1", "--exceeds", "capacity_kn=2"], "names capacity_kn twice"),
    ],
)
def test_a_bad_value_to_exceed_is_refused(flags, message):
    assert message in command("predict", *WORKED_FLAGS, "--exceeds", *flags, expect=2).stderr


def test_exceeds_takes_a_mapping_in_python():
    with pytest.raises(InputError, match="a mapping from results to values"):
        infillnet.predict(WORKED_EXAMPLE, exceeds=100)
