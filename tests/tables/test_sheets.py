"""The right sheet is read, and each of its cells as the spreadsheet shows it."""

import json

import pandas as pd
import pytest
import xlsxwriter
import xlwt

import infillnet
from infillnet import InputError
from infillnet.structure.columns import FRAME_COLUMNS, own_column
from infillnet.tables.readers.files import read_table
from tests.helpers import FAULTS, capacities
from tests.helpers import infillnet as command
from tests.tables.sheet_files import CLEAN, FORMATS, HEADER, ROW, WORKBOOKS, ods_of, ods_row, saved, xlsx_with

FILES = FAULTS / "frames"
FINAL = [HEADER, [2, *ROW[1:]]]
BESIDE_THE_TABLE = {
    "notes": [["Survey of 2024"], ["bays", "as counted on site"], ["storeys", "without the basement"]],
    "legend": [HEADER, ["count", "count", "centre to centre"]],
    "template": [HEADER],
    "prices": [["masonry", "price"], ["porotherm-25-38", 41.5]],
    "empty": [],
}


@pytest.mark.parametrize("ending", WORKBOOKS)
@pytest.mark.parametrize("other", [[HEADER, ROW], [[*HEADER, "cover_mm"], [*ROW, 40]], [HEADER[:3], ROW[:3]]])
def test_two_sheets_that_could_be_the_table_are_listed_until_one_is_named(ending, other):
    file = saved(ending, notes=BESIDE_THE_TABLE["notes"], draft=other, final=FINAL)
    with pytest.raises(InputError, match="could be the table: 'draft', 'final'; choose one with `sheet_name`"):
        infillnet.analyze(file)
    assert infillnet.analyze(file, sheet_name="Final ").bays.tolist() == [2]
    assert infillnet.predict(file, sheet_name="final").bays.tolist() == [2]


@pytest.mark.parametrize("ending", WORKBOOKS)
def test_other_sheets_need_no_choice(ending):
    assert infillnet.analyze(saved(ending, **BESIDE_THE_TABLE, final=FINAL)).bays.tolist() == [2]


def test_two_sheets_of_a_users_own_results():
    with pytest.raises(InputError, match="'first try', 'final'"):
        read_table(FAULTS / "tables/second-sheet/t.xlsx", tuple(map(own_column, ("span_m", "load_kn", "moment_knm"))))


@pytest.mark.parametrize("name", ["predict", "analyze", "struts", "sensitivity", "validate"])
def test_every_command_asks_for_the_sheet_and_takes_it(name):
    file = saved("xlsx", draft=[HEADER, ROW], final=FINAL)
    assert command(name, file, expect=2).stderr.endswith("choose one with --sheet-name\n")
    told = command(name, file, "--sheet-name", "finel", expect=2).stderr
    assert "no sheet 'finel' (did you mean 'final'?); its sheets are 'draft', 'final'" in told


def test_the_name_of_a_sheet_on_the_command_line_and_where_there_is_none():
    file = saved("ods", draft=[HEADER, ROW], final=FINAL)
    assert json.loads(command("analyze", file, "--sheet-name", "final", "--format", "json").stdout)[0]["bays"] == 2
    assert "is no workbook" in command("analyze", FILES / "clean.csv", "--sheet-name", "final").stderr
    with pytest.raises(InputError, match="not its position"):
        infillnet.analyze(file, sheet_name=1)


def test_a_header_with_excels_line_break_is_read():
    assert infillnet.predict(FILES / "line-break.xlsx", "pushover").capacity_kn[0] == pytest.approx(822, rel=0.01)


def test_excels_escapes_are_signs_and_our_own_results_come_back_as_they_were():
    texts = {"a_x000D_\nb": "a\r\nb", "C20_x002F_25": "C20/25", "_xD83D__xDE00_": "😀", "u_x1000_mm": "u_x1000_mm"}
    file = saved("xlsx", frames=[["name", "n"], *([text, 1] for text in texts)])
    assert read_table(file, ()).columns["name"].tolist() == list(texts.values())
    names = ["a\rb", "_x000D_", "a\tb"]
    pd.concat([CLEAN] * 3).assign(name=names).to_json("frames.json", orient="records")
    command("analyze", "frames.json", "-o", "results.xlsx")
    assert read_table("results.xlsx", FRAME_COLUMNS).columns["name"].tolist() == names


