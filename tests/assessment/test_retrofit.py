"""Jackets and wraps as a user enters them."""

import math
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from tests.assessment.buildings import ACROSS, JACKET, TWINS, WRAP, assessed, block, members, significant_agr
from tests.helpers import FAULTS

COLUMN = "storey 1, frame B, column 3"
BLOCK = FAULTS / "buildings/block.toml"
QUIET = {"agr_m_per_s2": 0.1}


def test_a_wrap_adds_shear_and_rotation_to_its_columns_and_changes_nothing_else():
    plain = infillnet.assess(block(site=QUIET))
    result = infillnet.assess(block(site=QUIET) | {"wraps": [WRAP | {"frame": "B", "storeys": 1, "columns": [3]}]})
    before, after = members(plain), members(result)
    assert result["pushover"] == plain["pushover"] and after.retrofit.dropna().to_dict() == {COLUMN: "wrap"}
    assert after.drop(COLUMN).ratio.tolist() == pytest.approx(before.drop(COLUMN).ratio, rel=1e-3)
    gain_kn = 0.66 * 290 * 230_000 * 0.004 / 1150
    assert after.shear_capacity_kn[COLUMN] == pytest.approx(before.shear_capacity_kn[COLUMN] + gain_kn, rel=1e-3)
    ratio = 0.0022 * 3450 / 20
    exponent = (1 - (250**2 + 300**2) / 315_000) * ratio * (1 - 0.7 * ratio)
    assert after.rotation_capacity_rad[COLUMN] == pytest.approx(before.rotation_capacity_rad[COLUMN] * 25**exponent)
    assert result["retrofit"]["fibre_m2"] == pytest.approx(2 * (1.1 + 0.05 * math.pi) * 2.75)
    assert "joints, beams and foundations unchecked" in " ".join(result["notes"])


def test_a_thick_wrap_stops_at_the_crushing_of_the_web():
    table = members(infillnet.assess(block() | {"wraps": [WRAP | {"layers": 10}]}))
    fc = 20 / 1.2 / 1.5
    assert table.shear_capacity_kn[COLUMN] == pytest.approx(0.3 * (1 - fc / 250) * 300 * 290 * fc / 1000)


def test_a_jacket_of_the_old_materials_is_pushed_like_the_larger_column():
    jacket = JACKET | {"storeys": [1], "concrete_fck_mpa": 20, "steel_fyk_mpa": 400}
    result = infillnet.assess(block() | {"jackets": [jacket]})
    added_m3 = 15 * (0.5 * 0.45 - 0.35 * 0.3) * 3
    added_t = added_m3 * 25 / 9.81
    larger = {"column_depth_mm": [500, 350, 350, 350], "column_width_mm": [450, 300, 300, 300]}
    larger["column_steel_mm2"] = ["8d18", "6d16", "6d16", "6d16"]
    typed = infillnet.assess(block({"*": larger}, building={"floor_masses_t": [190 + added_t, 190, 190, 150]}))
    assert result["pushover"] == pytest.approx(typed["pushover"]) and result["periods_s"] == typed["periods_s"]
    assert result["retrofit"]["added_masses_t"] == pytest.approx([added_t, 0, 0, 0])
    assert (result["retrofit"]["jacketed_columns"], result["retrofit"]["concrete_m3"]) == pytest.approx((15, added_m3))


def test_a_jacket_has_its_own_materials_and_takes_no_confidence_factor():
    jacketed = block(site=QUIET, building={"knowledge_level": "KL1"}) | {"jackets": [JACKET | {"frame": "B"}]}
    result = infillnet.assess(jacketed)
    at_yield = 1.05 * (2.1 * 550 / 210_000 / 500 * 1375 / 3 + 0.0014 * (1 + 1.5 * 500 / 1375))
    assert members(result, "damage_limitation").rotation_capacity_rad[COLUMN] == pytest.approx(at_yield)
    load_n = 4 * (25e-6 * 500 * 450 * 3000 + (30 + 25e-6 * 500 * 300) * 4200)
    fc, fy = 38 / 1.5, 550 / 1.15
    of_load = 500 * (0.75 - 0.85 * load_n / 225_000 / fc) / 2750 * load_n
    of_concrete = 0.16 * 8 * 81 * math.pi / 2250 * (1 - 0.16 * 2.75) * math.sqrt(fc) * 450 * 470
    of_stirrups = math.pi / 2 * 440 * fy
    expected_kn = 0.9 * (of_load + of_concrete + of_stirrups) / 1150
    assert members(result).shear_capacity_kn[COLUMN] == pytest.approx(expected_kn, rel=0.003)
    beam = "storey 1, frame B, beam 1"  # it stays of the old concrete, between wider columns
    of_beam = 0.016 * (20 / 1.35) ** 0.225 * (1850 / 500) ** 0.35 / 1.5 / 1.2
    assert members(result, "near_collapse").rotation_capacity_rad[beam] == pytest.approx(of_beam)


def test_a_column_in_both_directions_weighs_and_counts_once():
    table = "[[jackets]]\n" + "\n".join(f"{key} = {value!r}" for key, value in JACKET.items())
    one = assessed(TWINS + table)["retrofit"]
    assert assessed(TWINS + ACROSS + table)["retrofit"] == one and one["jacketed_columns"] == 24


