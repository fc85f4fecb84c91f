"""What a column of a user's table holds. A column of numbers never becomes categories unasked."""

from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.config.config import load_config
from infillnet.datasets.sources.own_table import read_own_table
from infillnet.datasets.sources.own_targets import named_targets
from infillnet.datasets.sources.table_settings import TableSettings
from infillnet.structure.own_masonry import SHIPPED_MASONRY
from tests.helpers import FAULTS, INFILLED, WORKED_EXAMPLE
from tests.helpers import infillnet as command
from tests.runs.own_analyses import PROCESS, beam_results, generate, table_config

TABLES = FAULTS / "tables"
NUMBERS = [f"{2 + 0.37 * step:.2f}" for step in range(12)]


def read_file(path, inputs, targets=("y",), **keys):
    settings = TableSettings(path=path, inputs=inputs, targets=list(targets), **keys)
    return read_own_table(settings, named_targets(targets, {}), Path(path), SHIPPED_MASONRY, role_column=None)


def read(cells, header="x", **keys):
    pd.DataFrame({header: cells, "y": 1 + np.arange(len(cells))}).to_csv("t.csv", index=False)
    return read_file("t.csv", [header.split(" [")[0]], **keys)


def write_workbook(rows, formats=()):
    book = openpyxl.Workbook()
    for row in [("x", "y"), *rows]:
        book.active.append(row)
    for row, number_format in enumerate(formats, 2):
        book.active.cell(row, 1).number_format = number_format
    book.save("t.xlsx")


@pytest.mark.parametrize(
    ("header", "cells", "numbers", "unit"),
    [
        ("x", ["2.81 m", "3m", "1e1 m"], [2.81, 3, 10], "m"),
        ("x", ["2.5 m", "3 m", "350 cm", "10 ft", "0"], [2.5, 3, 3.5, 3.048, 0], "m"),
        ("x", ["2,5 kN", "-3,25 kN", "1 200 kN"], [2.5, -3.25, 1200], "kN"),
        ("x", ["12 %", "7.5%"], [12, 7.5], "%"),
        ("x", ["25 N/mm²", "30 N/mm²", "0.04 GPa"], [25, 30, 40], "N/mm2"),
        ("x", ["50 rpm", "60rpm", "7.5 RPM"], [50, 60, 7.5], "rpm"),
        ("x", ["20 °C", "35°C"], [20, 35], "°C"),
        ("x", ["2.5A", "20A"], [2.5, 20], "A"),
        ("x", [f"{amperes}A" for amperes in range(20)], range(20), "A"),
        ("x [m]", ["2.5", "350 cm"], [2.5, 3.5], "m"),
        ("span_m", ["250 cm", "350 cm", "4"], [2.5, 3.5, 4], "m"),
        ("x [mm2]", ["8d16", "400"], [1608.5, 400], "mm2"),
    ],
)
def test_cells_with_units_are_numbers(header, cells, numbers, unit):
    table = read(cells, header)
    (name,) = table.schema.inputs
    assert table.rows[name] == pytest.approx(list(numbers), rel=1e-5)
    assert table.schema.units == {name: unit} and not table.schema.choices


@given(st.lists(st.tuples(st.integers(1, 9999), st.sampled_from(["mm", "cm", "m", "in"])), min_size=1, max_size=8))
def test_mixed_units_give_the_same_lengths(lengths):
    in_mm = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}
    table = read([f"{number} {unit}" for number, unit in lengths])
    expected_mm = [number * in_mm[unit] for number, unit in lengths]
    assert table.rows["x"] * in_mm[table.schema.units["x"]] == pytest.approx(expected_mm)


def test_a_unit_in_a_cells_format_counts_too():
    write_workbook([(2.5, 1), (3, 2), (350, 3)], ['0.0 "m"', '0.0 "m"', '0 "cm"'])
    table = read_file("t.xlsx", ["x"])
    assert table.rows["x"].tolist() == [2.5, 3, 3.5] and table.schema.units == {"x": "m"}


