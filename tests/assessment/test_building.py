import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

from infillnet import InputError
from infillnet.assessment.building import read_building
from infillnet.assessment.verdict import assess, assess_file
from infillnet.calculate.models import method_of
from infillnet.reports.assessment_json import assessment_json
from infillnet.support.child import Child
from infillnet.surrogate import storage
from tests.helpers import EXAMPLES, ROOT, infillnet, needs_opensees, only_these_engines

EXAMPLE = (EXAMPLES / "building.toml").read_text()
FRAME = """
[[frames]]
name = "{name}"
position_m = {position}
bays = 3
bay_length_mm = 5000
section = 5
concrete = "C30/37"
masonry = "hollow-clay-weak"
stirrups_mm2_per_m = 1500
floor_load_kn_per_m = 25
"""
TWINS = """
[site]
agr_m_per_s2 = 1.0
ground = "B"
[building]
floor_masses_t = [100, 100, 100]
storey_height_mm = 3000
""" + "".join(FRAME.format(name=name, position=position) for name, position in (("A", 0), ("B", 8)))


def assessed(text=TWINS, changes=None, opensees=False):
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    Path("building.toml").write_text(text)
    return assessment_json(assess_file(Path("building.toml"), opensees))


def check(result, name):
    return next(check for check in result["checks"] if check["name"].startswith(name))


def test_the_lateral_force_method_by_hand():
    result = assessed()
    assert result["demand"]["method"] == "lateral force method" and 0.15 < result["periods_s"]["with_infill"] < 0.5
    base = 1.0 * 1.2 * 2.5 / 1.5 * 300 * 0.85
    assert result["demand"]["storey_shears_kn"] == pytest.approx([base, base * 5 / 6, base / 2])
    ground, _, top = result["storeys"][:3]
    assert ground["demand_kn"] == pytest.approx(base / 2 * (1 + 1.2 * 4 / 8))
    assert top["capacity_kn"] / ground["capacity_kn"] == pytest.approx(1 / 2)
    assert result["periods_s"]["by_height_with_infill"] == pytest.approx(0.05 * 9**0.75)


@needs_opensees
@pytest.mark.parametrize("infilled", [True, False])
def test_the_period_agrees_with_opensees(infilled, monkeypatch):
    modulus, inertia = 9500 * 38 ** (1 / 3), 250 * 500**3 / 12
    lam = (1498 * 80 * math.sin(2 * math.atan(2600 / 4500)) / (4 * modulus * inertia * 2600)) ** 0.25
    area = 80 * 0.175 * (lam * 3000) ** -0.4 * math.hypot(4500, 2600) * infilled
    members = (125_000.0, inertia / 2), (100_000.0, 250 * 400**3 / 24)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with Child("tests.methods.eigenvalues:Eigenvalues") as child:
        expected = child.call(
            "of_elastic_frame", 3, 5000, [3000] * 3, [50.0] * 3, modulus, *members, [area] * 3, 1498.0
        )
    assert assessed()["periods_s"]["with_infill" if infilled else "without_infill"] == pytest.approx(expected, rel=0.02)


def test_the_acceleration_at_the_limit_brings_the_target_to_the_limit():
    values = check(assessed(), "N2")["values"]
    assert values["agr_low_m_per_s2"] < values["agr_at_limit_m_per_s2"] < values["agr_high_m_per_s2"]
    for share, status in ((0.999, "passes"), (1.001, "fails")):
        again = check(assessed(changes={"= 1.0": f"= {share * values['agr_at_limit_m_per_s2']}"}), "N2")
        assert again["status"] == status and again["utilisation"] == pytest.approx(1, abs=0.004)


@pytest.mark.parametrize("opensees", [False, pytest.param(True, marks=needs_opensees)])
def test_a_verdict_within_the_networks_error_says_so(opensees):
    text = TWINS.replace("[building]", '[building]\nnon_structural_parts = "isolated"')  # or the drift would govern
    checks = assessed(text, opensees=opensees)["checks"]
    at_limit = min(c["values"].get("agr_at_limit_m_per_s2", 1.0 / c["utilisation"]) for c in checks)
    for share, status, is_close in ((0.3, "passes", False), (0.97, "passes", True), (1.03, "fails", True)):
        result = assessed(text, {"= 1.0": f"= {share * at_limit}"}, opensees)
        assert result["verdict"] == status
        assert ("confirm it with --opensees" in result["summary"]) == (is_close and not opensees)


