"""Options that are based on a building, and tables of buildings."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.assessment import many
from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.stock import Entry
from infillnet.processes.workers import Workers
from infillnet.reports.buildings.summary import assessment_json
from tests.assessment.buildings import EXAMPLE, FRAME, SINGLE, TWINS, assessed, significant_agr
from tests.helpers import infillnet as command

SIGNIFICANT = "significant_damage_agr_m_per_s2"


@pytest.fixture(autouse=True)
def base():
    Path("stock").mkdir()
    Path("stock/base.toml").write_text(TWINS)


def option(**changes):
    return infillnet.assess({"based_on": "stock/base.toml", "name": "Building", **changes})


def test_an_option_equals_the_file_written_out():
    found = option(site={"ground": "C"}, frames=[{"name": "*", "open_ground_storey": True}])
    assert found == assessed(
        changes={'ground = "B"': 'ground = "C"', "bays = 3": "bays = 3\nopen_ground_storey = true"}
    )
    halved = {"floor_masses_t": [50, 50, 50]}
    assert option(building=halved, frames=[{"name": "B", "remove": True}]) == assessed(SINGLE)


def test_a_new_shorthand_replaces_the_inherited_values_that_it_brings():
    Path("stock/base.toml").write_text(EXAMPLE)
    found = option(name="Three-storey house", frames=[{"name": "*", "concrete": "C20/25"}])
    assert found == assessed(EXAMPLE, {"concrete_fck_mpa = 33": 'concrete = "C20/25"'})
    everywhere = option(frames=[{"name": "*", "masonry": "hollow-clay-strong"}])
    in_b = option(frames=[{"name": "B", "masonry": "hollow-clay-strong"}])
    assert everywhere["pushover"] == assessed(EXAMPLE)["pushover"]  # the bare frame stays bare
    assert in_b["pushover"]["peak_kn"] > 1.3 * everywhere["pushover"]["peak_kn"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('based_on = "option.toml"', "is based on itself"),
        ('based_on = "nothing.toml"', r"option\.toml: cannot read .*nothing\.toml"),
        ("based_on = 3", "based_on is 3"),
        ('based_on = "base.toml"\n[[frames]]\nname = "a"\nbays = 2', "'a' is none of the inherited A, B"),
        ('based_on = "base.toml"\n[[frames]]\nbays = 2', "needs a name"),
        ('based_on = "base.toml"\nformat_version = 3', "upgrade infillnet"),
    ],
)
def test_a_bad_option_is_named(text, message):
    Path("stock/option.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        infillnet.assess("stock/option.toml")


def test_the_options_that_init_writes_give_a_table_and_overlaid_curves():
    command("init")
    files = ["building.toml", "option-jackets.toml", "option-wraps.toml", "option-walls.toml"]
    shown = command("assess", *files, "--sheet", "options.html").stdout
    results = json.loads(command("assess", *files, "--format", "json").stdout)
    assert results == [infillnet.assess(file) for file in files] and all(each["name"] in shown for each in results)
    assert all(significant_agr(each) > significant_agr(results[0]) for each in results[1:])
    assert Path("options.html").read_text(encoding="utf-8").count("data:image/png") == 2


def test_a_row_takes_each_limit_state_from_its_own_worse_direction():
    across = FRAME.format(name="1", position=0).replace("= 1500", '= "d6/400"') + 'direction = "y"'
    result = assessed(SINGLE + across.replace("clay-weak", "clay-strong"))
    row = infillnet.assess(["building.toml"]).iloc[0]
    worse = set()
    for name in result["limit_states"]:
        states = {direction: own["limit_states"][name] for direction, own in result["directions"].items()}
        direction = min(states, key=lambda direction: states[direction]["agr_m_per_s2"])
        assert row[f"{name}_agr_m_per_s2"] == states[direction]["agr_m_per_s2"]
        assert row[f"{name}_probability"] == max(state["probability"] for state in states.values())
        worse.add(direction)
    assert worse == {"x", "y"}


STOCK = """\
name;based_on;site.agr_m_per_s2;frames.A.concrete_fck_mpa;open_ground_storey;building.floor_masses_t;street
as built;base.toml;;;;;High Street
shaken;base.toml;2,5;;;;
weak;base.toml;;16,5;yes;[90, 90, 80];
lost;other.toml;;;;;Low Street
typo;base.toml;strong;;;;
too weak;base.toml;;1;;;
"""


def test_a_table_overrides_any_key_and_a_bad_row_keeps_its_reason():
    Path("stock/stock.csv").write_text(STOCK)
    finished = command("assess", "stock/stock.csv", "-o", "results.xlsx")
    rows = pd.read_excel("results.xlsx", index_col="name")
    frames = [{"name": "A", "concrete_fck_mpa": 16.5}, {"name": "*", "open_ground_storey": True}]
    weak = option(building={"floor_masses_t": [90, 90, 80]}, frames=frames)
    as_built = significant_agr(assessed())
    assert rows[SIGNIFICANT][:3].tolist() == pytest.approx([as_built, as_built, significant_agr(weak)])
    assert rows.significant_damage_utilisation["shaken"] == pytest.approx(2.5 / as_built)
    assert rows.error.notna().tolist() == [False] * 3 + [True] * 3 and "3 of 6" in finished.stderr
    assert "cannot read" in rows.error["lost"] and rows.street["lost"] == "Low Street"
    assert "row 6: site.agr_m_per_s2 is 'strong'" in rows.error["typo"]
    assert "row 7: frames.A.concrete_fck_mpa is '1'" in rows.error["too weak"]


@pytest.mark.parametrize(
    ("header", "message"),
    [("sites.ground", "did you mean 'site'"), ("soft storey", "open_ground_storey"), ("agr", "agr_m_per_s2")],
)
def test_a_header_that_looks_like_a_key_is_not_passed_over(header, message):
    with pytest.raises(InputError, match=message):
        infillnet.assess(pd.DataFrame({"based_on": ["stock/base.toml"], header: [1]}))


def test_headers_may_be_written_as_words_and_a_name_may_hold_a_semicolon():
    stock = pd.DataFrame({"Name": ["A; B"], "Based on": ["stock/base.toml"], "Site.Ground": ["C"]})
    row = infillnet.assess(stock).iloc[0]
    assert row["name"] == "A; B" and row[SIGNIFICANT] == significant_agr(option(site={"ground": "C"}))


def test_a_row_of_units_is_not_passed_over():
    Path("stock/stock.csv").write_text("based_on,building.ground_storey_height_mm\n,cm\nbase.toml,400\n")
    with pytest.raises(InputError, match="names one unit but is marked 'cm'"):
        infillnet.assess("stock/stock.csv")


def test_no_output_replaces_a_file_that_another_is_based_on():
    Path("base.json").write_text(TWINS)
    Path("option.toml").write_text('based_on = "base.json"')
    assert "is the input file" in command("assess", "option.toml", "-o", "base.json", expect=2).stderr


class ProcessId:
    """Turns into the id of the process that it is sent to."""

    def __reduce__(self):
        return os.getpid, ()


def test_many_buildings_are_assessed_in_other_processes_with_the_same_results(monkeypatch):
    monkeypatch.setattr(many, "_WORTH_HELPERS", 0)
    building = Entry("base", BuildingFiles().read(Path("stock/base.toml")))
    probe = Entry("probe", error=ProcessId())  # an entry's error comes back as its outcome
    (_, assessment), (_, process_id) = many.assess_many([building, probe], workers=Workers(2))
    assert process_id.isdigit() and int(process_id) != os.getpid()
    assert assessment_json(assessment) == infillnet.assess("stock/base.toml")