@pytest.mark.parametrize(
    "cells",
    [
        ["C20/25", "C30/37"],
        ["20/25", "30/37"],
        ["2A", "2B", "3A"],
        ["2A", "3A"],
        ["1N", "1S", "1E", "1W"],
        ["1st", "2nd", "3rd", "4th"],
        ["2D", "3D"],
        ["S235", "S355"],
        ["30x50", "30x60"],
        ["<1950", "1950-1980", ">1980"],
        ["0", "1-2", "3+"],
        ["1", "2", "2A", "2B", "2C"],
        ["2 storey frame", "3 storey wall"],
        ["none", "door", "n/a"],
        ["True", "False"],
    ],
)
def test_real_categories_stay_so(cells):
    assert read(cells * 3).schema.choices == {"x": tuple(sorted(cells))}


@pytest.mark.parametrize("odd", ["3.o5", "n/a", "<0.1", "12 %", "ca. 3", "3-4", "2020-01-31", "8d16", "350 cm", "?"])
@pytest.mark.parametrize("repeats", [1, 30])
def test_odd_cells_among_numbers_are_refused_by_their_row(odd, repeats):
    with pytest.raises(InputError, match=r"t\.csv.*row \d+|rows have problems"):
        read(NUMBERS + [odd] * repeats)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["2 m", "3 m", "4 kN"], "'2 m' in row 2 and '4 kN' in row 4, whose units cannot be converted"),
        (["50 rpm", "3 rps"], "whose units cannot be converted"),
        (["2 m", "3 m", "4"], r"row 4: x is '4', but most of its cells have a unit.*'x \[m\]'"),
        (["2", "3", "400 cm"], "row 4: x is '400 cm', but most of its cells have no unit"),
        (["2020-01-31", "2021-03-01"], "'2020-01-31' in row 2, which is not a number; write a date"),
        (["31.01.2020", "1/3/2021"], "write a date"),
        (["8d16", "4Ø20 + 4Ø12"], r"under the header 'x \[mm2\]'"),
        (["d8/150", "6@200"], r"'x \[mm2/m\]'"),
        (["ca. 3", "~4", "5 ± 1"], "'ca. 3' in row 2, which is not a number"),
        ([f"L={number}" for number in NUMBERS], "12 different texts in 12 rows"),
        (["1", "2", "3", "2A"], r"categories = \[\"x\"\]"),
    ],
)
def test_what_could_be_misread_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        read(cells)


def test_dates_of_a_workbook_are_refused():
    write_workbook([(date(2020, 1, day), day) for day in (1, 2, 3)])
    with pytest.raises(InputError, match="write a date"):
        read_file("t.xlsx", ["x"])


@pytest.mark.parametrize("cells", [["1", "2", "2A", "3"], ["1", "2", "3"], ["4d20", "8d16"], ["1 solid", "2 hollow"]])
def test_the_config_may_declare_categories(cells):
    table = read(cells, categories=["x"])
    assert table.schema.choices == {"x": tuple(cells)} and table.rows["x"].tolist() == cells


def test_spellings_of_one_category_or_group_are_joined():
    columns = {"x": ["c 20/25", "C20/25 ", "C30/37"], "y": [1, 2, 3], "study": ["smith  2010", "Smith 2010", "Li"]}
    pd.DataFrame(columns).to_csv("t.csv", index=False)
    rows = read_file("t.csv", ["x"], group="study").rows
    assert rows["x"].tolist() == ["C20/25", "C20/25", "C30/37"]
    assert rows["study"].tolist() == ["Smith 2010", "Smith 2010", "Li"]


def test_a_stop_after_a_word_makes_no_other_category():
    pd.DataFrame({"x": ["pinned", "fixed.", "pinned."], "y": [1, 2, 3]}).to_csv("t.csv", index=False)
    assert read_file("t.csv", ["x"]).rows["x"].tolist() == ["pinned", "fixed.", "pinned"]


