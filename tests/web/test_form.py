"""What the page's form accepts, and how it refuses the rest."""

import math
import re

import pytest
from fastapi.testclient import TestClient

import infillnet
from infillnet.structure.columns import BY_NAME
from infillnet.web.address import FRAME_FIELDS
from infillnet.web.app import create_app

FORM = {"bays": "2", "storeys": "2", "bay_length_mm": "4500", "storey_height_mm": "3000", "floor_load_kn_per_m": "0"}
FORM |= {"section": "4", "concrete": "C25/30", "masonry": "hollow-clay-medium"}


@pytest.fixture(scope="module")
def client():
    return TestClient(create_app())


@pytest.fixture(scope="module")
def ask(client):
    return lambda **changes: client.post("/api/form", json=FORM | changes).json()


@pytest.mark.parametrize(
    ("changes", "field", "message"),
    [
        ({"bay_length_mm": ""}, "bay_length_mm", "Enter a value: 300 to 20000 mm"),
        ({"bay_length_mm": "4.5"}, "bay_length_mm", "did you mean metres? Name the unit after the number"),
        ({"bays": "2,5"}, "bays", "Bays is 2.5"),
        ({"infill_thickness_mm": "none"}, "infill_thickness_mm", "Type 0 for a bare frame"),
        ({"infill_thickness_mm": "240; -"}, "infill_thickness_mm", "Type 0 for a bare frame"),
        ({"stirrups_mm2_per_m": "-"}, "stirrups_mm2_per_m", "Type 0 for not known"),
        ({"stirrups_mm2_per_m": "6@40"}, "stirrups_mm2_per_m", "write 6@40cm or 6@40mm"),
        ({"column_steel_mm2": "eight"}, "column_steel_mm2", "such as 8x16"),
        ({"column_depth_mm": "400; 300; 300"}, "column_depth_mm", "Column depth has 3 entries; wanted: 2"),
        ({"column_depth_mm": "2900", "bay_length_mm": "2000"}, "column_depth_mm", "less than Bay length"),
        ({"beam_steel_mm2": "900; 20000"}, "beam_steel_mm2", "In storey 2, bay 1, Beam bars is 20000"),
        ({"masonry": "", "infill_thickness_mm": "120"}, "masonry_fk_mpa", "Enter a value"),
        ({"masonry": "granite"}, "masonry", "which is not known"),
        ({"panels": "first:solid"}, "panels", "reset them"),
        ({"panels": "1-1:half"}, "1-1", "In storey 1, bay 1, the opening is 'half'"),
        ({"panels": "2-1:0.95 3-1:9"}, "2-1", "up to 0.9"),
        ({"panels": "2-1:NaN"}, "2-1", "up to 0.9"),
        ({"panels": "2-1:"}, "2-1", "the opening is empty"),
        ({"masonry": "", "infill_thickness_mm": "0", "panels": "1-1:solid"}, "masonry", "needs a masonry"),
        ({"floor_load_kn_per_m": ""}, "floor_load_kn_per_m", "Type 0 if it carries only its own weight"),
        ({"storeys": "", "column_depth_mm": "400; 300"}, "storeys", "Enter a value"),
        ({"storeys": "99", "column_depth_mm": "400; 300"}, "storeys", "Storeys is 99"),
        ({"column_depth_mm": "400, 300"}, "column_depth_mm", "with ; between"),
        ({"bays": ["2", "3"]}, "address", "“Bays” twice"),
        ({"aspect": "2"}, "address", "no such field"),
    ],
)
def test_an_error_names_its_field_in_the_forms_words(ask, changes, field, message):
    errors = ask(**changes)["fields"]
    assert list(errors) == [field] and message in errors[field]
    assert not re.search("_|header", errors[field])


def test_bars_and_stirrups_are_taken_without_a_diameter_sign(ask):
    used = {line["name"]: line["value"] for line in ask(column_steel_mm2="8x16", stirrups_mm2_per_m="6@200")["used"]}
    assert float(used["column_steel_mm2"]) == pytest.approx(8 * math.pi * 8**2, rel=1e-5)
    assert float(used["stirrups_mm2_per_m"]) == pytest.approx(2 * math.pi * 3**2 / 0.2, rel=1e-5)


def test_the_catalogues_modulus_follows_a_typed_strength(ask):
    answer = ask(masonry_fk_mpa="6")
    assert answer["placeholders"]["masonry_e_mpa"] == "5992"  # 1498 * 6/1.5
    assert ask(masonry_fk_mpa="6", masonry_e_mpa="3000")["placeholders"]["masonry_e_mpa"] == "3000"


def test_the_drawings_panels_win_over_the_form_and_wait_where_the_frame_has_none(ask):
    answer = ask(open_ground_storey="true", opening_ratio="0.1", panels="1-2:solid 2-1:0.3 5-1:empty")
    assert answer["walls"] == [[None, 0], [0.3, 0.1]]
    assert ask(infill_thickness_mm="0", panels="1-1:solid")["walls"] == [[0, None], [None, None]]


def test_a_struts_thrust_flags_the_very_column(ask):
    answer = ask(stirrups_mm2_per_m="200", masonry="hollow-clay-strong", panels="1-2:empty 2-2:empty")
    assert answer["peak"]["result"]["shear_cause"] == "strut_thrust" and answer["drawing"].count('"flagged"') == 1
    assert answer["peak"]["result"]["shear_place"] in ("storey 1, column 1", "storey 1, column 2")  # beside the wall


@pytest.mark.parametrize("word", ["n/a", "-", "null", "NaN", r"\N"])
def test_no_field_takes_a_word_for_nothing_as_its_usual_value(ask, word):
    for name in FRAME_FIELDS:
        is_flag = BY_NAME[name].kind == "flag"
        assert list(ask(**{name: word})["fields"]) == ["address" if is_flag else name]
    assert list(ask(masonry_fk_mpa=f"2; {word}")["fields"]) == ["masonry_fk_mpa"]


def test_a_star_stands_for_the_panels_without_an_entry_and_no_infill_for_all(ask):
    assert ask(panels="2-1:25_% *-*:empty")["walls"] == [[None, None], [0.25, None]]
    assert ask(panels="1-*:empty 1-2:solid")["walls"] == [[None, 0], [0, 0]]
    assert ask(masonry="no-wall", infill_thickness_mm="120", panels="1-1:solid")["walls"] == [[None, None]] * 2


def test_a_first_failure_above_the_peak_is_not_shown(ask):
    weak = {"column_steel_mm2": "4x10", "stirrups_mm2_per_m": "3000", "masonry_fvk_mpa": "2", "masonry_ftk_mpa": "2"}
    weak |= {"storeys": "1", "bays": "1", "bay_length_mm": "7000"}
    first_kn = infillnet.analyze([FORM | weak], "strut").capacity_kn[0]
    answer = ask(**weak)
    assert first_kn > answer["peak"]["result"]["capacity_kn"] and "result" not in answer["first_failure"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [({"floor_load_kn_per_m": ""}, "What gravity load"), ({"bays": ["2", "3"]}, "twice"), ({"<b>": "1"}, "&lt;b&gt;")],
)
def test_a_sheet_of_a_wrong_address_says_why_and_leads_to_the_form(client, changes, reason):
    answer = client.get("/sheet/peak", params=FORM | changes)
    assert answer.status_code == 422 and reason in answer.text and 'href="../?bays=2' in answer.text


def test_a_first_failure_outside_the_fit_of_its_formulas_is_not_shown(ask):
    assert "result" in ask()["first_failure"]
    assert "were fitted for" in ask(bay_length_mm="2000")["first_failure"]["refused"]