@pytest.mark.parametrize(
    ("factors", "is_close"), [({"acceleration": 1.01, "storey_shear": 1.01}, False), ({"storey_shear": 1.01}, True)]
)
def test_the_networks_error_comes_from_its_own_manifest_and_counts_as_large_if_unmeasured(factors, is_close):
    folder = Path(shutil.copytree(ROOT / "models/pushover", "model"))
    storage.record_measurements(folder, error_factors=factors)
    model = storage.load(folder)
    Path("building.toml").write_text(TWINS.replace("= 1.0", "= 0.2"))
    assessment = assess(*read_building(Path("building.toml"), method_of(model)), method_of(model), model)
    assert assessment.verdict == "passes" and assessment.needs_confirming == is_close


@needs_opensees
def test_the_network_and_opensees_give_the_same_verdict():
    network, analysis = assessed(), assessed(opensees=True)
    assert list(analysis["curves"]) == ["first-mode", "uniform"]
    assert [check(each, "storey")["values"]["computed_by"] for each in (network, analysis)] == ["network", "analysis"]
    assert check(network, "storey")["utilisation"] == pytest.approx(check(analysis, "storey")["utilisation"], rel=0.03)
    assert check(network, "N2")["utilisation"] == pytest.approx(check(analysis, "N2")["utilisation"], rel=0.2)


@pytest.mark.parametrize("opensees", [False, pytest.param(True, marks=needs_opensees)])
def test_no_verdict_counts_on_strength_beyond_a_column_shear_failure(opensees):
    from infillnet import predict

    result = assessed(changes={"= 1500": "= 200", "clay-weak": "clay-strong"}, opensees=opensees)
    frame = {"bays": 3, "storeys": 3, "bay_length_mm": 5000, "storey_height_mm": 3000, "section": 5}
    frame |= {
        "concrete": "C30/37",
        "masonry": "hollow-clay-strong",
        "stirrups_mm2_per_m": 200,
        "floor_load_kn_per_m": 25,
    }
    row = predict(frame, "pushover-1").iloc[0]
    assert row.column_shear_kn < 0.6 * row.capacity_kn
    assert result["storeys"][0]["capacity_kn"] == pytest.approx(row.column_shear_kn, rel=0.1)
    assert max(result["curves"]["first-mode"]["base_shear_kn"]) <= 2 * result["storeys"][0]["capacity_kn"]
    assert "column shear failure" in check(result, "N2")["values"]["limit"]


def test_an_open_ground_storey_is_modal_amplified_and_without_a_range():
    result = assessed(changes={"bays = 3": "bays = 3\nopen_ground_storey = true"})
    assert result["demand"]["method"].startswith("modal")
    assert result["demand"]["soft_storey_factors"] == [1.5, 1, 1]
    assert check(result, "storey")["unconfirmed"] and check(result, "N2")["values"]["agr_low_m_per_s2"] is None
    assert result["demand"]["base_shear_kn"] == pytest.approx(2.0 * 300, rel=0.1)


def test_a_strongly_eccentric_plan_gets_no_verdict():
    result = assessed(changes={"[building]": "[building]\nmass_centre_m = 7", "= 1.0": "= 0.1"})
    assert result["verdict"] == "not applicable" and "three-dimensional" in check(result, "N2")["reasons"][0]
    assert result["storeys"][3]["torsion_factor"] == pytest.approx(1 + (3 + 0.8) * 4 / 16)


def test_outside_the_networks_domain_it_takes_opensees_or_gives_no_verdict(monkeypatch):
    only_these_engines(monkeypatch)
    hardly_stands = {"[100, 100, 100]": str([20] * 6), "section = 5": "section = 1\ninfill_thickness_mm = 0"}
    hardly_stands |= {"= 5000": "= 7500", "per_m = 25": "per_m = 6", "s2 = 1.0": "s2 = 0.01"}
    for change in ({"bays = 3": "bays = 8"}, {"[100, 100, 100]": "[100, 100, 30]"}, hardly_stands):
        result = assessed(changes=change)
        assert result["verdict"] == "not applicable" and "pip install" in check(result, "N2")["reasons"][0]
        assert "needs OpenSees" in result["notes"][0]
    assert "hardly stands" in result["notes"][0]