@pytest.mark.parametrize("ending", FORMATS)
def test_headers_may_be_wrapped(ending):
    header = [name.replace("_", "\n") for name in HEADER]
    rows = infillnet.predict(saved(ending, frames=[[*header, "Opening\nratio\n[%]"], [*ROW, 30]]), "pushover")
    assert rows.capacity_kn.tolist() == capacities(CLEAN.assign(opening_ratio=0.3), "pushover")


def test_wrapped_headers_do_not_hide_the_separator():
    table = pd.DataFrame({"clear\r\nspan": [1.5, 2.5], "point\r\nload": [10.5, 20.5]})
    table.to_csv("table.csv", sep=";", decimal=",", index=False)
    assert list(read_table("table.csv", (own_column("clear span"), own_column("point load"))).columns) == list(table)


def test_a_formula_that_gives_nothing_is_an_empty_cell():
    clean = capacities(CLEAN, "pushover")
    assert infillnet.predict(FILES / "empty-formula.ods", "pushover").capacity_kn.tolist() == clean
    cell = '<c r="I2" t="str"><f>""</f><v></v></c>'
    file = xlsx_with("</row></sheetData>", f"{cell}</row></sheetData>", [[*HEADER, "opening_ratio"], ROW])
    assert infillnet.predict(file, "pushover").capacity_kn.tolist() == clean


@pytest.mark.parametrize("shown", ["#DIV/0!", "#N/A", "#WERT!", "Err:502", "Fehler:522"])
def test_an_error_in_an_ods_cell_is_refused(shown):
    cell = f'<table:table-cell office:value-type="float" office:value="0"><text:p>{shown}</text:p></table:table-cell>'
    with pytest.raises(InputError, match=f"row 2: opening_ratio is '{shown}'"):
        infillnet.predict(ods_of(frames=ods_row([*HEADER, "opening_ratio"]) + ods_row(ROW, cell)), "pushover")


def test_an_error_is_refused_in_every_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("frames")
    for column, (name, cell) in enumerate(zip(HEADER, ROW, strict=True)):
        sheet.write(0, column, name)
        sheet.write(1, column, cell)
    sheet.write(0, len(HEADER), "opening_ratio")
    sheet.row(1).set_cell_error(len(HEADER), "#DIV/0!")
    book.save("error.xls")
    xlsx = saved("xlsx", frames=[[*HEADER, "opening_ratio"], [*ROW, "#DIV/0!"]])
    for file in (FILES / "error-cell.ods", "error.xls", xlsx):
        with pytest.raises(InputError, match="row 2: opening_ratio is '#DIV/0!'"):
            infillnet.predict(file, "pushover")


def test_a_formula_that_was_never_calculated_is_neither_empty_nor_zero():
    with xlsxwriter.Workbook("script.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*HEADER, "opening_ratio"])
        sheet.write_row(1, 0, [*ROW, "=3/10"])
    ods = ods_of(
        frames=ods_row([*HEADER, "opening_ratio"]) + ods_row(ROW, '<table:table-cell table:formula="of:=3/10"/>')
    )
    for file in ("script.xlsx", ods):
        with pytest.raises(InputError, match="row 2: opening_ratio is '=3/10', a formula without a saved value"):
            infillnet.predict(file, "pushover")


def test_tabs_spaces_and_line_breaks_stay_in_a_cell():
    text = "a\tb   c\nd\ne"
    xml = '<text:p>a<text:tab/>b <text:s text:c="2"/>c<text:line-break/>d</text:p><text:p>e</text:p>'
    cell = f'<table:table-cell office:value-type="string">{xml}</table:table-cell>'
    files = [saved(ending, frames=[["n", "name"], [1, text]]) for ending in ("xlsx", "xls")]
    for file in [*files, ods_of(frames=ods_row(["n", "name"]) + ods_row([1], cell))]:
        assert read_table(file, ()).columns["name"].tolist() == [text]