def test_a_target_may_have_units_in_its_cells():
    Path("t.csv").write_text("x,y\n1,2.5 kN\n2,3 kN\n3,3500 N\n")
    table = read_file("t.csv", ["x"])
    assert table.rows["y"].tolist() == [2.5, 3, 3.5] and table.schema.units == {"y": "kN"}


@pytest.mark.slow
def test_a_model_of_cells_with_units_converts_what_it_is_asked_and_scored_on():
    folder = TABLES / "cells-with-units"
    model = infillnet.run(folder / "t.toml", overrides=PROCESS).model
    for asked in (folder / "row.csv", {"span": "500 cm", "load_kn": 40}, {"span [mm]": 5000, "load_kn": 40}):
        assert infillnet.predict(asked, model).moment_knm[0] == pytest.approx(5 * 40 / 4, rel=0.002)

    table = beam_results(20)
    table.assign(span=[f"{100 * span:.1f} cm" for span in table.pop("span_m")]).to_csv("own.csv", index=False)
    generate(table_config(inputs=["span", "load_kn"]))
    assert " 1.000000 " in command("evaluate", "--model", model, "--data", "runs/custom").stdout


def test_a_sheet_must_be_chosen():
    config = TABLES / "second-sheet/t.toml"
    assert "'first try', 'final'; name one as table.sheet" in command("generate", config, expect=2).stderr
    final = pd.read_excel(config.with_suffix(".xlsx"), "final", engine="openpyxl")
    rows, _ = generate(table_config(path=str(config.with_suffix(".xlsx")), sheet="final"))
    assert rows.moment_knm.tolist() == final.moment_knm.tolist()
    command("generate", config, "--sheet-name", "final", "--csv", "rows.csv")
    assert pd.read_csv("rows.csv").moment_knm.tolist() == final.moment_knm.tolist()
    assert "thesis has none" in command("run", "thesis", "--sheet-name", "final", expect=2).stderr


def test_evaluate_takes_a_sheet_and_counts_the_rows_without_a_result():
    frames = pd.DataFrame([WORKED_EXAMPLE | {"aspect": 1.7}] * 3)
    true = infillnet.analyze(frames)[[*WORKED_EXAMPLE, "capacity_kn", "displacement_mm"]]
    with pd.ExcelWriter("t.xlsx") as book:
        true.to_excel(book, sheet_name="old", index=False)
        true.assign(capacity_kn=true.capacity_kn * [1, 1, np.nan]).to_excel(book, sheet_name="new", index=False)
    arguments = ("evaluate", "--model", "strut", "--data", "t.xlsx")
    assert "--sheet-name" in command(*arguments, expect=2).stderr
    assert "1 rows were left out because they have no result" in command(*arguments, "--sheet-name", "new").stderr


@pytest.mark.parametrize("target", ["peak load", "wall thickness needed", "Opening ratio", "column_load"])
def test_a_target_or_a_group_is_never_taken_for_an_input_of_a_frame(target):
    frames = pd.DataFrame([INFILLED] * 2).assign(**{target: [0.3, 0.4], "pilotis": ["yes", "no"]})
    frames.to_csv("t.csv", index=False)
    table = read_file("t.csv", "frame", [target], group="pilotis")
    assert table.rows[target].tolist() == [0.3, 0.4]
    assert not table.rows["<frames>"].largest["opening_ratio"].any()


def test_a_strength_that_only_some_walls_have_is_not_dropped():
    pd.DataFrame([INFILLED | {"y": 1, "masonry_fvk_mpa": 0.2}, INFILLED | {"y": 2}]).to_csv("t.csv", index=False)
    with pytest.raises(InputError, match="masonry_fvk_mpa is empty in row 3"):
        read_file("t.csv", "frame")


def test_categories_must_be_inputs():
    with pytest.raises(InputError, match="a column in categories is 'span'"):
        load_config(table_config(categories=["span"]))
