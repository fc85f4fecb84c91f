"""Haupt's, Gunkler's and the handbook's examples. They are in kN and metres; the mechanics take N and mm."""

import math

import pytest

from infillnet.mechanics import din1053, overlay, wall_stress
from infillnet.mechanics import out_of_plane as plate
from tests.helpers import reference

PRINTED, HAUPT, SEISMIC = map(reference, ("printed", "haupt", "seismic"))


def each(examples):
    return pytest.mark.parametrize("example", examples, ids=lambda example: example["source"][:50])


def assert_matches(found, expected, tolerance):
    for name, value in expected.items():
        allowed = tolerance[name] if isinstance(tolerance, dict) else tolerance
        assert found[name] == pytest.approx(value, abs=allowed), name


@each(PRINTED["wall_stress"] + HAUPT["wall_stress"])
def test_wall_stress(example):
    g = example["input"]
    if "D" in g:
        cross_ratio = wall_stress.CROSS_STRESS["centre" if g["k"] < 0 else "corner"]
        angle = math.radians(g["theta_deg"])
        s = wall_stress.strut_stresses(1000 * g["D"], 1000 * g["t"], 1000 * g["w"], angle, cross_ratio)
        found = {"s1": s.along, "s2": s.across, "sz": s.vertical, "sx": s.horizontal, "tau": s.shear}
    else:
        masonry = wall_stress.Masonry(*(g[key] for key in ("c", "mu", "c_h", "mu_h", "v", "f_bt", "f_k", "gamma_M")))
        limits = {
            "MM": wall_stress.shear_limits(masonry, g["sz"], g.get("sx", 0), head_joints_mortared=False),
            "Mann": wall_stress.shear_limits(masonry, g["sz"], g.get("sx", 0), head_joints_mortared=True),
        }
        found = {f"{name}{n}": limit for name in limits for n, limit in enumerate(limits[name].values(), 1)}
    assert_matches(found, example["printed"], example.get("tolerance_mpa") or example["tolerance"])


def test_a_shear_limit_is_zero_where_tension_uses_it_up():
    masonry = wall_stress.Masonry(0.1, 0.67, 0.07, 0.67, 1, 0.2, 4, 1.2)
    assert wall_stress.shear_limits(masonry, 0.3, 0, head_joints_mortared=False)["unit_tension"] == 0
    assert wall_stress.shear_limits(masonry, 0.3, 0, head_joints_mortared=False)["sliding"] == 0
    assert wall_stress.shear_limits(masonry, 0.3, 0.3, head_joints_mortared=True)["unit_tension"] == 0


@each(HAUPT["out_of_plane"])
def test_out_of_plane(example):
    g = example["input"]
    length, height, t, unit, overlap = (1000 * g[key] for key in ("B", "H", "t", "h_u", "u"))
    coefficient = plate.tomazevic_coefficient(g["a"], g["Z"] / g["H_tot"], g["T_a"] / g["T_1"])
    load = plate.pressure(coefficient, 1e-6 * g["gamma_w"] * t, g["gamma_a"], g["q_a"])
    m1, m2, shear = plate.actions("two_way", load, length, height, (g["alpha_1"], g["alpha_2"]))
    weight, factor = 1e-6 * g["gamma_w"] * height / 2, g["gamma_M"]
    found = {
        "S_a": coefficient,
        "F_a": load * length * height / 1000,
        "q": 1000 * load,
        "M1": m1 / 1000,
        "M2": m2 / 1000,
        "sig_1": plate.bending_stress(m1, t),
        "sig_2": plate.bending_stress(m2, t),
        "R_1": plate.bed_joint_resistance(g["f_xk1"], weight, factor),
        "R_2": plate.bed_joint_resistance(g["f_xk2"], 0, factor),
        "R_unit": plate.unit_resistance(g["f_bt"], factor),
        "sig_joint": plate.joint_stress(m2, t, unit, overlap),
        "R_joint": plate.joint_resistance(g["f_vk0"], g["mu_f"] * weight, unit, overlap, factor),
        "V_Ed": shear,
        "V_Rd": plate.shear_resistance(g["f_vk0"], t, factor),
    }
    assert_matches(found, example["printed"], example["tolerance"])
    assert_matches(found, example["recomputed"], 1e-4)


