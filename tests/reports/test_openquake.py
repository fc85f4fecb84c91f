"""The fragility model for OpenQuake, read with the standard library and, where it is installed, with OpenQuake."""

import csv
import math
import os
import subprocess
import sys
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.stats import lognorm

from infillnet.mechanics.lognormal import Lognormal, in_order
from infillnet.reports.buildings.openquake import FragilityFunction, fragility_model, ids_of
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.errors import InputError

NRML = {"": "http://openquake.org/xmlns/nrml/0.5"}
TOLERANCE = 0.002
INTENSITIES_G = np.concatenate([[0], np.geomspace(1e-7, 1e5, 6000)])

PARALLEL = [Lognormal(0.1, 0.5), Lognormal(0.3, 0.5), Lognormal(0.4, 0.5)]
EQUAL = [Lognormal(0.2, 0.45)] * 3
CROSSING = [Lognormal(0.2, 0.35), Lognormal(0.3, 0.7), Lognormal(0.4, 0.5)]

VALID_NAMES = ["School A", "CR/LFINF+CDL/H:3", "Σχολείο 1", "Gebäude 学校", "<a> & b, c; d\\e", "1", "NA", "x" * 75]
INVALID_NAMES = ["", " ", "?", "No. #3", "L'Aquila", '"Old"', " a ", "a\nb\tc", "a\0\ud800\uffffb", "x" * 500]
ODD_NAMES = (VALID_NAMES + INVALID_NAMES) * 2


def model_of(*buildings, imt="PGA", description="A test"):
    functions = [FragilityFunction("house", curves) for curves in buildings]
    return parsed(fragility_model(functions, imt, description))


def parsed(text):
    return ElementTree.fromstring(text.encode()).find("fragilityModel", NRML)


def function_of(curves):
    return model_of(curves).find("fragilityFunction", NRML)


def numbers_in(element):
    return np.array(element.text.split(), dtype=float)


def expected_probabilities(curves, intensities_g):
    unordered = [lognorm.cdf(intensities_g, curve.beta, scale=curve.median) for curve in curves]
    return np.array([np.min(unordered[: state + 1], axis=0) for state in range(len(curves))])


def written_probabilities(function, intensities_g):
    """What a function of the file means: nothing up to its no-damage limit, and no more beyond its range."""
    levels = function.find("imls", NRML)
    held_g = np.clip(intensities_g, float(levels.get("minIML")), float(levels.get("maxIML")))
    rows = [np.interp(held_g, numbers_in(levels), numbers_in(poes)) for poes in function.findall("poes", NRML)]
    for params in function.findall("params", NRML):
        mean_g = float(params.get("mean"))
        beta = math.sqrt(math.log1p((float(params.get("stddev")) / mean_g) ** 2))
        rows.append(lognorm.cdf(held_g, beta, scale=mean_g * math.exp(-(beta**2) / 2)))
    return np.where(intensities_g > float(levels.get("noDamageLimit")), rows, 0)


def extreme_buildings():
    corners = [Lognormal(median_g, beta) for median_g in (0.005, 20) for beta in (0.29, 1.5)]
    return list(product(corners, repeat=3))


def random_buildings(count):
    """In turn: curves in no order at all, with rising medians, with similar betas too, and with two equal ones."""
    random = np.random.default_rng(5)
    buildings = []
    for number in range(count):
        kind = number % 4
        medians_g = np.exp(random.uniform(math.log(0.005), math.log(20), 3))
        betas = random.uniform(0.29, 1.5, 3)
        if kind >= 1:
            medians_g.sort()
        if kind >= 2:
            betas = betas[0] + 0.05 * (betas - betas[0])
        curves = list(map(Lognormal, medians_g, betas))
        if kind == 3:
            curves[2] = curves[1]
        buildings.append(curves)
    return buildings


def test_a_curve_passes_through_its_median_and_starts_at_0():
    curve = Lognormal(0.3, 0.5)
    assert curve.probability_at(0.3) == 0.5
    assert curve.probability_at(0.3 * math.exp(0.5)) == pytest.approx(0.841345)
    assert curve.probability_at(0.0) == 0


def test_each_state_is_held_to_the_one_before():
    assert in_order(CROSSING, INTENSITIES_G) == pytest.approx(expected_probabilities(CROSSING, INTENSITIES_G))


def test_the_model_has_what_openquake_requires():
    model = model_of(PARALLEL, CROSSING, description="Schools <1980> & 'others'")
    assert model.attrib == {"id": "infillnet", "assetCategory": "buildings", "lossCategory": "structural"}
    description, states, *functions = model
    assert description.text == "Schools <1980> & 'others'"
    assert tuple(states.text.split()) == LIMIT_STATES
    assert [function.get("id") for function in functions] == ["house", "house_2"]
    for levels, *curves in functions:
        assert 0 < float(levels.get("minIML")) <= float(levels.get("noDamageLimit")) < float(levels.get("maxIML"))
        assert tuple(curve.get("ls") for curve in curves) == LIMIT_STATES


