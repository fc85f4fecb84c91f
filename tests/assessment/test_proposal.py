"""`--propose`."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
import tomlkit

import infillnet
from tests.assessment.buildings import EXAMPLE, block, members, significant_agr
from tests.assessment.random_buildings import old_building
from tests.helpers import FAULTS
from tests.helpers import infillnet as command

OPEN = {"*": {"open_ground_storey": True}}


def proposed(building, path="retrofit.toml"):
    Path("building.toml").write_text(building if isinstance(building, str) else tomlkit.dumps(building))
    return json.loads(command("assess", "building.toml", "--propose", path, "--format", "json").stdout)["proposal"]


def test_the_open_block_gets_wraps_that_assess_confirms():
    shutil.copytree(FAULTS / "buildings", "given")
    shown = command("assess", "given/block-open.toml", "--propose", "options/retrofit.toml").stdout
    result = infillnet.assess("options/retrofit.toml")
    assert result["verdict"] == "passes" and result["retrofit"]["jacketed_columns"] == 0
    assert tomllib.loads(Path("options/retrofit.toml").read_text())["based_on"] == "../given/block-open.toml"
    for text in (shown, Path("options/retrofit.toml").read_text()):
        assert f"wraps on 15 columns ({result['retrofit']['fibre_m2']:.1f} m2 of fibre)" in text
        assert "joints, beams and foundations unchecked" in text


def test_no_wrap_of_a_proposal_can_lose_a_layer():
    building = block({"A": {"stirrups_mm2_per_m": [["d6/300", "d8/150", "d6/200", "d8/100", "d6/200"]]}})
    building["site"]["agr_m_per_s2"] = 2.0
    proposal = proposed(building)
    singles = [
        entry | {"frame": frame, "storeys": [storey], "columns": [column]}
        for entry in proposal["wraps"]
        for frame in entry.get("frame", "ABC")
        for storey in entry["storeys"]
        for column in entry.get("columns", range(1, 6))
    ]
    assert len(singles) == proposal["wrapped_columns"] > 15 and not proposal["jackets"]
    assert infillnet.assess(building | {"wraps": singles})["verdict"] == "passes"
    for single in singles[::3]:
        others = [each for each in singles if each is not single]
        thinner = [single | {"layers": single["layers"] - 1}] if single["layers"] > 1 else []
        assert infillnet.assess(building | {"wraps": others + thinner})["verdict"] == "fails"


def test_where_wraps_cannot_it_adds_jackets_from_the_ground_up():
    proposal = proposed(block(OPEN, building={"limit_states": ["damage_limitation", "significant_damage"]}))
    result = infillnet.assess("retrofit.toml")
    assert result["verdict"] == "passes" and result["retrofit"]["concrete_m3"] == proposal["concrete_m3"] > 0
    table = members(result)
    assert set(table[table.retrofit.str.contains("jacket", na=False)].storey) == {1}
    assert proposal["jacketed_columns"] < 15  # it takes away the frames that a pass does not need


@pytest.mark.parametrize("number", range(4))
def test_it_mends_old_buildings(number):
    building = old_building(9, number)
    building["site"]["agr_m_per_s2"] = 2.5 * significant_agr(infillnet.assess(building))
    building["building"]["torsional_radius_m"] = 30
    proposal = proposed(building)
    assert proposal["passes"] and infillnet.assess("retrofit.toml")["verdict"] == "passes"


def test_with_two_directions_it_jackets_whole_storeys_and_wraps_each_direction_for_itself():
    building = block(OPEN, site={"agr_m_per_s2": 2.6})
    across = building["frames"][1] | {"direction": "y", "bays": 2, "bay_length_mm": 5500, "floor_load_kn_per_m": 24}
    building["frames"] += [across | {"name": str(line), "position_m": 4.2 * line} for line in range(5)]
    proposal = proposed(building)
    assert infillnet.assess("retrofit.toml")["verdict"] == "passes"
    assert proposal["jackets"] and proposal["jacketed_columns"] % 15 == 0
    assert not any("frame" in entry for entry in proposal["jackets"])


def test_where_nothing_passes_it_says_what_still_governs_and_keeps_an_older_file():
    Path("retrofit.toml").write_text("# mine")
    proposal = proposed(block(OPEN, site={"agr_m_per_s2": 12}))
    assert not proposal["passes"] and proposal["file"] is None and Path("retrofit.toml").read_text() == "# mine"
    assert proposal["summary"].startswith("Nothing passes") and " of storey " in proposal["summary"]


def test_a_building_that_passes_gets_no_file_and_a_failing_panel_is_named():
    assert "needs no retrofit" in proposed(EXAMPLE)["summary"]
    weak_panel = EXAMPLE.replace('supports = "four_edges"', 'supports = "base"')
    assert "panel A3" in proposed(weak_panel)["summary"] and not Path("retrofit.toml").exists()


def test_names_stay_text_in_the_file():
    building = block(OPEN | {"B": {"name": 'B" \n[site]'}, "A": {"column_depth_mm": 600}}) | {"name": "x\n[[wraps]]"}
    building["building"]["torsional_radius_m"] = 30
    assert proposed(building)["passes"] and infillnet.assess("retrofit.toml")["name"] == "x\n[[wraps]], retrofitted"


def test_it_replaces_no_input_and_takes_one_building():
    shutil.copytree(FAULTS / "buildings", ".", dirs_exist_ok=True)
    assert "is the input file" in command("assess", "block-open.toml", "--propose", "block.toml", expect=2).stderr
    assert "one building" in command("assess", "block.toml", "block-open.toml", "--propose", "r.toml", expect=2).stderr