def test_panel_checks_never_pass_outside_their_limits():
    result = assessed(EXAMPLE)
    in_plane, overlay = check(result, "in-plane"), check(result, "reinforced")
    assert in_plane["status"] == overlay["status"] == "not applicable"
    assert "concrete frames" in in_plane["reasons"][0] and overlay["values"]["added_kn_per_m2"] > 0
    area = check(result, "permitted area")
    assert "withdrawn" in area["name"] and area["values"]["permitted_m2"] == pytest.approx(35 - 12 * (4100 / 2550 - 1))
    assert check(assessed(EXAMPLE, {"anchored = true": "anchored = false"}), "reinf")["values"]["added_kn_per_m2"] == 0
    assert check(assessed(EXAMPLE, {"# corner": "corner", "# centre": "centre"}), "in-plane")["status"] == "passes"
    holed = assessed(EXAMPLE, {"bays = 3": "bays = 3\nopening_ratio = 0.1", "# corner": "corner", "# centre": "centre"})
    assert {c["status"] for c in holed["checks"] if c["subject"] == "panel A3"} == {"not applicable"}


def test_out_of_plane_bending_by_hand():
    result = assessed(EXAMPLE, {'supports = "four_edges"': 'supports = "top_and_bottom"\nperiod_s = 0.02'})
    coefficient = 3 * 0.8 * 1.2 / 9.81 * (1 + 7.5 / 9) / (1 + (1 - 0.02 / result["periods_s"]["with_infill"]) ** 2)
    stress = 6 * (coefficient * 8 * 0.3 / 2 * 2.55**2 / 8) / (1000 * 0.3**2)
    assert check(result, "out-of-plane")["utilisation"] == pytest.approx(stress / ((0.1 + 8 * 2.55 / 2000) / 1.2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"agr_m_per_s2 = 0.8": ""}, r"site\.agr_m_per_s2 is missing"),
        ({'ground = "B"': 'ground = "S1"'}, r"site\.ground is 'S1'"),
        ({"135, 100": "-135, 100"}, r"building\.floor_masses_t\[2\] is '-135'"),
        ({"behaviour_factor": "behavior_factor"}, "did you mean 'behaviour_factor'"),
        ({"section = 5": "section = 5\nstoreys = 4"}, r"frames\[2\] \(B\): storeys is 4, which contradicts"),
        ({"section = 5": "section = 5\ncover = 4"}, r"frames\[2\]: a key is 'cover'"),
        ({"section = 5": ""}, r"frames\[2\] \(B\): missing columns: column_depth_mm"),
        ({'name = "C"': 'name = "A"'}, "'A' is used twice"),
        ({'frame = "A"': 'frame = "B"'}, "where frame B has no infill"),
        ({"storey = 3": "storey = 4"}, r"panels\[1\]\.storey is 4; allowed: 1 to 3"),
        ({'= "four_edges"': '= "both_sides"', "mortared = true": "mortared = false"}, "cannot span sideways"),
        ({"# mass_centre_m = 5": "mass_centre_m = 50"}, "mass_centre_m is 50"),
    ],
)
def test_a_missing_or_contradictory_key_is_named(change, message):
    with pytest.raises(InputError, match=message):
        assessed(EXAMPLE, change)


def test_the_command_gives_a_summary_json_and_a_sheet():
    Path("building.toml").write_text(EXAMPLE.replace("Three-storey", "<i>$Three$"))
    shown = infillnet("assess", "building.toml", "-o", "result.json", "--sheet", "sheet.html").stdout
    result, page = json.loads(Path("result.json").read_text()), Path("sheet.html").read_text(encoding="utf-8")
    assert result["summary"] in shown and all(c["source"] and c["limits"] for c in result["checks"])
    assert page.count("data:image/png") == 3 and "<i>" not in page
    assert np.all(np.diff(result["curves"]["first-mode"]["roof_mm"]) > 0)
