"""The capacity side of an assessment: limit states, the verdict, and how they rank buildings."""

import itertools
import math
import tomllib

import numpy as np
import pytest

import infillnet
from tests.assessment.buildings import EXAMPLE, SINGLE, TWINS, assessed, check, significant_agr
from tests.assessment.random_buildings import random_building
from tests.helpers import REFERENCE

AS_A_FRAME = {"storeys": 3, "storey_height_mm": 3000} | tomllib.loads(SINGLE)["frames"][0]
THIN_STIRRUPS = {"= 1500": "= 700", "clay-weak": "clay-strong"}


def test_the_limit_states_of_a_bare_portal_by_hand():
    """Its period is beyond TC, where an oscillator moves as far as an elastic one."""
    changes = {"[50, 50, 50]": "[150]", "bays = 3": "bays = 1", '"hollow-clay-weak"': '"no-wall"', "= 25": "= 250"}
    result = assessed(SINGLE, changes)
    frame = AS_A_FRAME | {"storeys": 1, "bays": 1, "masonry": "no-wall", "floor_load_kn_per_m": 250}
    row = infillnet.analyze(frame, "pushover", curves=True).iloc[0]
    roof = np.array(row.curve_displacement_mm)
    shear = np.array(row.curve_shear_kn)
    rising = roof <= row.displacement_mm
    at_yield_m = 2 * (row.displacement_mm - np.trapezoid(shear[rising], roof[rising]) / row.capacity_kn) / 1000
    period = 2 * math.pi * math.sqrt(150 * at_yield_m / row.capacity_kn)
    displacement_per_agr = 1.2 * 2.5 * 0.5 / period * (period / 2 / math.pi) ** 2
    assert 0.5 < period < 2 and result["pushover"]["peak_kn"] == pytest.approx(row.capacity_kn)
    for name, state in result["limit_states"].items():
        assert state["roof_mm"] == pytest.approx(row[f"{name}_mm"])
        assert state["agr_m_per_s2"] == pytest.approx(row[f"{name}_mm"] / 1000 / displacement_per_agr)


def test_torsion_divides_the_roof_displacement():
    state = assessed()["limit_states"]["significant_damage"]
    assert state["roof_mm"] == pytest.approx(state["roof_without_torsion_mm"] / (1 + 1.2 * 4 / 8))


def test_the_reference_building_ranks_its_retrofits():
    files = [REFERENCE / f"buildings/gld7_4st_{case}.toml" for case in ("open_ground", "infilled", "jacketed", "bare")]
    rows = infillnet.assess(files)
    open_ground, infilled, jacketed, bare = rows.significant_damage_agr_m_per_s2
    assert infilled >= 2 * open_ground and infilled > bare and infilled < jacketed < 4 / 3 * infilled
    assert rows.failing_storey.tolist() == [1, 1, 2, 3]


@pytest.mark.parametrize(
    ("masonry", "stirrups"),
    [
        ("clay-strong", 700),
        ("clay-weak", 1500),
        pytest.param(
            "clay-weak",
            700,
            marks=pytest.mark.xfail(
                strict=True,
                raises=AssertionError,
                reason="the roof moves further before a column fails in shear, which outweighs the strength lost",
            ),
        ),
    ],
)
def test_windows_in_a_wall_gain_nothing(masonry, stirrups):
    changes = {"clay-weak": masonry, "= 1500": f"= {stirrups}"}
    solid = significant_agr(assessed(SINGLE, changes))
    for ratio in (0.1, 0.2, 0.3):
        assert significant_agr(assessed(SINGLE + f"opening_ratio = {ratio}", changes)) < solid


