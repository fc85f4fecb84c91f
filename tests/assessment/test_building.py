import json
import math
from pathlib import Path

import numpy as np
import pytest

from infillnet import InputError
from tests.assessment.buildings import ACROSS, EXAMPLE, TWINS, assessed, check, significant_agr
from tests.helpers import PORTAL, infillnet, needs_opensees, only_these_engines
from tests.solver.structures import in_opensees, script_for

ELASTIC_FRAME = """
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.uniaxialMaterial("Elastic", 1, 1498.0)
column, beam = {column}, {beam}
for floor, line in itertools.product(range(4), range(4)):
    node = 100 * floor + line + 1
    ops.node(node, 5000.0 * line, 3000.0 * floor)
    if not floor:
        ops.fix(node, 1, 1, 1)
        continue
    ops.mass(node, 50 / 4, 1e-9, 1e-9)
    ops.element("elasticBeamColumn", next(TAGS), node - 100, node, column[0], {modulus}, column[1], 1)
    if line:
        ops.element("elasticBeamColumn", next(TAGS), node - 1, node, beam[0], {modulus}, beam[1], 1)
    if line and {strut_area}:
        ops.element("Truss", next(TAGS), node - 1, node - 100, {strut_area}, 1)
answer = 2 * math.pi / math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
"""


def test_the_lateral_force_method_by_hand():
    result = assessed()
    assert result["demand"]["method"] == "lateral force method" and 0.15 < result["periods_s"]["with_infill"] < 0.5
    base = 1.0 * 1.2 * 2.5 / 1.5 * 300 * 0.85
    assert result["demand"]["storey_shears_kn"] == pytest.approx([base, base * 5 / 6, base / 2])
    ground = result["storeys"][0]
    assert [ground["share_kn"], ground["torsion_factor"]] == pytest.approx([base / 2, 1 + 1.2 * 4 / 8])
    assert result["periods_s"]["by_height_with_infill"] == pytest.approx(0.05 * 9**0.75)


@needs_opensees
@pytest.mark.parametrize("infilled", [True, False])
def test_the_period_agrees_with_opensees(infilled):
    modulus = 9500 * 38 ** (1 / 3)
    inertia = 250 * 500**3 / 12
    lam = (1498 * 80 * math.sin(2 * math.atan(2600 / 4500)) / (4 * modulus * inertia * 2600)) ** 0.25
    area = 80 * 0.175 * (lam * 3000) ** -0.4 * math.hypot(4500, 2600) * infilled
    members = (125_000.0, inertia / 2), (100_000.0, 250 * 400**3 / 24)
    code = ELASTIC_FRAME.format(modulus=modulus, column=members[0], beam=members[1], strut_area=area)
    expected = in_opensees(script_for(PORTAL), code)
    assert assessed()["periods_s"]["with_infill" if infilled else "without_infill"] == pytest.approx(
        expected, rel=0.005
    )


def test_an_open_ground_storey_is_modal():
    result = assessed(changes={"bays = 3": "bays = 3\nopen_ground_storey = true"})
    assert result["demand"]["method"].startswith("modal")
    # The first mode lies on the plateau, and with a soft storey it moves nine tenths of the mass or more.
    assert 0.9 * 2.0 * 300 < result["demand"]["base_shear_kn"] < 2.0 * 300


@pytest.mark.parametrize(("entered", "reduced"), [(3.0, 2.4), (1.6, 1.5), (1.2, 1.2)])
def test_an_irregular_elevation_cuts_the_behaviour_factor(entered, reduced):
    regular = {"[building]": f"[building]\nbehaviour_factor = {entered}"}
    assert assessed(changes=regular)["demand"]["behaviour_factor"] == entered
    result = assessed(changes=regular | {"storey_height_mm": "regular_in_elevation = false\nstorey_height_mm"})
    assert result["spectrum"]["design_at_period_m_per_s2"] == pytest.approx(1.2 * 2.5 / reduced)


def test_two_directions_stand_side_by_side_and_the_worse_one_at_the_top():
    weaker_across = ACROSS.replace("= 1500", "= 700")
    alone = assessed()
    result = assessed(TWINS + weaker_across)
    x = result["directions"]["x"]
    y = result["directions"]["y"]
    assert "directions" not in alone and x["pushover"] == alone["pushover"]
    assert significant_agr(result) == min(significant_agr(x), significant_agr(y)) != significant_agr(x)
    between = (significant_agr(x) + significant_agr(y)) / 2
    result = assessed(TWINS + weaker_across, {"= 1.0": f"= {between}"})
    assert result["verdict"] == "fails" and "direction y" in result["summary"]
    verdicts = {significant_agr(own) > between: own["verdict"] for own in result["directions"].values()}
    assert verdicts == {True: "passes", False: "fails"}
    assert {row["direction"] for row in result["members"]} == {"x", "y"}