def test_a_continuous_function_holds_the_moments_of_the_lognormal():
    function = function_of(PARALLEL)
    assert function.get("shape") == "logncdf"
    for params, curve in zip(function.findall("params", NRML), PARALLEL, strict=True):
        assert float(params.get("mean")) == pytest.approx(lognorm.mean(curve.beta, scale=curve.median))
        assert float(params.get("stddev")) == pytest.approx(lognorm.std(curve.beta, scale=curve.median))


@pytest.mark.parametrize(
    ("curves", "form"),
    [
        pytest.param(PARALLEL, "continuous", id="parallel"),
        pytest.param(EQUAL, "continuous", id="equal"),
        pytest.param([Lognormal(0.1 + 0.2, 0.5), Lognormal(0.3, 0.5), Lognormal(0.3, 0.5)], "continuous", id="rounded"),
        pytest.param([Lognormal(0.1, 0.5), Lognormal(0.3, 0.52), Lognormal(0.5, 0.54)], "continuous", id="cross far"),
        pytest.param([Lognormal(0.2, 0.4), Lognormal(0.3, 0.7), Lognormal(0.4, 0.7)], "discrete", id="cross low"),
        pytest.param([Lognormal(0.2, 0.7), Lognormal(0.3, 0.7), Lognormal(0.4, 0.4)], "discrete", id="cross high"),
        pytest.param(PARALLEL[::-1], "discrete", id="reversed"),
    ],
)
def test_only_curves_out_of_order_become_discrete(curves, form):
    assert function_of(curves).get("format") == form


def test_any_curves_are_written_in_order_and_within_the_tolerance():
    buildings = extreme_buildings() + random_buildings(80)
    functions = model_of(*buildings).findall("fragilityFunction", NRML)
    assert {function.get("format") for function in functions} == {"continuous", "discrete"}
    for function, curves in zip(functions, buildings, strict=True):
        written = written_probabilities(function, INTENSITIES_G)
        assert np.abs(written - expected_probabilities(curves, INTENSITIES_G)).max() < TOLERANCE, curves
        assert np.diff(written, axis=0).max() < 1e-12, curves
        assert np.diff(written, axis=1).min() > -1e-12, curves
        for poes in function.findall("poes", NRML):
            assert (np.diff(numbers_in(function.find("imls", NRML))) > 0).all(), curves
            assert ((numbers_in(poes) > 0) & (numbers_in(poes) <= 1)).all(), curves


@pytest.mark.parametrize("curves", [PARALLEL, CROSSING])
def test_the_annual_rate_of_each_state_survives(curves):
    """Under a hazard that falls with the intensity's cube, a small error at a curve's foot would swamp the rate."""
    intensities_g = np.geomspace(1e-4, 100, 5000)
    rates = intensities_g**-3
    written = written_probabilities(function_of(curves), intensities_g) @ rates
    assert written == pytest.approx(expected_probabilities(curves, intensities_g) @ rates, rel=0.015)


def test_valid_names_stay():
    assert ids_of(VALID_NAMES) == VALID_NAMES


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["a", "a", "a"], ["a", "a_2", "a_3"]),
        (["a", "a", "a_2"], ["a", "a_3", "a_2"]),
        (["a#", "a_"], ["a__2", "a_"]),
        (["", " ", "?"], ["building", "building_2", "building_3"]),
        (["L'Aquila #3", " two\r\nlines "], ["L_Aquila _3", "two lines"]),
        (["x" * 80, "x" * 90], ["x" * 75, "x" * 73 + "_2"]),
    ],
)
def test_other_names_change_little_and_take_no_valid_name(names, ids):
    assert ids_of(names) == ids


def test_odd_names_come_back_from_the_file_as_distinct_ids():
    text = fragility_model([FragilityFunction(name, EQUAL) for name in ODD_NAMES], "PGA", "\0")
    model = parsed(text)
    ids = [function.get("id") for function in model.findall("fragilityFunction", NRML)]
    assert ids == ids_of(ODD_NAMES)
    assert len(set(ids)) == len(ODD_NAMES)
    assert all(0 < len(each) <= 75 and not set(each) & set("#'\"") for each in ids)
    assert model.find("description", NRML).text.strip()


@pytest.mark.parametrize(
    ("imt", "written"), [("PGA", "PGA"), ("AvgSA", "AvgSA"), ("SA(0.30)", "SA(0.3)"), ("SA(1)", "SA(1.0)")]
)
def test_the_intensity_measure_is_spelled_as_in_openquake(imt, written):
    assert model_of(EQUAL, imt=imt).find("fragilityFunction/imls", NRML).get("imt") == written


