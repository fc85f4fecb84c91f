"""A building's values with their units, in its file and in a stock."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.changes import is_same_building
from infillnet.assessment.many import entries_of
from tests.assessment.buildings import EXAMPLE, block
from tests.helpers import FAULTS
from tests.helpers import infillnet as command


@pytest.fixture(autouse=True)
def _the_block():
    shutil.copy(FAULTS / "buildings/block.toml", "block.toml")


def only_row(text):
    Path("stock.csv").write_text(text, encoding="utf-8")
    (entry,), _ = entries_of([Path("stock.csv")], BuildingFiles())
    return entry


def row_with(header, cell):
    return only_row(f'based_on,{header}\nblock.toml,"{cell}"\n')


@pytest.mark.parametrize(
    ("plain", "with_unit"),
    [
        ("agr_m_per_s2 = 0.8", 'agr_m_per_s2 = "80 cm/s2"'),
        ("[135, 135, 100]", '["135 t", "135000 kg", 100]'),
        ("[135, 135, 100]", '"135 t; 135 t; 100 t"'),
        ("storey_height_mm = 3000", 'storey_height_mm = "3 m"'),
        ("storey_height_mm = 3000", 'storey_height_mm = ["3,0 m", "300 cm", 3000]'),
        ("section = 5", 'section = 5\nstorey_height_mm = "3 m"'),
        ("position_m = 5", 'position_m = "500 cm"'),
        ("bay_length_mm = 4500", 'bay_length_mm = "4.5 m"'),
        ("spectrum_type = 1", 'damping_percent = "5 %"'),
        ("unit_height_mm = 240", 'unit_height_mm = "24 cm"'),
        ("unit_weight_kn_per_m3 = 8", 'unit_weight_kn_per_m3 = "8000 N/m3"'),
        ("mesh_mm2_per_m = 188", 'mesh_mm2_per_m = "1.88 cm2/m"'),
    ],
)
def test_any_value_of_a_file_may_name_its_unit(plain, with_unit):
    assert plain in EXAMPLE
    assert is_same_building(tomllib.loads(EXAMPLE.replace(plain, with_unit)), tomllib.loads(EXAMPLE))


def test_so_may_those_of_a_masonry_and_of_a_distribution():
    def building(thickness, cov):
        own = {"brick": {"infill_thickness_mm": thickness, "masonry_fk_mpa": 3}}
        scatter = {"masonry_fk_mpa": {"distribution": "normal", "cov": cov}}
        return block({"A": {"masonry": "brick"}}, masonry=own, uncertain=scatter)

    assert is_same_building(building("12 cm", "25 %"), building(120, 0.25))
    assert not is_same_building(building("13 cm", "25 %"), building(120, 0.25))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"site": {"agr_m_per_s2": "0.25 kN"}}, "agr_m_per_s2 is '0.25 kN'.*may be m/s2"),
        ({"site": {"agr_m_per_s2": "25 g"}}, "'25 g', which is out of range"),
        ({"site": {"agr_m_per_s2": "n/a"}}, "'n/a', which gives no value"),
        ({"building": {"floor_masses_t": ["190 g"] * 4}}, "may be t, tonne"),
        ({"building": {"storey_height_mm": "3,000 mm"}}, "could mean 3000 or 3"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        infillnet.assess(block(**tables))


def test_the_acceleration_stands_beside_the_verdict_in_both_units():
    Path("strong.toml").write_text('based_on = "block.toml"\nsite = { agr_m_per_s2 = "0.25 g" }')
    lines = command("assess", "strong.toml").stdout.splitlines()
    assert "FAILS" in lines[0] and "agR = 2.45 m/s2 (0.250 g)" in lines[1]
    row = infillnet.assess(["strong.toml"]).iloc[0]
    assert f"at {row.significant_damage_agr_m_per_s2:.3f} m/s2 ({row.significant_damage_agr_g:.4f} g)" in lines[1]
    assert [row.demand_agr_m_per_s2, row.demand_agr_g] == pytest.approx([2.4525, 0.25])
    assert row.significant_damage_agr_g == pytest.approx(row.significant_damage_agr_m_per_s2 / 9.81)


def test_a_stock_fails_at_its_own_site():
    row = infillnet.assess(FAULTS / "buildings/stock-unit.csv").iloc[0]
    assert row.verdict == "fails" and row.utilisation == pytest.approx(3.0 / row.significant_damage_agr_m_per_s2)
    with pytest.raises(InputError, match=r"'pga', which has '3\.0' in row 2, looks like agr_m_per_s2"):
        infillnet.assess(FAULTS / "buildings/stock-other-words.csv")
    assert "write d6/40cm or d6/40mm" in infillnet.assess(FAULTS / "buildings/stock-spacing.csv").error[0]


@pytest.mark.parametrize(
    ("header", "cell", "changes"),
    [
        ("agR [g]", "0.25", {"site": {"agr_m_per_s2": 2.4525}}),
        ("site.agr_g", "0,25", {"site": {"agr_m_per_s2": 2.4525}}),
        ("site_agr_m_per_s2", "0.25 g", {"site": {"agr_m_per_s2": 2.4525}}),
        ("Ground type", "d", {"site": {"ground": "D"}}),
        ("damping [%]", "7", {"site": {"damping_percent": 7}}),
        ("floor masses [kg]", "2e5; 2e5; 2e5; 150 t", {"building": {"floor_masses_t": [200, 200, 200, 150]}}),
        ("floor_masses_t", "[200,200,200,150]", {"building": {"floor_masses_t": [200, 200, 200, 150]}}),
        ("Storey height [m]", "3.2", {"building": {"storey_height_mm": 3200}}),
        ("building.x.width [cm]", "1200", {"building": {"width_m": 12}}),
        ("pilotis", "ja", {"frames": {"*": {"open_ground_storey": True}}}),
        ("frames.B.position [cm]", "400", {"frames": {"B": {"position_m": 4}}}),
        ("frames.A.column_depth_cm", "40; 35; 30; 30", {"frames": {"A": {"column_depth_mm": [400, 350, 300, 300]}}}),
        ("opening_ratio [%]", "20", {"frames": {"*": {"opening_ratio": 0.2}}}),
    ],
)
def test_a_stock_reads_units_and_spellings(header, cell, changes):
    assert is_same_building(row_with(header, cell).content, block(**changes))


def test_a_stock_reads_a_row_of_units_and_decimal_commas():
    entry = only_row("based_on;agR;bay length;area\n;g;m;m2\nblock.toml;0,25;4,4;180\n")
    assert is_same_building(entry.content, block({"*": {"bay_length_mm": 4400}}, site={"agr_m_per_s2": 2.4525}))
    assert entry.carried["area [m2]"] == "180"


@pytest.mark.parametrize(
    ("header", "cell", "meant"),
    [
        ("agR", "3", "agr_m_per_s2"),
        ("PGA (g)", "0.3", "agr_m_per_s2"),
        ("a_g", "3", "agr_m_per_s2"),
        ("site_pga", "3", "agr_m_per_s2"),
        ("Peak ground acceleration", "3", "agr_m_per_s2"),
        ("agr_m_per_s", "3", "agr_m_per_s2"),
        ("site.pga", "3", "agr_m_per_s2"),
        ("Soil class", "D", "ground"),
        ("Soil class", "II", "ground"),
        ("gruond", "D", "ground"),
        ("PGA 10% in 50 yr", "0.3", "agr_m_per_s2"),
        ("importance", "3", "importance_class"),
        ("imprtance_class", "III", "importance_class"),
        ("mass", "700", "floor_masses_t"),
        ("q", "3", "behaviour_factor"),
        ("wall thickness", "120", "infill_thickness_mm"),
        ("B.masonry", "no-wall", "frames.B.masonry"),
        ("frame B masonry", "no-wall", "frames.B.masonry"),
    ],
)
def test_a_header_that_means_a_key_is_refused(header, cell, meant):
    with pytest.raises(InputError, match=f"{meant}.*own_"):
        row_with(header, cell)


def test_a_frames_name_in_brackets_is_not_taken_for_a_remark():
    with pytest.raises(InputError, match=r"name it frames\.NAME\.masonry"):
        row_with("masonry (frame A)", "no-wall")


def test_the_users_own_columns_pass_through():
    own = {"street": "Main", "No.": 5, "year": 1972, "owner": "City", "x": 16.3, "y": 48.2, "building id": 7}
    own |= {"Building name": "A", "site name": "North", "ground floor use": "shop", "soil": "clay", "own_pga": 3}
    own |= {"height [m]": 12, "floor area": 185, "weight": 40, "material": "concrete", "Year of constr.": 1972}
    row = infillnet.assess(pd.DataFrame([{"based_on": "block.toml"} | own])).iloc[0]
    assert row.verdict and row[list(own)].to_dict() == own


@pytest.mark.parametrize("word", ["n/a", "-", "none", "?"])
@pytest.mark.parametrize("header", ["agr_m_per_s2", "ground", "infill_thickness_mm", "stirrups_mm2_per_m"])
def test_a_word_for_nothing_does_not_keep_the_files_value(header, word):
    error = row_with(header, word).error
    assert f"row 2: {header} is {word!r}" in error and "An empty cell keeps" in error


def test_a_sheet_of_a_workbook_is_chosen_by_its_name():
    with pd.ExcelWriter("stock.xlsx") as workbook:
        for sheet, agr in (("draft", 1), ("final", 3)):
            pd.DataFrame({"based_on": ["block.toml"], "agr_m_per_s2": agr}).to_excel(workbook, sheet_name=sheet)
    assert "--sheet-name" in command("assess", "stock.xlsx", expect=2).stderr
    assert " 0.306 " in command("assess", "stock.xlsx", "--sheet-name", "final").stdout
    assert infillnet.assess("stock.xlsx", sheet_name="final").demand_agr_m_per_s2.tolist() == [3.0]