def test_a_site_may_give_its_own_spectrum_and_return_periods():
    own = "soil_factor = 1.2\ncorner_periods_s = [0.15, 0.5, 2.0]"
    by_ground = assessed()
    assert assessed(changes={'ground = "B"': own}) == by_ground
    result = assessed(changes={'ground = "B"': own + "\nplateau_factor = 3.0\nagr_2475_years_m_per_s2 = 2.5"})
    assert significant_agr(result) == pytest.approx(significant_agr(by_ground) * 2.5 / 3)
    demands = [state["demand_agr_m_per_s2"] for state in result["limit_states"].values()]
    assert demands == pytest.approx([(225 / 475) ** (1 / 3), 1.0, 2.5])


def test_any_building_gets_its_verdict_without_opensees(monkeypatch):
    only_these_engines(monkeypatch)
    usual = assessed()
    long = assessed(changes={"bays = 3": "bays = 12", "100, 100, 100": "400, 400, 400"})
    assert list(long["curves"]) == ["first-mode", "uniform"] and long["pushover"]["computed_by"] == "analysis"
    assert long["verdict"] == "passes" and 3 < long["pushover"]["peak_kn"] / usual["pushover"]["peak_kn"] < 4.2


def test_a_building_that_does_not_stand_has_no_curve_and_never_passes():
    slender = {"[100, 100, 100]": str([65] * 8), "section = 5": "section = 1\ninfill_thickness_mm = 0"}
    result = assessed(changes=slender | {"= 5000": "= 7500", "per_m = 25": "per_m = 13", "s2 = 1.0": "s2 = 0.01"})
    assert result["verdict"] == "not applicable" and "does not stand" in result["summary"]
    assert result["limit_states"] is None


def test_settings_reach_the_analysis():
    weak = assessed(changes={"[site]": "[settings]\ntau_factor = 0.1\n[site]"})
    strong = assessed(changes={"[site]": "[settings]\ntau_factor = 0.4\n[site]"})
    assert weak["pushover"]["peak_kn"] < assessed()["pushover"]["peak_kn"] < strong["pushover"]["peak_kn"]


def test_a_panel_of_an_irregular_frame_takes_its_own_bay():
    changes = {"bay_length_mm = 4500": "bay_length_mm = [4500, 3000, 4500]"}
    with pytest.raises(InputError, match=r"panels\[1\]\.bay is missing.*allowed: 1, 2, 3"):
        assessed(EXAMPLE, changes)
    area = check(assessed(EXAMPLE, changes | {"storey = 3": "bay = 2\nstorey = 3"}), "permitted area")["values"]
    assert area["permitted_m2"] == pytest.approx(35 - 12 * (2600 / 2550 - 1))


def test_panel_checks_never_pass_outside_their_limits():
    result = assessed(EXAMPLE)
    in_plane = check(result, "in-plane")
    overlay = check(result, "reinforced")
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
        ({"# mass_centre": "mass_centre", 'name = "B"': 'name = "B"\ndirection = "y"'}, r"under \[building\.x\]"),
        ({'ground = "B"': "soil_factor = 1.2"}, "ground is missing"),
        ({"# corner_periods_s = [0.15": "corner_periods_s = [0.6"}, "in rising order"),
        ({"storey_height_mm = 3000": "storey_height_mm = [3000, 3000]"}, "2 entries; wanted: 3"),
        ({"column_depth_mm = 400": "column_depth_mm = [400, 300]"}, r"\(A\): column_depth_mm has 2 entries"),
        ({"# [uncertain]": "[settings]\nversion = 1 #"}, "Remove `version = 1`"),
        ({"# [uncertain]": "[uncertain]", "# masonry_fk": "masonry_f"}, "did you mean 'masonry_fk_mpa'"),
        ({"# [uncertain]": "[uncertain]", "# masonry_fk": "masonry_ftk"}, "no input of the pushover"),
    ],
)
def test_a_missing_or_contradictory_key_is_named(change, message):
    with pytest.raises(InputError, match=message):
        assessed(EXAMPLE, change)


def test_the_command_gives_a_summary_json_and_a_sheet():
    Path("building.toml").write_text(EXAMPLE.replace("Three-storey", "<i>$Three$"))
    shown = infillnet("assess", "building.toml", "-o", "result.json", "--sheet", "sheet.html").stdout
    result = json.loads(Path("result.json").read_text())
    page = Path("sheet.html").read_text(encoding="utf-8")
    assert result["summary"] in shown and all(c["source"] and c["limits"] for c in result["checks"])
    assert page.count("data:image/png") == 4 and "<i>" not in page
    assert np.all(np.diff(result["curves"]["first-mode"]["roof_mm"]) > 0)


def test_a_cantilever_panel_takes_no_behaviour_factor():
    values = check(assessed(EXAMPLE, {'supports = "four_edges"': 'supports = "base"'}), "out-of-plane")["values"]
    in_resonance_g = 3 * 0.8 * 1.2 / 9.81 * (1 + 7.5 / 9)
    assert values["load_kn_per_m2"] == pytest.approx(in_resonance_g * 8 * 0.3)
