import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from infillnet import predict
from tests.helpers import IRREGULAR, WORKED_FLAGS, infillnet


@pytest.mark.slow
def test_the_network_and_the_method_agree():
    infillnet("sensitivity", *WORKED_FLAGS, "-o", "network.csv", "--plot", "plot.png")
    infillnet("sensitivity", *WORKED_FLAGS, "-o", "method.csv", "--method", "strut")
    network, method = (pd.read_csv(f"{name}.csv", index_col="input") for name in ("network", "method"))
    assert (network - method).abs().max().max() <= 0.02 and Path("plot.png").stat().st_size > 10_000


def test_indices_and_curves_follow_the_formula_that_governs():
    """One panel fails in column shear at stirrups * fy * (hc - c), so the variances go as 1 : 1 : (320/290)^2."""
    infillnet("sensitivity", *WORKED_FLAGS, "--bays", 1, "--storeys", 1, "-o", "indices.csv", "--curves", "curves.csv")
    total = pd.read_csv("indices.csv", index_col="input").capacity_kn_total
    shares = np.array([1, 1, (320 / 290) ** 2, (30 / 290) ** 2])
    names = ["stirrups_mm2_per_m", "steel_fyk_mpa", "column_depth_mm", "cover_mm"]
    assert total[names].tolist() == pytest.approx(shares / shares.sum(), abs=0.005)
    assert total.drop(names).max() < 0.001
    curve = pd.read_csv("curves.csv").query("input == 'stirrups_mm2_per_m'")
    assert curve.capacity_kn.tolist() == pytest.approx((187.54 * (1 + curve.change_percent / 100)).tolist(), rel=0.001)


def test_a_list_varies_as_a_whole():
    Path("frame.json").write_text(json.dumps([IRREGULAR]))
    infillnet("sensitivity", "frame.json", "--model", "pushover", "--samples", 64, "--curves", "curves.csv")
    longest = pd.read_csv("curves.csv").query("input == 'bay_length_mm'").iloc[-1]
    stretched = predict([IRREGULAR | {"bay_length_mm": [5500, 3300, 4620]}], "pushover")
    assert (longest.value, longest.capacity_kn) == pytest.approx((5500, stretched.capacity_kn[0]), rel=1e-4)


@pytest.mark.parametrize(
    ("given", "factor"),
    [
        ("stirrups_mm2_per_m=normal:0.05", stats.norm(1, 0.05)),
        ("stirrups_mm2_per_m=lognormal:0.1", stats.lognorm(0.09975, scale=0.99504)),
        ("scatter.toml", stats.uniform(0.7, 0.3)),
    ],
)
def test_a_result_that_is_proportional_to_an_uncertain_input_has_its_quantiles(given, factor):
    Path("scatter.toml").write_text("[uncertain]\nstirrups_mm2_per_m = {distribution = 'uniform', min = 0.7, max = 1}")
    frame = [*WORKED_FLAGS, "--bays", 1, "--storeys", 1, "--method", "strut"]
    infillnet("sensitivity", *frame, "--uncertain", given, "--quantiles", "quantiles.csv", "--samples", 1024)
    found = pd.read_csv("quantiles.csv", index_col="result").loc["capacity_kn"].filter(like="quantile")
    assert found.tolist() == pytest.approx(187.54 * factor.ppf([0.05, 0.16, 0.5, 0.84, 0.95]), rel=0.002)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("bays=normal:0.1", "an uncertain input is 'bays'"),
        ("cover_mm=gumbel:0.1", "lognormal"),
        ("cover_mm=0.1", "a form like masonry_fk_mpa=lognormal:0.3"),
    ],
)
def test_a_bad_distribution_is_refused(given, message):
    assert message in infillnet("sensitivity", *WORKED_FLAGS, "--uncertain", given, expect=2).stderr
