"""The capacity side of an assessment: limit states, the verdict, and how they rank buildings."""

import itertools
import math
import tomllib

import numpy as np
import pytest

import infillnet
from tests.assessment.buildings import SINGLE, TWINS, assessed, block, members, significant, significant_agr
from tests.assessment.orderings import in_every_frame
from tests.assessment.random_buildings import random_building, sheared_by_a_strut
from tests.helpers import FAULTS, REFERENCE

AS_A_FRAME = {"storeys": 3, "storey_height_mm": 3000} | tomllib.loads(SINGLE)["frames"][0]


def test_the_limit_states_of_a_bare_portal_by_hand():
    """Its period is beyond TC, where an oscillator moves as far as an elastic one. KL3 leaves the mean strengths."""
    changes = {"[50, 50, 50]": '[150]\nknowledge_level = "KL3"', "bays = 3": "bays = 1", "= 25": "= 250"}
    result = assessed(SINGLE, changes | {'"hollow-clay-weak"': '"no-wall"', "= 1500": "= 5000"})
    frame = AS_A_FRAME | {"storeys": 1, "bays": 1, "masonry": "no-wall", "floor_load_kn_per_m": 250}
    row = infillnet.analyze(frame | {"stirrups_mm2_per_m": 5000}, "pushover", curves=True).iloc[0]
    roof = np.array(row.curve_displacement_mm)
    shear = np.array(row.curve_shear_kn)
    rising = roof <= row.displacement_mm
    at_yield_m = 2 * (row.displacement_mm - np.trapezoid(shear[rising], roof[rising]) / row.capacity_kn) / 1000
    period = 2 * math.pi * math.sqrt(150 * at_yield_m / row.capacity_kn)
    displacement_per_agr = 1.2 * 2.5 * 0.5 / period * (period / 2 / math.pi) ** 2
    assert 0.5 < period < 2 and result["pushover"]["peak_kn"] == pytest.approx(row.capacity_kn)
    for name, state in result["limit_states"].items():
        assert state["roof_without_torsion_mm"] == pytest.approx(row[f"{name}_mm"])
        assert state["agr_m_per_s2"] == pytest.approx(row[f"{name}_mm"] / 1.6 / 1000 / displacement_per_agr)


def test_the_reference_building_ranks_its_retrofits():
    files = [REFERENCE / f"buildings/gld7_4st_{case}.toml" for case in ("open_ground", "infilled", "jacketed", "bare")]
    rows = infillnet.assess(files)
    open_ground, infilled, jacketed, bare = rows.significant_damage_agr_m_per_s2
    assert infilled >= 2 * open_ground and infilled > bare and infilled < jacketed
    assert rows.failing_storey.tolist() == [1, 1, 2, 3]


@pytest.mark.parametrize("masonry", ["clay-strong", "clay-weak"])
def test_windows_gain_nothing_where_the_columns_do_not_shear(masonry):
    changes = {"clay-weak": masonry, "= 1500": "= 5000"}
    solid = significant_agr(assessed(SINGLE, changes))
    for ratio in (0.1, 0.2, 0.3):
        assert significant_agr(assessed(SINGLE + f"opening_ratio = {ratio}", changes)) < solid


def test_the_faults_that_ranked_buildings_upside_down():
    names = ("block", "block-open", "unknown-stirrups", "wide-stirrups")
    rows = infillnet.assess([FAULTS / f"buildings/{name}.toml" for name in names])
    solid, open_below, unknown, wide = rows.significant_damage_agr_m_per_s2
    assert solid > 2 * open_below and unknown < solid and wide < 0.7 * open_below
    assert rows.verdict.tolist() == ["passes", "fails", "fails", "fails"]


def test_the_reference_building_is_near_an_independent_prototype():
    """It had no torsion and counted the stirrups fully. Below yield, torsion divides an agR like the displacement."""
    for case, expected in (("bare", 0.32), ("open_ground", 0.20)):
        building = tomllib.loads((REFERENCE / f"buildings/gld7_4st_{case}.toml").read_text())
        state = significant(infillnet.assess(in_every_frame(building, stirrup_spacing_mm=100)))
        without_torsion = state["agr_m_per_s2"] * state["roof_without_torsion_mm"] / state["roof_mm"]
        assert state["ductility"] < 0.5 and without_torsion == pytest.approx(expected, rel=0.08)


