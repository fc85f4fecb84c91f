"""Every row of data is read and no sum is, and what stands beside or above a table never joins it unseen."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.assessment.entered.stock import KNOWN_COLUMNS
from infillnet.structure.columns import own_column
from infillnet.tables.readers import grid
from infillnet.tables.readers.files import read_table
from tests.helpers import FAULTS, capacities
from tests.tables.sheet_files import CLEAN, FORMATS, HEADER, ROW, saved

FILES = FAULTS / "frames"
FRAMES = pd.read_csv(FILES / "frames.csv")
OWN = tuple(map(own_column, ("span", "load", "moment")))
RESULTS = "run,span,load,moment\na,4,10,10\nb,6,20,30\nc,8,45,90\n"


def table_of(text, known=OWN):
    Path("table.csv").write_text(text, encoding="utf-8")
    return read_table("table.csv", known)


def analysed(rows, ending="csv"):
    return infillnet.analyze(saved(ending, frames=rows))


def test_a_frame_may_be_named_total():
    rows = infillnet.predict(FILES / "named-total.csv", "pushover")
    assert rows.name.tolist() == ["North", "Total"]
    assert rows.capacity_kn.tolist() == pytest.approx([1639, 1639], rel=0.01)


@pytest.mark.parametrize("name", ["Total", "SUM", "Total station", "mean", "max", "#7", "# 7", "N", "bays"])
@pytest.mark.parametrize("position", range(3))
def test_no_name_costs_a_complete_frame_its_row(name, position):
    frames = FRAMES.drop(columns="masonry").assign(infill_thickness_mm=120, masonry_fk_mpa=3)
    frames = frames.assign(masonry_fvk_mpa=0.2, masonry_ftk_mpa=0.2)
    frames.loc[position, "id"] = name
    frames.to_csv("frames.csv", index=False)
    assert infillnet.analyze("frames.csv").id.tolist() == frames.id.tolist()


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize(
    "footer",
    [
        ["Total", 6, 6],
        ["Grand total:", 6, 6, 9000, 6000, 8, None, None, 40],
        ["Average", 3, 3, 4500, 3000, 4, "-", "-", 20],
    ],
)
def test_a_row_that_sums_up_frames_is_left_out(ending, footer):
    rows = analysed([["name", *HEADER], ["a", *ROW], ["b", *ROW], footer], ending)
    assert rows.name.tolist() == ["a", "b"] and "row 4 is a row of totals and was left out" in rows.attrs["notes"]


@pytest.mark.parametrize(
    "footer",
    [
        "Total,18,75,130",
        "Total,,,130",
        "Total,6,25,130",
        "Total of all runs,18,75,130",
        "Σύνολο,18,75,130",
        ",18,75,130",
        "Σ,18,75,130",
        "Mean,6,25,43.3\nStd,2,18.03,41.6\nMin,4,10,10\nMax,8,45,90\nCount,3,3,3",
    ],
)
def test_a_summary_of_a_users_results_is_not_data(footer):
    table = table_of(RESULTS + footer)
    assert table.columns["run"].tolist() == ["a", "b", "c"] and not table.faults


def test_subtotals_and_totals_at_the_top_are_not_data():
    header, *rows = RESULTS.splitlines()
    lines = [header, "Total,27,105,165", *rows, "Steel total,18,75,130", "d,4,10,10", "e,5,20,25", "Subtotal,9,30,35"]
    assert table_of("\n".join(lines)).columns["run"].tolist() == list("abcde")


@pytest.mark.parametrize("last", ["Total,7,40,70", "max,9,50,112", "mean,5,30,37.5", "Total collapse,10,100,250"])
def test_a_result_that_is_only_named_like_a_summary_is_data(last):
    table = table_of(RESULTS + last)
    assert len(table) == 4 and not table.faults


def test_a_series_that_doubles_does_not_end_in_a_sum():
    assert len(table_of("span,load\n" + "".join(f"{2**n},{2**n / 10}\n" for n in range(12)))) == 12


@pytest.mark.parametrize(("last", "fault"), [("Total,24,95,160", "may sum up"), ("#d,5,10,999", "starts with #")])
def test_a_row_that_may_be_no_result_is_a_bad_row(last, fault):
    assert fault in table_of(RESULTS + last).faults[5]


@pytest.mark.parametrize("label", ["Total", ""])
def test_the_sum_of_a_table_that_is_read_in_parts_is_never_learned(label, monkeypatch):
    monkeypatch.setattr(grid, "CELLS_PER_TABLE", 1)
    table = table_of(RESULTS + "d,5,8,10\n" * 300 + f"{label},1518,2475,3130")
    assert set(table.row_numbers) - set(table.faults) == set(range(2, 305))


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, lambda table, name: table.to_json(name, orient="records")])
def test_totals_are_left_out_of_parquet_and_json_too(write):
    write(pd.DataFrame({"run": [*"abc", "Total"], "span": [4, 6, 8, 18], "load": [1, 2, 4, 7]}), "table")
    assert read_table("table", OWN).columns["run"].tolist() == ["a", "b", "c"]


@given(st.integers(0, 10**6), st.integers(3, 40), st.sampled_from(["Total", "Sum", ""]))
def test_random_results_lose_their_sum_and_nothing_else(seed, count, label):
    numbers = np.random.default_rng(seed).lognormal(2, 1, (count, 3)).round(2)
    table = pd.DataFrame(numbers, columns=["span", "load", "moment"])
    text = table.to_csv(index_label="run")
    assert len(table_of(text)) == count
    assert len(table_of(f"{text}{label},{','.join(map(str, table.sum().round(2)))}")) == count


def test_a_stock_keeps_every_building():
    header = "name,based_on\n"
    table = table_of(f"{header}N,a.toml\nSouth,b.toml\nBlock C\n{header}Total,c.toml\n", KNOWN_COLUMNS)
    assert table.columns["name"].tolist() == ["N", "South", "Total"]
    table = table_of("name,based_on,flats\nNorth,a.toml,4\nSouth,b.toml,8\nTotal,,12\n", KNOWN_COLUMNS)
    assert table.columns["name"].tolist() == ["North", "South"]


def test_results_with_units_above_a_repeated_header_are_no_titles():
    assert len(table_of("span,load,moment\n4 m,10 kN,10 kNm\n" * 3)) == 3


def test_a_comment_that_looks_like_a_row_gets_a_note():
    table = table_of("span load moment\n4 10 10\n#6 20 30\n# checked by AB\n8 45 90\n")
    assert len(table) == 2 and table.notes == ("row 3 was left out as a comment",)


@pytest.mark.parametrize(
    ("above", "message"),
    [
        (["opening_ratio", 0.3], "gives 'opening_ratio' as '0.3'; make opening_ratio a column"),
        (["Block B", None, "Open ground storey: yes"], "make open_ground_storey a column"),
        (["Openings = 30 %"], "make opening_ratio a column"),
        (ROW, "looks like a row of the table"),
    ],
)
def test_an_input_above_the_header_is_refused(above, message):
    with pytest.raises(InputError, match=f"row 1, above the header, .*{message}"):
        analysed([above, HEADER, ROW])


@pytest.mark.parametrize("above", [["Date", "2024-05-01"], ["Storeys: 3"], ["Cover: see drawing 4"], list(range(1, 9))])
def test_a_title_block_is_no_input(above):
    assert len(analysed([above, HEADER, ROW])) == 1


@pytest.mark.parametrize(
    ("beside", "in_the_row", "key"),
    [
        ({"defaults": {"opening_ratio": 0.3}}, {}, r"defaults\.opening_ratio"),
        ({"openings": 0.3}, {}, "openings"),
        ({}, {"details": {"opening_ratio": 0.3}}, r"details\.opening_ratio"),
    ],
)
def test_an_input_in_the_wrong_place_of_a_json_file_is_refused(beside, in_the_row, key):
    Path("frames.json").write_text(json.dumps({"frames": [CLEAN.to_dict("records")[0] | in_the_row], **beside}))
    with pytest.raises(InputError, match=f"the key {key} is '0.3', and would be ignored there"):
        infillnet.predict("frames.json", "pushover")


def side_by_side(left, right):
    """Two lists of rows with an empty column between them."""
    height = max(len(left), len(right))
    padded = [[*rows, *[[None] * len(rows[0])] * (height - len(rows))] for rows in (left, right)]
    return [[*first, None, *second] for first, second in zip(*padded, strict=True)]


LOOKUP = [["wall type", "infill_thickness_mm"], ["partition", 80], ["party wall", 380]]
OTHER_TABLES = {
    "as long": side_by_side([HEADER, ROW, ROW], LOOKUP),
    "shorter": side_by_side([HEADER, *[ROW] * 30], LOOKUP),
    "longer": side_by_side([HEADER, ROW], LOOKUP),
    "on the left": side_by_side(LOOKUP, [HEADER, ROW, ROW]),
    "numbered": side_by_side([HEADER, ROW, ROW], [["type", "infill_thickness_mm"], [1, 80], [2, 380]]),
    "without names": side_by_side([HEADER, ROW, ROW], [["infill_thickness_mm", "masonry_fk_mpa"], [80, 2]]),
    "by a known column": side_by_side([HEADER, ROW], [["concrete", "concrete_e_mpa"], ["C50/60", 37000]]),
    "more frames": side_by_side([HEADER, ROW], [HEADER, [2, *ROW[1:]]]),
}


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("kind", OTHER_TABLES)
def test_a_table_beside_the_table_is_refused(kind, ending):
    with pytest.raises(InputError, match="two tables side by side"):
        analysed(OTHER_TABLES[kind], ending)


def test_the_lookup_table_is_named():
    with pytest.raises(InputError, match="sets 'wall type', 'infill_thickness_mm' apart"):
        infillnet.predict(FILES / "lookup-beside.csv", "pushover")


def test_results_in_another_order_beside_their_inputs_are_refused():
    with pytest.raises(InputError, match="both sides have a column 'run', with other values"):
        table_of("run,span,load,,run,moment\n1,4,10,,2,30\n2,6,20,,1,10\n")
    assert len(table_of("run,span,load,,run,moment\n1,4,10,,1,10\n2,6,20,,2,30\n")) == 2


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize(
    "right",
    [
        [["remark"], ["checked"]],
        [["checked by", "date"], ["AB", "May"], ["CD", "June"]],
        [["cover_mm"], [30]],
        [[None], ["see"]],
    ],
)
def test_remarks_and_optional_columns_may_follow_an_empty_column(right, ending):
    rows = infillnet.predict(saved(ending, frames=side_by_side([HEADER, ROW, ROW], right)))
    assert rows.capacity_kn.tolist() == capacities(pd.concat([CLEAN] * 2))


@given(st.sets(st.integers(1, FRAMES.shape[1] - 1), min_size=1, max_size=4))
def test_empty_columns_may_stand_anywhere_within_a_table(gaps):
    rows = [list(FRAMES), *FRAMES.to_numpy().tolist()]
    spaced = [[part for at, cell in enumerate(row) for part in [None] * (at in gaps) + [cell]] for row in rows]
    assert infillnet.predict(saved("csv", frames=spaced)).capacity_kn.tolist() == capacities(FRAMES)
