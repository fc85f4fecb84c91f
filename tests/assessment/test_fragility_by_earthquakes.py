"""Fragility from records and from the site's suite, in a shared measure, and for OpenQuake."""

import json
import math
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet.assessment.fragility.incremental import first_factors
from tests.assessment.buildings import block
from tests.assessment.random_buildings import random_building
from tests.helpers import EXAMPLES, REFERENCE
from tests.helpers import infillnet as command
from tests.motions.real import far_field_records, strong_part, write_at2

HOUSE = EXAMPLES / "building.toml"
NRML = {"": "http://openquake.org/xmlns/nrml/0.5"}


@pytest.fixture
def records():
    return [write_at2(strong_part(record), "records") for record in far_field_records("a")[:18:3]]


def damage(result):
    return result["limit_states"]["significant_damage"]


@given(st.floats(0.7, 3), st.floats(0.01, 100), st.floats(0.001, 0.01))
def test_the_search_finds_the_factors_of_a_power_law(power, start, first):
    limits = [first, 2 * first, 2 * first]
    found = first_factors(lambda factor: 0.004 * factor**power, limits, start)
    assert found == pytest.approx([(limit / 0.004) ** (1 / power) for limit in limits])


def test_the_search_takes_the_first_crossing_and_a_collapse_reaches_all():
    def weaving(factor):
        return math.inf if factor > 6 else float(np.interp(factor, [0, 2, 3, 6], [0, 2, 1, 2.5]))

    assert first_factors(weaving, [1.5, 3], start=0.3) == pytest.approx([1.5, 6], rel=0.04)


@pytest.mark.slow
def test_records_give_the_curve_that_scaling_them_by_hand_does(records):
    records = records[:3]
    result = infillnet.assess(block(), records=records)
    scales = np.geomspace(0.2, 12, 100)
    rows = infillnet.shake(block(), records, scale=scales)
    peaks_g = [strong_part(record).peak_m_per_s2 / 9.81 for record in far_field_records("a")[:9:3]]
    for state in result["limit_states"].values():
        limit = state["expected_drift_percent"] / state["expected_torsion_factor"]
        reached = rows[(rows.peak_drift_percent >= limit) | rows.collapsed].groupby("record", sort=False).scale.min()
        logs = np.log(reached.to_numpy() / math.sqrt(scales[1] / scales[0]) * peaks_g)
        assert state["intensity_median_g"] == pytest.approx(math.exp(logs.mean()), rel=0.03)
        assert state["intensity_beta_earthquakes"] == pytest.approx(logs.std(ddof=1), abs=0.03)
    assert result["fragility"]["computed_by"] == "analysis" and "With 3 records" in " ".join(result["notes"])


@pytest.mark.slow
def test_the_network_is_near_the_time_histories_and_the_verdict_rests_on_neither(records):
    building = REFERENCE / "buildings" / "gld7_4st_open_ground.toml"
    exact = infillnet.assess(building, records=records)
    estimated = infillnet.assess(building, records=records, model="drift")
    assert damage(estimated)["median_sa_m_per_s2"] == pytest.approx(damage(exact)["median_sa_m_per_s2"], rel=0.15)
    assert damage(estimated)["beta_earthquakes"] == pytest.approx(damage(exact)["beta_earthquakes"], abs=0.12)
    assert estimated["fragility"]["computed_by"] == "network" and estimated["fragility"]["in_domain"]
    assert exact["checks"] == estimated["checks"] == infillnet.assess(building)["checks"]


def test_the_suites_median_follows_the_sites_spectrum_in_every_measure():
    in_pga = damage(infillnet.assess(block()))
    agr_g = in_pga["median_agr_m_per_s2"] / 9.81
    assert in_pga["intensity_median_g"] == pytest.approx(1.2 * agr_g, rel=1e-3)
    at_one_second = damage(infillnet.assess(block(), intensity="SA(1.0)"))
    assert at_one_second["intensity_median_g"] == pytest.approx(1.2 * 2.5 * 0.5 * agr_g, rel=1e-3)
    assert (at_one_second["probability"], at_one_second["beta"]) == (in_pga["probability"], in_pga["beta"])
    at_its_own = damage(infillnet.assess(block(), intensity=f"SA({in_pga['t_star_s']})"))
    assert at_its_own["intensity_beta"] == pytest.approx(in_pga["beta"])