def test_a_struts_thrust_fails_nothing_by_itself_but_limits_the_drift():
    building = sheared_by_a_strut()
    result = infillnet.assess(building)
    without = infillnet.assess(building | {"settings": {"thrust_share": 0.0}})
    assert result["pushover"] == without["pushover"] and result["strut_shear"]["member"].startswith("storey ")
    assert significant(result)["cause"] == "strut_thrust" and significant_agr(result) < significant_agr(without)
    site = building["site"] | {"agr_m_per_s2": 2 * result["strut_shear"]["agr_m_per_s2"]}
    shaken = infillnet.assess(building | {"site": site})
    assert shaken["verdict"] == "passes" and "go on carrying its load" in " ".join(shaken["notes"])


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_shear_failure_names_its_column_whichever_way_it_is_pushed(mirrored):
    stirrups = [1500, 1500, 1500, 1500]
    stirrups[2 if mirrored else 1] = 60
    weak = TWINS.rsplit("stirrups", 1)[0] + f"floor_load_kn_per_m = 25\nstirrups_mm2_per_m = [{stirrups}]"
    result = assessed(weak)
    state = result["limit_states"]["near_collapse"]
    assert state["cause"] == "own_shear" and state["member"].endswith(f"frame B, column {3 if mirrored else 2}")
    assert members(result).ratio.idxmax().endswith(state["member"].removeprefix("storey 1"))


def test_a_storeys_strength_ends_at_a_shear_failure_along_a_column():
    stocky = {"= 1500": '= "d6/300"', "section = 5": "section = 6", "height_mm = 3000": "height_mm = 2500"}
    result = assessed(SINGLE, stocky | {'"hollow-clay-weak"': '"no-wall"'})
    frame = AS_A_FRAME | {"stirrups_mm2_per_m": "d6/300", "section": 6, "storey_height_mm": 2500, "masonry": "no-wall"}
    row = infillnet.analyze(frame, "pushover").iloc[0]
    assert row.failure_mode == "column_shear"
    assert result["storey_strengths"][0]["shear_at_limit_kn"] == pytest.approx(row.column_shear_kn, rel=1e-3)


def test_the_ductile_agr_is_what_is_left_once_shear_is_mended():
    weak = significant(infillnet.assess(block()))
    mended = significant(infillnet.assess(block({"*": {"stirrups_mm2_per_m": 20_000}})))
    assert weak["agr_m_per_s2"] == weak["brittle_agr_m_per_s2"] < weak["ductile_agr_m_per_s2"]
    assert mended["brittle_agr_m_per_s2"] is None and mended["cause"] == "rotation"
    assert mended["agr_m_per_s2"] == mended["ductile_agr_m_per_s2"] == weak["ductile_agr_m_per_s2"]


def test_unknown_stirrups_count_as_none_and_the_headline_says_so():
    unknown = infillnet.assess(block({"*": {"stirrups_mm2_per_m": 0}}))
    too_wide = infillnet.assess(block({"*": {"stirrups_mm2_per_m": "d6/320"}}))
    assert significant_agr(unknown) == significant_agr(too_wide)
    assert "not known count as none" in unknown["summary"] and "not known" not in too_wide["summary"]


def test_a_bare_area_takes_the_spacing_of_10_mm_stirrups_and_the_headline_asks_for_it():
    area = 2 * math.pi * 25 / 0.28
    bare = infillnet.assess(block({"*": {"stirrups_mm2_per_m": area}}))
    assert significant_agr(bare) == pytest.approx(
        significant_agr(infillnet.assess(block({"*": {"stirrups_mm2_per_m": "d10/280"}})))
    )
    close = infillnet.assess(block({"*": {"stirrups_mm2_per_m": area, "stirrup_spacing_mm": 100}}))
    assert "Give the stirrups' spacing" in bare["summary"] and f"{significant_agr(close):.2f} m/s2" in bare["summary"]
    for costs_nothing in (close, infillnet.assess(block({"*": {"stirrups_mm2_per_m": 700}}))):
        assert "spacing" not in costs_nothing["summary"]


def test_the_headline_names_every_limit_state_that_fails_and_the_verdict_rests_on_the_chosen():
    result = infillnet.assess(block())
    member = result["limit_states"]["near_collapse"]["member"]
    assert result["verdict"] == "passes" and result["summary"].startswith(
        f"The building passes significant damage and damage limitation; fails near collapse, by shear in {member}."
    )
    stricter = infillnet.assess(block(building={"limit_states": ["near_collapse", "significant_damage"]}))
    assert stricter["verdict"] == "fails" and stricter["limit_states"] == result["limit_states"]
    assert [each["decides"] for each in stricter["checks"]] == [False, True, True]