@pytest.mark.parametrize("imt", ["", "pga", "Sa(0.3)", "SA", "SA(0)", "SA(-1)", "SA(nan)", "PGV"])
def test_another_intensity_measure_is_refused(imt):
    with pytest.raises(InputError, match="allowed: PGA, AvgSA"):
        model_of(EQUAL, imt=imt)


@pytest.mark.parametrize("field", Lognormal._fields)
@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf])
def test_a_curve_without_meaning_is_refused(field, value):
    with pytest.raises(InputError, match=r"'house' .* for near collapse; both must be finite and above 0"):
        model_of([*PARALLEL[:2], PARALLEL[2]._replace(**{field: value})])


def test_missing_curves_are_refused():
    with pytest.raises(InputError, match="'house' has 2 fragility curves"):
        model_of(PARALLEL[:2])
    with pytest.raises(InputError, match="at least one building"):
        model_of()


EXPOSURE = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<exposureModel id="test" category="buildings" taxonomySource="names">
<description>A test</description>
<conversions><costTypes><costType name="structural" type="per_asset" unit="EUR"/></costTypes></conversions>
<assets>assets.csv</assets>
</exposureModel>
</nrml>"""

# Importing OpenQuake changes the environment and the warning filters, so it gets a process of its own.
DAMAGE_BY_OPENQUAKE = """
import numpy as np
import openquake.risklib
from openquake.commonlib.oqvalidation import OqParam
from openquake.risklib import asset, riskmodels, scientific

inputs = {"job_ini": "job.ini", "structural_fragility": "fragility.xml", "exposure": ["exposure.xml"]}
job = OqParam(calculation_mode="scenario_damage", truncation_level="3", inputs=inputs)
model = riskmodels.CompositeRiskModel(job, riskmodels.get_risk_functions(job))
exposure = asset.Exposure.read_all(inputs["exposure"], job.calculation_mode)
taxonomies = [exposure.tagcol.taxonomy[each["taxonomy"]] for each in exposure.assets]
functions = [model[taxonomy].risk_functions["groundshaking"]["structural"] for taxonomy in taxonomies]
intensities_g = np.load("intensities.npy")
shares = [scientific.scenario_damage(function, intensities_g) for function in functions]
np.savez("damage.npz", shares=shares, imts=list(job.risk_imtls), states=model.damage_states)
"""


def write_exposure(taxonomies):
    """One asset of each, from west to east, since OpenQuake sorts them so."""
    Path("exposure.xml").write_text(EXPOSURE)
    with Path("assets.csv").open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "lon", "lat", "number", "structural", "taxonomy"])
        for number, taxonomy in enumerate(taxonomies):
            rows.writerow([f"a{number}", number / 100, 45, 1, 1000, taxonomy])


@pytest.mark.slow
@pytest.mark.skipif(find_spec("openquake") is None, reason="OpenQuake (openquake.engine) is not installed")
@pytest.mark.parametrize(("imt", "read_as"), [("PGA", "PGA"), ("SA(1)", "SA(1.0)"), ("AvgSA", "AvgSA")])
def test_openquake_finds_each_building_and_gives_our_probabilities(imt, read_as):
    buildings = [PARALLEL, EQUAL, CROSSING, *extreme_buildings(), *random_buildings(80)]
    names = ODD_NAMES + ["house"] * (len(buildings) - len(ODD_NAMES))
    text = fragility_model(list(map(FragilityFunction, names, buildings)), imt, "Σχολεία <1980> & 'others'")
    Path("fragility.xml").write_text(text, encoding="utf-8")
    write_exposure(ids_of(names))
    np.save("intensities.npy", INTENSITIES_G.astype(np.float32))  # as OpenQuake stores ground motions

    # It would compile for a minute, and nothing that is used here.
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", DAMAGE_BY_OPENQUAKE], env=environment, check=True)

    with np.load("damage.npz") as damage:
        assert list(damage["imts"]) == [read_as]
        assert tuple(damage["states"]) == ("no_damage", *LIMIT_STATES)
        shares = damage["shares"]  # [building, damage state, intensity]
    assert np.abs(shares.sum(axis=1) - 1).max() < 1e-5  # crossing curves would give more than 1
    assert (shares[:, 1:, :2] == 0).all()  # the weakest shaking does no damage at all
    for of_building, curves in zip(shares, buildings, strict=True):
        reached = np.cumsum(of_building[::-1], axis=0)[::-1][1:]
        assert np.abs(reached - in_order(curves, INTENSITIES_G)).max() < TOLERANCE, curves
