"""Frames whose members differ, from the cell that a user types to the structure that is calculated."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.frame_table import frames_in
from infillnet.structure.structure import Structure
from infillnet.tables.table import Table, objects
from tests.helpers import BLOCK, IRREGULAR, PUSHED_EXAMPLE, ROOT, WORKED_EXAMPLE
from tests.helpers import infillnet as command


def structure(**changes):
    table = Table({name: objects([cell]) for name, cell in (BLOCK | changes).items()}, np.array([1]))
    frames = Pushover().resolve(table)
    frames.problems.refuse(table)
    return Structure.of(frames_in(frames.values).frame(0))


@pytest.mark.parametrize(
    "cell",
    [[400, 350, 300], (400, 350, 300), np.array([400, 350, 300]), "[400, 350, 300]", "400; 350; 300", "[400,350,300]",
     "40 cm; 0.35 m; 300"],
    ids=repr,
)  # fmt: skip
def test_a_list_of_columns_runs_over_the_storeys(cell):
    assert structure(column_depth_mm=cell).columns.depth.tolist() == [[400] * 4, [350] * 4, [300] * 4]


def test_an_entry_may_be_a_list_and_one_inner_list_stands_for_every_storey():
    found = structure(column_width_mm=[[500, 400, 400, 500], 350, 300], infill_thickness_mm="[[240, 0, 120]]")
    assert found.columns.width.tolist() == [[500, 400, 400, 500], [350] * 4, [300] * 4]
    assert found.walls.thickness.tolist() == [[240, 0, 120]] * 3


def test_bays_count_from_the_left_and_storeys_from_the_ground():
    found = structure(bay_length_mm=[5000, 3000, 4000], storey_height_mm=[4000, 3000, 2800])
    assert found.line_positions_mm.tolist() == [0, 5000, 8000, 12_000]
    assert found.floor_levels_mm.tolist() == [4000, 7000, 9800]


def test_entries_take_bar_notation():
    found = structure(column_steel_mm2="8d16; 4d20 + 4d12; 4d16", stirrups_mm2_per_m="[d8/100, d8/200, d6/200]")
    assert found.columns.steel_area[:, 0] == pytest.approx([1608, 1709, 804], abs=1)
    assert found.stirrups_mm2_per_m[:, 0] == pytest.approx([1005, 503, 283], abs=1)


def test_the_catalogue_fills_each_panel_and_a_typed_value_wins():
    kinds = [["hollow-clay-weak", "no-wall", "hollow-clay-strong"]]
    walls = structure(masonry=kinds, infill_thickness_mm=None, masonry_fk_mpa=[5, [2.02, None, 3.51], 4]).walls
    assert walls.thickness.tolist() == [[80, 0, 300]] * 3
    np.testing.assert_array_equal(walls.fk[:2], [[5, np.nan, 5], [2.02, np.nan, 3.51]])


@given(st.data())
def test_any_grid_arrives_as_it_was_typed(data):
    storeys, bays = data.draw(st.integers(1, 5)), data.draw(st.integers(1, 5))
    storey = st.lists(st.integers(300, 600), min_size=bays, max_size=bays)
    grid = data.draw(st.lists(storey, min_size=storeys, max_size=storeys))
    cell = data.draw(st.sampled_from([grid, json.dumps(grid), json.dumps(grid).replace(",", ";")]))
    assert structure(storeys=storeys, bays=bays, beam_depth_mm=cell).beams.depth.tolist() == grid


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"column_depth_mm": [400, 300]}, "column_depth_mm has 2 entries; wanted: 3, one for each of the storeys"),
        ({"bay_length_mm": [4000] * 4}, "bay_length_mm has 4 entries; wanted: 3, one for each of the bays"),
        ({"column_depth_mm": [400, [300] * 3, 300]}, "3 entries for storey 2; wanted: 4, one for each of the columns"),
        ({"storeys": 2, "infill_thickness_mm": [240, 0, 240]}, r"For the bays of every storey, write \[\[...\]\]"),
        ({"bay_length_mm": "[4,500,3,000]"}, "decimal or thousands marks"),
        ({"bay_length_mm": [[4000] * 3]}, "holds a list in a list"),
        ({"column_depth_mm": "[400, 300, 300"}, "lacks a closing bracket"),
        ({"column_depth_mm": "400; ; 300"}, "in storey 2, column_depth_mm is empty"),
        ({"beam_depth_mm": [500, [500, 5, 500], 500]}, "in storey 2, bay 2, beam_depth_mm is 5"),
        ({"column_steel_mm2": [1200, 1200, 20_000]}, "in storey 3, column 1, column_steel_mm2 is 20000"),
        ({"storey_height_mm": [4000, 3000, 3000], "ground_storey_height_mm": 3500}, "contradicts the first entry"),
        ({"concrete_fck_mpa": [30, 25, 20]}, "concrete_fck_mpa"),
        ({"column_width_mm": [900, 50, 300], "column_steel_mm2": 100, "column_load_kn": 900}, "a column in storey 2"),
    ],
)
def test_a_bad_list_is_refused_with_its_place(change, message):
    with pytest.raises(InputError, match=message):
        structure(**change)


@pytest.mark.parametrize("calculate", [infillnet.analyze, lambda frames: infillnet.predict(frames, "pushover")])
def test_a_list_of_equal_values_gives_the_result_of_the_single_value(calculate):
    listed = {"masonry": [["porotherm-25-38"] * 2], "column_depth_mm": [320, [320] * 3], "floor_load_kn_per_m": "0; 0"}
    assert calculate([PUSHED_EXAMPLE | listed]).capacity_kn[0] == calculate([PUSHED_EXAMPLE]).capacity_kn[0]


@pytest.mark.parametrize("name", ["thesis", "strut", ROOT / "tests/formats/v1/models/pushover"])
def test_what_takes_only_regular_frames_refuses_others_and_names_the_pushover(name):
    with pytest.raises(InputError, match=r"its members differ in column_depth_mm.* use (version 2 of )?'pushover'"):
        infillnet.predict([WORKED_EXAMPLE | {"column_depth_mm": [400, 320]}], name)


def test_a_mapping_of_lists_stays_a_table_and_says_so_where_it_looks_like_one_frame():
    rows = infillnet.predict(BLOCK | {"column_depth_mm": [400, 350, 300]}, "pushover")
    assert len(rows) == 3 and any("put the mapping in a list" in note for note in rows.attrs["notes"])
    rows = infillnet.predict(BLOCK | {"column_depth_mm": [400, 350]}, "pushover")
    assert len(rows) == 2 and not any("mapping" in note for note in rows.attrs["notes"])


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "json", "jsonl", "parquet"])
def test_lists_survive_each_kind_of_file(ending):
    frames = [IRREGULAR, BLOCK | {"bay_length_mm": "5 m; 3 m; 4 m"}, BLOCK]
    Path("frames.json").write_text(json.dumps(frames))
    command("predict", "frames.json", "--model", "pushover", "-o", f"results.{ending}")
    alone = [infillnet.predict([frame], "pushover").capacity_kn[0] for frame in frames]
    assert infillnet.predict(f"results.{ending}", "pushover").capacity_kn.tolist() == pytest.approx(alone, rel=1e-4)


def test_a_flag_and_a_parquet_list_are_read_like_a_list():
    frame = BLOCK | {"column_depth_mm": [400, 350, 300]}
    expected = infillnet.predict([frame], "pushover").capacity_kn[0]
    pd.DataFrame([frame]).to_parquet("frames.parquet")
    flags = [text for name, value in frame.items() for text in (f"--{name.replace('_', '-')}", str(value))]
    for source in (["frames.parquet"], flags):
        (row,) = json.loads(command("predict", *source, "--model", "pushover", "--format", "json").stdout)
        assert row["capacity_kn"] == pytest.approx(expected)


def test_a_bad_list_costs_only_its_own_row():
    frames = [IRREGULAR, IRREGULAR | {"column_depth_mm": [400]}, IRREGULAR | {"storeys": None}, IRREGULAR]
    rows = infillnet.predict(frames, "pushover", keep_going=True)
    assert rows.capacity_kn.isna().tolist() == [False, True, True, False]
    assert rows.capacity_kn[0] == pytest.approx(rows.capacity_kn[3])