def test_the_knowledge_level_is_kl2_unless_given_and_the_result_says_so():
    results = [infillnet.assess(block(building={"knowledge_level": level})) for level in ("KL1", "KL2", "KL3")]
    usual = infillnet.assess(block())
    assert usual["knowledge_level"] == "KL2" and "KL2, the default" in " ".join(usual["notes"])
    low, middle, high = map(significant_agr, results)
    assert low < middle == significant_agr(usual) < high
    assert len({significant(each)["median_agr_m_per_s2"] for each in results}) == 1


def test_each_storey_shows_its_own_strength():
    rows = infillnet.assess(REFERENCE / "buildings/gld7_4st_open_ground.toml")["storey_strengths"]
    assert [row["governs"] for row in rows] == [True, False, False, False]
    assert rows[0]["share_used"] == pytest.approx(1) and all(row["share_used"] < 0.4 for row in rows[1:])
    # In the independent model, that storey's walls carry 1,137 kN, and the columns of the open storey 327 kN.
    assert 1137 < rows[1]["strength_kn"] < 1137 + 327


def assert_never_improves(results):
    assert all(
        later["verdict"] == "fails" for first, later in itertools.pairwise(results) if first["verdict"] == "fails"
    )
    uses = [[check["utilisation"] for check in result["checks"] if check["decides"]] for result in results]
    assert np.all(np.diff(uses, axis=0) > -1e-9)


@pytest.mark.parametrize("number", range(8))
def test_more_ground_acceleration_never_turns_a_fail_into_a_pass(number):
    building = random_building(7, number)
    sites = [building["site"] | {"agr_m_per_s2": agr} for agr in np.geomspace(0.1, 15, 7)]
    results = [infillnet.assess(building | {"site": site}) for site in sites]
    assert_never_improves(results)
    assert results[-1]["verdict"] == "fails"


@pytest.mark.parametrize("number", range(8))
def test_more_eccentricity_never_turns_a_fail_into_a_pass(number):
    building = random_building(7, number)
    first = infillnet.assess(building)
    building["site"]["agr_m_per_s2"] = min(significant_agr(first), 15)
    positions = np.array([frame["position_m"] for frame in building["frames"]])
    shares = np.reshape([row["share_kn"] for row in first["storeys"]], (len(positions), -1))
    stiffness_centres = positions @ shares / shares.sum(axis=0)
    losses = []
    for start, end in ((stiffness_centres.min(), positions[0]), (stiffness_centres.max(), positions[-1])):
        plans = [building["building"] | {"mass_centre_m": at} for at in np.linspace(start, end, 7)]
        results = [infillnet.assess(building | {"building": plan}) for plan in plans]
        assert_never_improves(results)
        losses.append(1 - significant_agr(results[-1]) / significant_agr(results[0]))
    assert max(losses) > 0.05


@pytest.mark.parametrize(("share", "verdict"), [(0.999, "passes"), (1.001, "fails")])
def test_the_verdict_turns_at_the_limit(share, verdict):
    result = assessed(changes={"= 1.0": f"= {share * significant_agr(assessed())}"})
    assert result["verdict"] == verdict


def test_a_crushed_column_is_named_as_the_cause():
    tower = {"name": "A", "position_m": 0, "bays": 1, "bay_length_mm": 2500, "section": 3, "floor_load_kn_per_m": 20}
    tower |= {"column_depth_mm": 200, "column_width_mm": 200, "column_steel_mm2": 600, "stirrups_mm2_per_m": 5000}
    tower |= {"beam_depth_mm": 500, "beam_width_mm": 300, "beam_steel_mm2": 2400, "column_face_steel_share": 1}
    tower |= {"concrete_fck_mpa": 20, "steel_fyk_mpa": 500, "infill_thickness_mm": 380, "masonry_fk_mpa": 15}
    building = {"floor_masses_t": [10] * 7 + [7], "storey_height_mm": 3000}
    result = infillnet.assess({"site": {"agr_m_per_s2": 1, "ground": "B"}, "building": building, "frames": [tower]})
    state = result["limit_states"]["near_collapse"]
    assert state["cause"] == "crushing" and "gives way under its compression" in state["governed_by"]
