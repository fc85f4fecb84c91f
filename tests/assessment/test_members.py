"""The member table."""

import json
import math
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from tests.assessment.buildings import block, members, significant, significant_agr
from tests.assessment.random_buildings import old_building, random_building
from tests.helpers import FAULTS
from tests.helpers import infillnet as command

INNER_COLUMN = "storey 1, frame B, column 3"
"""Of the bare frame: 350 by 300 mm with 6d16 and d6/200, fc = 20 and fy = 400, and a clear height of 2,750 mm."""
LOAD_N = 4 * (25e-6 * 350 * 300 * 3000 + (30 + 25e-6 * 500 * 300) * 4200)


@pytest.mark.parametrize(("level", "factor"), [("KL1", 1.35), ("KL2", 1.2), ("KL3", 1.0)])
def test_the_rotation_capacities_by_hand(level, factor):
    result = infillnet.assess(block(building={"knowledge_level": level}))
    fc, fy = 20 / factor, 400 / factor
    of_column = 0.016 * 0.3 ** (LOAD_N / 105_000 / fc) * (0.6 * fc) ** 0.225 * (1375 / 350) ** 0.35 / 1.5 / 1.2
    of_beam = 0.016 * fc**0.225 * (1925 / 500) ** 0.35 / 1.5 / 1.2
    for member, depth, span, ultimate in (
        (INNER_COLUMN, 350, 1375, of_column),
        ("storey 2, frame A, beam 4", 500, 1925, of_beam),
    ):
        at_yield = 2.1 * fy / 210_000 / depth * span / 3 + 0.0014 * (1 + 1.5 * depth / span)
        found = [members(result, state).rotation_capacity_rad[member] for state in result["limit_states"]]
        assert found == pytest.approx([at_yield, 0.75 * ultimate, ultimate])


def test_the_shear_capacity_by_hand():
    """In a slight earthquake, the middle column of a bare frame keeps its gravity load and does not yield."""
    fc, fy = 20 / 1.2 / 1.5, 400 / 1.2 / 1.15
    of_load = 350 * (0.75 - 0.85 * LOAD_N / 105_000 / fc) / 2750 * min(LOAD_N, 0.55 * 96_000 * fc)
    of_concrete = 0.16 * 6 * 64 * math.pi / 1050 * (1 - 0.16 * 1375 / 350) * math.sqrt(fc) * 96_000
    of_stirrups = 2 * 9 * math.pi / 200 * 290 * fy
    column = members(infillnet.assess(block(site={"agr_m_per_s2": 0.1}))).loc[INNER_COLUMN]
    assert column.shear_capacity_kn == pytest.approx((of_load + of_concrete + of_stirrups) / 1150, rel=0.003)
    assert column.shear_ratio == pytest.approx(column.shear_kn / column.shear_capacity_kn)


@pytest.mark.parametrize(
    "building", [*(old_building(3, n) for n in range(5)), *(random_building(3, n) for n in range(5))]
)
def test_the_governing_member_is_at_its_capacity_when_the_site_has_its_agr(building):
    state = significant(infillnet.assess(building))
    at_the_limit = infillnet.assess(building | {"site": building["site"] | {"agr_m_per_s2": state["agr_m_per_s2"]}})
    table = members(at_the_limit)
    assert table.ratio.max() <= 1 + 1e-6
    if state["member"] in table.index and state["ductility"] < 10:
        assert table.ratio[state["member"]] == pytest.approx(1) and table.cause[state["member"]] == state["cause"]
    else:
        assert state["cause"] == "drift" or state["ductility"] == 10


def test_a_symmetric_frame_is_checked_both_ways_like_one_that_is_not_quite():
    symmetric = members(infillnet.assess(block()))
    nearly = members(infillnet.assess(block({"C": {"stirrups_mm2_per_m": [["d6/200"] * 4 + ["d6/199.99"]]}})))
    assert len(symmetric) == 3 * 4 * (5 + 4) and nearly.ratio.tolist() == pytest.approx(symmetric.ratio, rel=0.01)
    assert symmetric.end["storey 1, frame A, beam 1"] != symmetric.end["storey 1, frame A, beam 4"]
    assert symmetric.end["storey 1, frame A, beam 1"] == nearly.end["storey 1, frame A, beam 1"]


def test_a_demand_beyond_the_push_is_marked_as_a_lower_bound():
    assert not members(infillnet.assess(block())).is_lower_bound.any()
    result = infillnet.assess(block(site={"agr_m_per_s2": 14}))
    assert members(result).is_lower_bound.all() and significant_agr(result) < 14


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_the_table_goes_to_a_file_as_it_stands_in_the_json(ending):
    shown = command("assess", FAULTS / "buildings/block.toml", "--members", f"m.{ending}", "--format", "json").stdout
    expected = pd.DataFrame(json.loads(shown)["members"])
    read = {"csv": pd.read_csv, "xlsx": lambda path: pd.read_excel(path, engine="openpyxl"), "json": pd.read_json}
    written = read[ending](f"m.{ending}")
    assert list(written) == list(expected) and written.member.tolist() == expected.member.tolist()
    assert written.ratio.tolist() == pytest.approx(expected.ratio)
    assert written[written.kind == "beam"].shear_kn.isna().all()


def test_the_table_of_several_buildings_names_each_and_a_failure_loses_no_file():
    files = [FAULTS / f"buildings/{name}.toml" for name in ("block", "half-masses", "block-open")]
    command("assess", *files, "--members", "m.csv")
    before = Path("m.csv").read_text()
    assert pd.read_csv("m.csv").name.value_counts().tolist() == [324, 324]
    command("assess", files[1], files[1], "--members", "m.csv", expect=2)
    assert Path("m.csv").read_text() == before