def test_an_option_adds_to_the_inherited_retrofit_and_the_later_entry_counts():
    table = "[[wraps]]\nstoreys = [1]\n" + "\n".join(f"{key} = {value}" for key, value in WRAP.items())
    Path("wrapped.toml").write_text(f"based_on = {str(BLOCK)!r}\n{table}")
    first = infillnet.assess("wrapped.toml")["retrofit"]
    more = infillnet.assess({"based_on": "wrapped.toml", "wraps": [WRAP | {"frame": "A", "storeys": [1], "layers": 5}]})
    assert more["retrofit"]["wrapped_columns"] == first["wrapped_columns"] == 15
    assert more["retrofit"]["fibre_m2"] == pytest.approx(first["fibre_m2"] * (2 + 2 + 5) / 6)
    assert significant_agr(infillnet.assess({"based_on": "wrapped.toml", "wraps": []})) == significant_agr(
        infillnet.assess(BLOCK)
    )


def test_values_may_name_their_units():
    typed = {
        "wraps": [WRAP | {"fibre_e_mpa": "230 GPa", "corner_radius_mm": "2.5 cm"}],
        "jackets": [JACKET | {"thickness_mm": "7.5 cm", "stirrups_mm2_per_m": "Ø10/10cm", "storeys": [1]}],
    }
    plain = {"wraps": [WRAP], "jackets": [JACKET | {"storeys": [1]}]}
    assert infillnet.assess(block() | typed) == infillnet.assess(block() | plain)


def test_uncertain_concrete_leaves_that_of_a_jacket_alone():
    uncertain = {"samples": 20, "stirrups_mm2_per_m": {"distribution": "uniform", "min": 0.2, "max": 0.4}}
    weak = block({"*": {"open_ground_storey": True}}, uncertain=uncertain)
    betas = [
        infillnet.assess(each)["limit_states"]["near_collapse"]["beta_inputs"]
        for each in (weak, weak | {"jackets": [JACKET]})
    ]
    assert betas[0] > 0.01 and betas[1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("wraps", {"frame": "D"}, r"wraps\[1\]\.frame is 'D'"),
        ("wraps", {"storeys": [0]}, r"wraps\[1\]\.storeys"),
        ("wraps", {"storeys": [5]}, r"wraps\[1\]\.storeys has 5; allowed in frame A: 1 to 4"),
        ("wraps", {"columns": [6]}, "columns has 6; allowed in frame A: 1 to 5"),
        ("wraps", {"columns": []}, r"wraps\[1\]\.columns"),
        ("wraps", {"storey": 1}, "did you mean 'storeys'"),
        ("wraps", {"fibre_e_mpa": 230}, "fibre_e_mpa"),
        ("wraps", {"corner_radius_mm": 200}, "at most half the column's shorter side"),
        ("jackets", {"thickness_mm": 7.5}, "thickness_mm"),
        ("jackets", {"cover_mm": 80}, "cover_mm must be below thickness_mm"),
        ("jackets", {"column_steel_mm2": "40d32"}, "less than 12% of the section"),
        ("jackets", {"stirrup_spacing_mm": 150}, "gives a spacing of 100 mm"),
        ("jackets", {"stirrups_mm2_per_m": "d10/10"}, "centimetres or millimetres"),
        ("jackets", {"stirrups_mm2_per_m": 0}, "stirrups_mm2_per_m"),
    ],
)
def test_a_bad_entry_is_named(table, change, message):
    with pytest.raises(InputError, match=message):
        infillnet.assess(block() | {table: [{"wraps": WRAP, "jackets": JACKET}[table] | change]})


def test_a_stock_keeps_the_spacing_and_takes_the_knowledge_level_but_no_retrofit():
    cells = {"stirrups_mm2_per_m": ["d6/200", "d9/450", "d9/450; d6/200; 283; 283"], "knowledge_level": "KL3"}
    rows = infillnet.assess(pd.DataFrame({"based_on": str(BLOCK), "limit_states": "near_collapse", **cells}))
    close, wide, wide_below = rows.significant_damage_agr_m_per_s2
    assert close == significant_agr(infillnet.assess(block(building={"knowledge_level": "KL3"})))
    assert wide < 0.8 * close and wide_below < 0.8 * close and set(rows.limit_state) == {"near_collapse"}
    with pytest.raises(InputError, match=r"'wraps\.layers' would be ignored"):
        infillnet.assess(pd.DataFrame({"based_on": [str(BLOCK)], "wraps.layers": [2]}))


def test_an_options_notation_replaces_an_inherited_spacing():
    Path("spaced.toml").write_text(f'based_on = {str(BLOCK)!r}\n[[frames]]\nname = "*"\nstirrups_mm2_per_m = 283\n')
    Path("spaced.toml").write_text(Path("spaced.toml").read_text() + "stirrup_spacing_mm = 450")
    restored = infillnet.assess({"based_on": "spaced.toml", "frames": [{"name": "*", "stirrups_mm2_per_m": "d6/200"}]})
    assert significant_agr(restored) == significant_agr(infillnet.assess(BLOCK))
