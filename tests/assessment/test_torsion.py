"""The torsion factor, and the plans that plane models cannot pass."""

import math

import pytest

from tests.assessment.buildings import ACROSS, EXAMPLE, SINGLE, TWINS, assessed, significant, significant_agr


def factor(result):
    return result["demand"]["largest_torsion_factor"]


def test_torsion_divides_the_roof_displacement():
    state = significant(assessed())
    assert state["roof_mm"] == pytest.approx(state["roof_without_torsion_mm"] / (1 + 1.2 * 4 / 8))


def test_a_single_line_takes_the_factor_of_an_outer_frame():
    result = assessed(SINGLE)
    assert factor(result) == 1.6 and significant_agr(result) == pytest.approx(
        significant_agr(assessed(TWINS)), rel=0.005
    )
    assert factor(assessed(SINGLE, {"[building]": "[building]\nplane_models = false"})) == 1.3


def test_with_both_directions_the_stiffness_decides():
    radius_squared = 4**2 + 7.5**2  # all four frames are equally stiff
    assert factor(assessed(TWINS + ACROSS)["directions"]["x"]) == pytest.approx(1 + 0.8 * 4 / radius_squared)
    result = assessed(TWINS + ACROSS + "[building.x]\nmass_centre_m = 6")["directions"]["x"]
    factors = [result["storeys"][row]["torsion_factor"] for row in (0, 3)]
    assert factors == pytest.approx([1, 1 + (2 + 0.8) * 4 / radius_squared]) and result["verdict"] == "passes"
    assert assessed(changes={"[building]": "[building]\nmass_centre_m = 6"})["verdict"] == "not applicable"


def test_a_strongly_eccentric_plan_cannot_pass_but_can_fail():
    result = assessed(changes={"[building]": "[building]\nmass_centre_m = 7", "= 1.0": "= 0.1"})
    assert result["verdict"] == "not applicable" and "three-dimensional" in result["summary"]
    factors = [result["storeys"][row]["torsion_factor"] for row in (0, 3)]
    assert factors == pytest.approx([1 + 1.2 * 7 / 8, 1 + (3 + 0.8) * 4 / 16])
    assert assessed(changes={"[building]": "[building]\nmass_centre_m = 7", "= 1.0": "= 9.0"})["verdict"] == "fails"


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "not applicable"), (1.01, "passes")])
def test_a_torsional_radius_below_the_floors_radius_of_gyration_bars_a_pass(share, verdict):
    radius_m = share * math.sqrt((15**2 + 8**2) / 12)
    result = assessed(changes={"[building]": f"[building]\ntorsional_radius_m = {radius_m}"})
    assert result["verdict"] == verdict and ("twists easily" in result["summary"]) == (share < 1)


def test_frames_near_the_middle_of_both_directions_bar_a_pass():
    core = TWINS.replace("position_m = 8", "position_m = 2") + ACROSS.replace("position_m = 15", "position_m = 2")
    assert "radius of gyration" in assessed(core, {"= 1.0": "= 0.1"})["summary"]


def test_with_one_direction_the_radius_is_not_checked_and_the_result_says_so():
    result = assessed()  # its radius of 4 m is below the floor's 4.9 m
    assert result["verdict"] == "passes" and "nor whether the building twists easily" in " ".join(result["notes"])


def test_torsion_does_not_jump_at_a_twentieth_of_the_width():
    without_panel = EXAMPLE.split("# Panels")[0]
    near = assessed(without_panel, {"# mass_centre_m = 5": "mass_centre_m = 5.49"})
    far = assessed(without_panel, {"# mass_centre_m = 5": "mass_centre_m = 5.51"})
    assert 0.99 * significant_agr(near) < significant_agr(far) < significant_agr(near)