@each(HAUPT["plate_shear"])
def test_plate_shear(example):
    g = example["input"]
    found = {
        "V_Ed": plate.actions("vertical", g["q"] / 1000, 1, 1000 * g["H"])[2],
        "V_Rd": plate.shear_resistance(g["f_vk0"], 1000 * g["t"], g["gamma_M"]),
    }
    assert_matches(found, example["printed"], example["tolerance"])


def test_the_load_and_the_limits_that_no_example_reaches():
    assert plate.eurocode_coefficient(0.2, relative_level=1, period_ratio=1) == pytest.approx(0.2 * 5.5)
    assert plate.eurocode_coefficient(0.2, relative_level=0, period_ratio=4) == 0.2
    assert plate.pressure(0.5, 0.004) == 0.001
    assert plate.unit_resistance(2.0, 1.5) == 0.5
    assert [plate.long_overlap_factor(240, overlap) for overlap in (100, 150)] == [1, 1.25]


def test_one_way_spans_follow_from_statics():
    assert plate.actions("cantilever", 2, 5, 3) == (9, 0, 6)
    assert plate.actions("horizontal", 2, 4, 3) == (0, 4, 4)


@each(HAUPT["panel_frequency"])
def test_panel_frequency_has_the_corrected_rigidity(example):
    g = example["input"]
    rigidity = plate.plate_rigidity(g["Em"], 1000 * g["t"], g["nu"])
    frequency = plate.plate_frequency_hz(rigidity, g["gamma_w"] * g["t"] / 1000, 1000 * g["H"], 1000 * g["B"])
    assert {"Dp": rigidity / 1e6, "f": frequency} == pytest.approx(example["corrected"], rel=2e-4)


@each(PRINTED["overlay_tests"] + SEISMIC["overlay_tests"])
def test_overlay(example):
    g, anchored, measured = example["input"], example["anchored_or_fibres"], example["measured_kn_per_m2"]
    lengths_and_forces = (1000 * g[key] for key in ("b_m", "d_mw_m", "h_eff_m", "h0_m", "N_kN", "T_kN"))
    strip = overlay.Strip(*lengths_and_forces, g["alpha_fd_MPa"], 1000 * g["w_m"])
    found = {
        "x_m": overlay.compressed_depth(strip) / 1000,
        "M_kNm": overlay.moment(strip) / 1e6,
        "p_bend_kn_per_m2": 1000 * overlay.bending_pressure(strip),
        "p_shear_kn_per_m2": 1000 * overlay.shear_pressure(strip),
        "p_cap_kn_per_m2": 1000 * overlay.capacity(strip, anchored),
    }
    if anchored:
        assert found["p_bend_kn_per_m2"] == pytest.approx(measured, rel=0.10)
    else:
        assert found["p_cap_kn_per_m2"] < measured / 2
    if "computed" in example:
        assert found == pytest.approx({name: example["computed"][name] for name in found}, rel=2e-3)


@each(PRINTED["panel_area"] + SEISMIC["panel_area"])
def test_permitted_area(example):
    g = example["input"]
    table = "din" if g["table"] == "DIN Table 9" else "kirtschig_four_sided"
    permitted = din1053.permitted_area(table, g["d_mm"], g["top_m"], g["aspect"])
    assert permitted.area_m2 == pytest.approx((example.get("printed") or example["computed"])["A_allow_m2"], abs=0.005)
    assert permitted.is_confirmed


def test_the_area_tables_end_where_they_end():
    assert din1053.permitted_area("din", 114, 5, 1) is None
    assert din1053.permitted_area("din", 300, 101, 1) is None
    assert din1053.permitted_area("kirtschig_four_sided", 175, 30, 1) is None
    assert din1053.permitted_area("din", 239, 8, 0.5).area_m2 == 14
    assert din1053.permitted_area("din", 115, 8, 1, unit_class=12).area_m2 == 16
    assert not din1053.permitted_area("din", 115, 9, 1).is_confirmed
    assert not din1053.permitted_area("din", 300, 21, 1).is_confirmed


@each(SEISMIC["masonry_values"])
def test_masonry_values(example):
    expected = [*example["printed"].values(), *example["computed"].values()]
    assert list(din1053.clay_masonry_values(**example["input"]).values()) == pytest.approx(expected, abs=0.005)
    assert din1053.clay_masonry_values(2, "III") == {}
