"""No row, key, column or unit of the user's is dropped, moved or left unused without a word."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.tables.readers import grid
from infillnet.web.app import create_app
from tests.helpers import EXAMPLES, FAULTS, PUSHED_FLAGS, ROOT, WORKED_EXAMPLE, capacities
from tests.helpers import infillnet as command

FILES = FAULTS / "frames"
FRAMES = pd.read_csv(FILES / "frames.csv")


def from_text(content, **options):
    Path("frames.csv").write_text(content, encoding="utf-8")
    return infillnet.predict("frames.csv", **options)


def notes(rows):
    return "\n".join(rows.attrs["notes"])


def test_a_later_longer_header_costs_no_row():
    rows = infillnet.predict(FILES / "second-header.csv")
    assert rows.capacity_kn.tolist() == capacities(FRAMES.iloc[[0, 1, 2, 0]])


@given(st.lists(st.tuples(st.permutations(list(FRAMES)), st.integers(1, 60)), min_size=2, max_size=4))
def test_joined_tables_are_each_read_by_their_own_header(tables):
    parts = [FRAMES.iloc[np.arange(count) % 3][order] for order, count in tables]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "CELLS_PER_TABLE", 1)
        rows = from_text("\n".join(part.to_csv(index=False) for part in parts))
    assert rows.capacity_kn.tolist() == capacities(pd.concat(parts)) and rows.id.tolist() == list(pd.concat(parts).id)


def test_a_second_table_may_have_other_units():
    header = "bays,storeys,section,concrete,masonry,storey height,bay length\n"
    row = "2,2,3,C30/37,porotherm-25-38,{},{}\n"
    rows = from_text(header + ",,,,,m,m\n" + row.format(3, 6) + header + ",,,,,cm,m\n" + row.format(300, 6))
    assert rows.capacity_kn.tolist() == capacities([WORKED_EXAMPLE] * 2)


def test_a_column_that_starts_after_the_first_results_are_written_is_refused(monkeypatch):
    monkeypatch.setattr(grid, "CELLS_PER_TABLE", 1)
    with pytest.raises(InputError, match="adds the column 'cover_mm'"):
        from_text(pd.concat([FRAMES] * 50).to_csv(index=False) + FRAMES.assign(cover_mm=40).to_csv(index=False))


def test_many_frames_may_be_named_total(monkeypatch):
    monkeypatch.setattr(grid, "CELLS_PER_TABLE", 1)
    rows = from_text(pd.concat([FRAMES] * 100).assign(id="Total").to_csv(index=False) + "Total,1100,900\n")
    assert len(rows) == 300 and "row 302 is a row of totals" in notes(rows)


def test_values_above_the_header_get_a_note():
    rows = from_text("Block B\nfloor load,30\n" + FRAMES.to_csv(index=False))
    assert "row 2 has no header above, and was left out" in notes(rows)


def test_keys_beside_the_frames_apply_to_them_or_are_named():
    content = json.loads((FILES / "json-shared.json").read_text())
    content["frames"][2]["floor_load_kn_per_m"] = 10
    rows = from_text(json.dumps(content | {"project": "B"}), model="pushover")
    clean = FRAMES.assign(floor_load_kn_per_m=[30, 30, 10], open_ground_storey=True)
    assert rows.capacity_kn.tolist() == capacities(clean, "pushover")
    assert "the key project beside the rows is not used" in notes(rows)


def test_columns_with_labels_are_matched_by_them():
    shuffled = {name: FRAMES[name].sample(frac=1, random_state=seed) for seed, name in enumerate(FRAMES)}
    assert infillnet.predict(shuffled).capacity_kn.tolist() == capacities(FRAMES)
    rows = from_text(json.dumps({name: cells.to_dict() for name, cells in shuffled.items()}))
    assert rows.set_index("id").capacity_kn[FRAMES.id].tolist() == capacities(FRAMES)


def test_an_input_in_the_index_is_read_and_stays_there():
    indexed = FRAMES.assign(opening_ratio=0.3).set_index(["id", "opening_ratio"])
    rows = infillnet.predict(indexed, "pushover")
    assert rows.capacity_kn.tolist() == capacities(FRAMES.assign(opening_ratio=0.3), "pushover")
    pd.testing.assert_frame_equal(rows[list(indexed)], indexed)
    assert "opening_ratio" not in rows


def test_the_files_of_a_folder_are_matched_by_name_and_all_reach_the_sheet():
    Path("parts").mkdir()
    FRAMES[:1].to_parquet("parts/a.parquet")
    FRAMES[1:].iloc[:, ::-1].assign(cover_mm=45).to_parquet("parts/b.parquet")
    told = command("analyze", "parts", "-o", "results.csv", "--sheet", "sheet.html").stderr
    rows, clean = pd.read_csv("results.csv"), FRAMES.assign(cover_mm=[30, 45, 45])
    pd.testing.assert_frame_equal(rows[list(FRAMES)], FRAMES, check_dtype=False)
    assert rows.capacity_kn.tolist() == pytest.approx(infillnet.analyze(clean).capacity_kn.tolist())
    assert all(name in Path("sheet.html").read_text(encoding="utf-8") for name in FRAMES.id)
    assert "only some files of parts have the column 'cover_mm'" in told


def test_the_pages_labels_are_headers():
    clean = {"bays": 3, "storeys": 4, "bay_length_mm": 4200, "storey_height_mm": 3100, "floor_load_kn_per_m": 20}
    clean |= {"section": 4, "concrete": "C20/25", "masonry": "hollow-clay-medium", "infill_thickness_mm": 100}
    clean |= {"opening_ratio": 0.3, "open_ground_storey": True, "steel_fyk_mpa": 400}
    assert infillnet.predict(FILES / "form-labels.csv", "pushover").capacity_kn.tolist() == capacities(
        clean, "pushover"
    )


def shown_labels():
    page = TestClient(create_app()).get("/").text
    on_the_page = re.findall(r'<span>([^<]+)</span>\s*<(?:input|select) name="(\w+)"', page)
    manual = re.findall(r"^\| `(\w+)` \| ([^|]+) \|", (ROOT / "docs/columns.md").read_text().split("\n## ")[1], re.M)
    return on_the_page + [(label, name) for name, label in manual]


def test_every_label_of_the_page_and_the_manual_is_read_as_its_column():
    labels = shown_labels()
    assert len(labels) > 50
    for label, name in labels:
        others = {key: value for key, value in WORKED_EXAMPLE.items() if key != name}
        with pytest.raises(InputError, match=re.escape(f"{label} is 'wrong'")):
            infillnet.predict(others | {label: "wrong"})


def test_a_label_beside_its_column_means_something_else():
    rows = infillnet.predict(WORKED_EXAMPLE | {"infill_thickness_mm": 250, "Thickness, mm": 180})
    assert rows.capacity_kn.tolist() == capacities(WORKED_EXAMPLE) and "'Thickness, mm' is not used" in notes(rows)


def test_a_label_without_a_unit_is_refused_where_its_value_looks_like_centimetres():
    warnings = infillnet.analyze(WORKED_EXAMPLE | {"Infill thickness": [25, 250]}, keep_going=True).warnings
    assert warnings[0].startswith("bad_row: Infill thickness is 25, which could be cm") and not warnings[1]


@pytest.mark.parametrize(("file", "meant"), [("soft-0.csv", "open_ground_storey"), ("opening-0.csv", "opening_ratio")])
def test_another_word_for_a_column_is_refused(file, meant):
    with pytest.raises(InputError, match=f"looks like {meant}"):
        infillnet.predict(FILES / file, "pushover")


def test_what_is_not_used_is_named_and_an_ordinary_table_gets_no_such_note():
    told = command("predict", *PUSHED_FLAGS, "--model", "pushover", "--masonry-ftk-mpa", 0.1).stderr
    told += command("predict", *PUSHED_FLAGS, "--workers", 2).stderr
    assert "masonry_ftk_mpa is given, but not used" in told and "--workers and --scheduler have no effect" in told
    assert "the column 'slab' is not used" in notes(infillnet.predict(FRAMES.assign(slab=180)))
    assert "not used" not in notes(
        infillnet.predict(FRAMES.assign(opening_ratio=0, seismic_detailing=False, frame="A"))
    )


def test_a_spacing_that_could_be_centimetres_names_both_readings():
    with pytest.raises(InputError, match=r"(?s)row 2: .*6/40cm or .6/40mm.*row 4: .*6/50cm"):
        infillnet.predict(FILES / "stir3.csv")
    settled = infillnet.analyze(WORKED_EXAMPLE | {"stirrups_mm2_per_m": ["d6/40mm", "d6/40cm", "d8/100"]})
    assert settled.capacity_kn[0] > settled.capacity_kn[1]


def test_a_result_file_loses_only_the_results_of_its_own_method():
    rows = infillnet.predict(FILES / "refeed.csv")
    assert rows.input_period_s.tolist() == [0.3] * 3 and "input_capacity_kn" not in rows
    own = infillnet.predict(FRAMES.assign(method="test", computed_by="lab", capacity_kn=500))
    assert own.input_capacity_kn.tolist() == [500] * 3


def test_a_value_that_is_given_twice_is_shown_as_typed():
    told = command("predict", FILES / "frames.csv", "--masonry", "hollow-clay-weak", expect=2).stderr
    assert "as porotherm-25-38, and as hollow-clay-weak by a second header or a flag" in told


def test_numpy_scalars_are_numbers():
    cells = {"bays": np.int8(2), "aspect": np.array(2.0), "section": np.float32(3), "seismic_detailing": np.False_}
    for frames in (WORKED_EXAMPLE | cells, [WORKED_EXAMPLE | cells]):
        rows = infillnet.analyze(frames, settings={"version": np.int64(1)})
        assert rows.capacity_kn[0] == infillnet.analyze(WORKED_EXAMPLE).capacity_kn[0]


@pytest.mark.parametrize("ending", ["csv", "json", "xlsx", "parquet"])
def test_half_an_emoji_is_replaced(ending):
    command("predict", FILES / "half-emoji.json", "-o", f"results.{ending}")
    assert infillnet.predict(f"results.{ending}").id.tolist() == ["a\N{REPLACEMENT CHARACTER}"]


def test_a_building_and_a_request_get_the_readers_doubts_too():
    building = (EXAMPLES / "building.toml").read_text()
    Path("building.toml").write_text(re.sub(r"stirrups_mm2_per_m = .*", 'stirrups_mm2_per_m = "d6/40"', building))
    assert "write d6/40cm or d6/40mm" in command("assess", "building.toml", expect=2).stderr
    answer = TestClient(create_app()).post("/api/predict", json={"frames": [WORKED_EXAMPLE | {"slab": 180}]})
    assert "the column 'slab' is not used" in answer.headers["Infillnet-Notes"]


def test_a_second_table_may_be_much_narrower():
    rows = from_text(FRAMES.to_csv(index=False) + pd.DataFrame([WORKED_EXAMPLE]).to_csv(index=False))
    assert rows.capacity_kn[:3].tolist() == capacities(FRAMES) and [rows.capacity_kn[3]] == capacities(WORKED_EXAMPLE)


def test_labels_below_the_names_are_a_second_row_of_headers():
    names, *lines = FRAMES.to_csv(index=False).splitlines()
    rows = from_text(
        "\n".join(
            [
                names,
                "Name,Bays,Storeys,Bay length,Storey height,Column depth,Column width,Column bars,Beam depth",
                *lines,
            ]
        )
    )
    assert rows.capacity_kn.tolist() == capacities(FRAMES) and "row 2 was left out as a second row" in notes(rows)
