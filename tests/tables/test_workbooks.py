"""What a person sees in a workbook is what is read, in each of the three formats."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import opendocument, table, text

import infillnet
from infillnet import InputError
from tests.helpers import FAULTS, PUSHED_EXAMPLE, capacities

FRAMES = pd.read_csv(FAULTS / "frames/frames.csv")
HEADER, ROW = list(PUSHED_EXAMPLE), list(PUSHED_EXAMPLE.values())
PERCENT, CENTIMETRES = "0%", '0" cm"'


def write_xlsx(path, rows, formats, merges, hidden_row):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for (row, column), number_format in formats.items():
        book.active.cell(row + 1, column + 1).number_format = number_format
    for top, left, bottom, right in merges:
        book.active.merge_cells(start_row=top + 1, start_column=left + 1, end_row=bottom + 1, end_column=right + 1)
    if hidden_row:
        book.active.row_dimensions[hidden_row + 1].hidden = True
    book.save(path)


def write_xls(path, rows, formats, merges, hidden_row):
    book = xlwt.Workbook()
    sheet = book.add_sheet("frames", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str=formats.get((row, column), "General")))
    if hidden_row:
        sheet.row(hidden_row).hidden = True
    book.save(path)


def ods_cell(value, number_format, **spans):
    if value is None:
        return table.TableCell()
    kind = "string" if isinstance(value, str) else "percentage" if number_format == PERCENT else "float"
    cell = table.TableCell(valuetype=kind, **({} if kind == "string" else {"value": value}), **spans)
    cell.addElement(text.P(text=f"{value} cm" if number_format == CENTIMETRES else str(value)))
    return cell


def write_ods(path, rows, formats, merges, hidden_row):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="frames")
    spans = {
        (t, left): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - left + 1} for t, left, b, r in merges
    }
    for row, cells in enumerate(rows):
        line = table.TableRow(visibility="collapse" if row and row == hidden_row else "visible")
        for column, cell in enumerate(cells):
            line.addElement(ods_cell(cell, formats.get((row, column)), **spans.get((row, column), {})))
        line.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(line)
    sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
    rest.addElement(table.TableCell(numbercolumnsrepeated=16_384))
    book.spreadsheet.addElement(sheet)
    book.save(path)


@pytest.fixture(params=[write_xlsx, write_xls, write_ods])
def predicted(request):
    def predict(rows, formats=None, merges=(), hidden_row=0, **options):
        request.param("book", rows, formats or {}, merges, hidden_row)
        return infillnet.predict("book", "pushover", **options)

    return predict


def expected(*changes):
    return capacities([PUSHED_EXAMPLE | change for change in changes], "pushover")


@pytest.mark.parametrize("header", ["opening_ratio", "Opening ratio [%]"])
def test_a_percentage_is_what_it_shows_under_any_header(predicted, header):
    rows = predicted([[*HEADER, header, "drift [%]"], [*ROW, 0.2, 0.015]], {(1, 7): PERCENT, (1, 8): PERCENT})
    assert rows.capacity_kn.tolist() == expected({"opening_ratio": 0.2})
    assert rows[header][0] == (20 if "%" in header else 0.2) and rows["drift [%]"][0] == 1.5


def test_a_unit_in_a_cells_format_counts(predicted):
    rows = predicted([[*HEADER, "beam_depth_mm"], [*ROW, 60], [*ROW, 600]], {(1, 7): CENTIMETRES})
    assert rows.capacity_kn.tolist() == expected({"beam_depth_mm": 600}, {"beam_depth_mm": 600})


def test_a_merged_value_holds_for_each_of_its_cells(predicted):
    header = [*HEADER, "column_depth_mm", "column_width_mm"]
    rows = predicted([header, [*ROW, 400, None], [3, *ROW[1:], None, None]], merges=[(1, 7, 3, 8)])
    square = {"column_depth_mm": 400, "column_width_mm": 400}
    assert rows.capacity_kn.tolist() == expected(square, square | {"bays": 3})


def test_a_group_above_the_header_completes_it(predicted):
    rows = [["Block B"], [*HEADER, "Column"], [*[None] * 7, "depth [cm]", "width [cm]"], [*ROW, 45, 30]]
    merges = [(0, 0, 0, 8), (1, 7, 1, 8), *((1, column, 2, column) for column in range(7))]
    assert predicted(rows, merges=merges).capacity_kn.tolist() == expected(
        {"column_depth_mm": 450, "column_width_mm": 300}
    )


def test_a_hidden_row_is_read_with_a_note(predicted):
    rows = predicted([HEADER, ROW, [3, *ROW[1:]]], hidden_row=2)
    assert rows.capacity_kn.tolist() == expected({}, {"bays": 3})
    assert "row 3 is hidden in the sheet, and was read like the others" in rows.attrs["notes"]


def test_a_second_table_is_read_by_its_own_header(predicted):
    second = {"storeys": 3, "bays": 1, "opening_ratio": 0.3} | dict(list(PUSHED_EXAMPLE.items())[:1:-1])
    rows = predicted([HEADER, ROW, [], ["Block C"], list(second), list(second.values())], keep_going=True)
    assert rows.capacity_kn.tolist() == expected({}, second) and rows.storeys.tolist() == [2, 3]
    assert {"row 4 was left out as a title", "row 5 was read as the header of another table"} < set(rows.attrs["notes"])


def test_a_remark_beside_the_table_is_no_fault(predicted):
    assert predicted([HEADER, [*ROW, None, "checked"]]).unnamed_9.tolist() == ["checked"]


@pytest.mark.parametrize(
    ("file", "changes"),
    [
        ("pct-cell-pct-header.xlsx", {"opening_ratio": [0.2, 0.3, 0.25]}),
        ("merged-header.xlsx", {"open_ground_storey": True}),
        ("merged-data.xlsx", {"open_ground_storey": True}),
        ("merged-vertical.xlsx", {}),
    ],
)
def test_a_workbook_gives_the_results_of_its_frames_in_a_clean_table(file, changes):
    rows = infillnet.predict(FAULTS / "frames" / file, "pushover")
    assert rows.capacity_kn.tolist() == capacities(FRAMES.assign(**changes), "pushover")


def test_an_error_in_a_formula_is_a_bad_cell():
    write_xlsx(Path("book.xlsx"), [[*HEADER, "cover_mm"], [*ROW, "#DIV/0!"]], {}, (), 0)
    with pytest.raises(InputError, match="row 2: cover_mm is '#DIV/0!'"):
        infillnet.analyze("book.xlsx")