@pytest.mark.parametrize("number", range(6))
def test_a_graver_state_takes_a_stronger_earthquake(number):
    result = infillnet.assess(random_building(12, number), intensity="AvgSA")
    states = result["limit_states"].values()
    medians = [state["intensity_median_g"] for state in states]
    assert medians == sorted(medians) and result["fragility"]["in_domain"]
    assert all(
        0.05 < state[key] < 0.8 for state in states for key in ("beta_earthquakes", "intensity_beta_earthquakes")
    )


def test_only_a_real_eccentricity_lowers_the_curve():
    building = tomllib.loads(HOUSE.read_text())
    even = damage(infillnet.assess(building))
    without_doubling = damage(infillnet.assess(building | {"building": building["building"] | {"plane_models": False}}))
    eccentric = damage(infillnet.assess(building | {"building": building["building"] | {"x": {"mass_centre_m": 2}}}))
    assert even["expected_torsion_factor"] == pytest.approx(1) and eccentric["expected_torsion_factor"] > 1.2
    assert without_doubling["median_agr_m_per_s2"] == pytest.approx(even["median_agr_m_per_s2"])
    assert eccentric["median_agr_m_per_s2"] < 0.95 * even["median_agr_m_per_s2"]


def test_a_building_that_the_network_has_not_learned_is_flagged():
    result = infillnet.assess(block(site={"damping_percent": 10}))
    assert not result["fragility"]["in_domain"] and "a damping of 5 %" in " ".join(result["notes"])
    eta = math.sqrt(10 / 15)
    usual = damage(infillnet.assess(block()))
    assert damage(result)["median_agr_m_per_s2"] == pytest.approx(usual["median_agr_m_per_s2"] / eta, rel=0.01)


@pytest.mark.slow
def test_options_share_a_measure_and_go_to_openquake_with_their_curves():
    options = [HOUSE, EXAMPLES / "option-walls.toml", EXAMPLES / "option-jackets.toml"]
    command("assess", *options, "--intensity", "sa(0.3)", "--openquake", "f.xml", "-o", "r.csv", "--sheet", "s.html")
    rows = pd.read_csv("r.csv")
    assert set(rows.intensity) == {"SA(0.3)"} and "median SA(0.3), g" in Path("s.html").read_text()
    functions = ElementTree.parse("f.xml").findall(".//fragilityFunction", NRML)
    assert [function.get("id") for function in functions] == rows.name.tolist()
    for function, row in zip(functions, rows.itertuples(), strict=True):
        assert function.find("imls", NRML).get("imt") == "SA(0.3)"
        median_g = row.damage_limitation_intensity_median_g
        if function.get("format") == "continuous":
            mean_g = float(function.find("params", NRML).get("mean"))
            assert mean_g == pytest.approx(median_g * math.exp(row.damage_limitation_intensity_beta**2 / 2))
        else:
            levels, chances = (np.array(function.find(tag, NRML).text.split(), float) for tag in ("imls", "poes"))
            assert np.interp(median_g, levels, chances) == pytest.approx(0.5, abs=0.002)


@pytest.mark.slow
def test_records_that_the_shell_has_spread_are_no_buildings(records):
    spread = command("assess", HOUSE, "--model", "drift", "--format", "json", "--records", *records).stdout
    assert json.loads(spread)["fragility"]["records"] == len(records)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--intensity", "PGV"], "allowed: PGA"),
        (["--records", "records/p695-1a.AT2"], "1 record cannot tell"),
        (["--unit", "g"], "describe --records"),
        (["--openquake", "f.csv"], ".xml"),
        (["--model", "strut"], "has not learned time histories"),
    ],
)
def test_a_bad_option_is_refused(records, options, message):
    assert message in command("assess", HOUSE, *options, expect=2).stderr