def test_shear_where_a_strut_bears_is_a_check_of_its_own():
    with_thrust = assessed(changes=THIN_STIRRUPS)
    changes = THIN_STIRRUPS | {"[site]": "[settings]\nthrust_share = 0.0\n[site]"}
    without = assessed(changes=changes)
    assert with_thrust["strut_shear"]["place"].startswith("storey 1, frame ")
    assert with_thrust["strut_shear"]["agr_m_per_s2"] < significant_agr(with_thrust)
    assert without["strut_shear"]["agr_m_per_s2"] > 2 * with_thrust["strut_shear"]["agr_m_per_s2"]
    for key in ("pushover", "limit_states", "storeys", "curves"):
        assert with_thrust[key] == without[key]
    agr = 1.01 * with_thrust["strut_shear"]["agr_m_per_s2"]
    result = assessed(changes=THIN_STIRRUPS | {"= 1.0": f"= {agr}"})
    assert result["summary"] == "These checks fail: shear where a strut bears (building)."


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_shear_failure_names_its_column_whichever_way_it_is_pushed(mirrored):
    stirrups = [1500, 1500, 1500, 1500]
    stirrups[2 if mirrored else 1] = 60
    weak = TWINS.rsplit("stirrups", 1)[0] + f"floor_load_kn_per_m = 25\nstirrups_mm2_per_m = [{stirrups}]"
    state = assessed(weak)["limit_states"]["near_collapse"]
    assert state["cause"] == "own_shear" and state["place"].endswith(f"frame B, column {3 if mirrored else 2}")


def test_nothing_counts_on_strength_beyond_a_shear_failure_along_a_column():
    stocky = {"= 1500": "= 150", "section = 5": "section = 6", "height_mm = 3000": "height_mm = 2500"}
    result = assessed(SINGLE, stocky | {'"hollow-clay-weak"': '"no-wall"'})
    frame = AS_A_FRAME | {"stirrups_mm2_per_m": 150, "section": 6, "storey_height_mm": 2500, "masonry": "no-wall"}
    row = infillnet.analyze(frame, "pushover").iloc[0]
    assert row.failure_mode == "column_shear" and "column shear failure" in check(result, "N2")["values"]["limit"]
    assert result["storey_strengths"][0]["shear_at_limit_kn"] == pytest.approx(row.column_shear_kn, rel=1e-4)
    assert check(result, "N2")["values"]["base_shear_at_limit_kn"] == pytest.approx(row.column_shear_kn, rel=1e-4)
    assert result["limit_states"]["near_collapse"]["cause"] == "own_shear"


def test_unknown_stirrups_stop_a_pass_and_leave_a_failure():
    unknown = {"= 1500": "= 0"}
    at_limit = significant_agr(assessed())
    result = assessed(changes=unknown)
    assert result["verdict"] == "not applicable" and "stirrups are not known" in result["summary"]
    assert significant_agr(result) == pytest.approx(at_limit)
    assert assessed(changes=unknown | {"= 1.0": f"= {1.9 * at_limit}"})["verdict"] == "fails"


def test_the_linear_checks_are_for_information():
    at_limit = significant_agr(assessed())
    result = assessed(changes={"= 1.0": f"= {0.95 * at_limit}"})
    assert result["verdict"] == "passes" and check(result, "storey shear")["status"] == "fails"


def test_each_storey_shows_its_own_strength():
    rows = infillnet.assess(REFERENCE / "buildings/gld7_4st_open_ground.toml")["storey_strengths"]
    assert [row["governs"] for row in rows] == [True, False, False, False]
    assert rows[0]["share_used"] == pytest.approx(1) and all(row["share_used"] < 0.4 for row in rows[1:])
    # In the independent model, that storey's walls carry 1,137 kN, and the columns of the open storey 327 kN.
    assert 1137 < rows[1]["strength_kn"] < 1137 + 327


def test_torsion_does_not_jump_at_a_twentieth_of_the_width():
    without_panel = EXAMPLE.split("# Panels")[0]
    near = assessed(without_panel, {"# mass_centre_m = 5": "mass_centre_m = 5.49"})
    far = assessed(without_panel, {"# mass_centre_m = 5": "mass_centre_m = 5.51"})
    assert 0.99 * significant_agr(near) < significant_agr(far) < significant_agr(near)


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
