"""A file as people really save it gives what the clean one gives, or a message that names the cell."""

import json
import math
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.structure.columns import FRAME_COLUMNS, own_column
from infillnet.tables.column import Column
from infillnet.tables.parse import parse
from infillnet.tables.readers import grid
from infillnet.tables.readers.files import read_table, read_tables
from infillnet.tables.table import from_records
from tests.helpers import REFERENCE, WORKED_EXAMPLE

FRAMES = pd.read_csv(REFERENCE / "off_grid_frames.csv").head(4)
CLEAN = FRAMES.to_csv(index=False)
HEADER, *LINES = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SHORT = "bays,storeys,section,concrete,masonry,storey_height_mm,bay_length_mm\n2,2,3,C30/37,porotherm-25-38,3000,{}\n"


def analysed(content, name="frames.csv", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return infillnet.analyze(name, **options)


def assert_reference_capacities(results):
    assert results.capacity_kn.tolist() == pytest.approx(FRAMES.strut_capacity_kn.tolist(), rel=1e-5)


VARIANTS = {
    "semicolons and decimal commas": GERMAN,
    "tabs": CLEAN.replace(",", "\t"),
    "quoted decimal commas": FRAMES.to_csv(index=False, decimal=","),
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252 with a title": ("Gebäude Süd\n\n" + GERMAN).encode("cp1252"),
    "separator line": "sep=;\n" + GERMAN,
    "title in brackets": "[draft] frames, 2024\n" + CLEAN,
    "empty rows and comments": f"\n{HEADER}\n\n" + "\n,,,\n# checked\n".join(LINES) + "\n\n",
    "stray spaces": CLEAN.replace(",", " , "),
    "upper case": HEADER.upper() + "\n" + "\n".join(LINES),
    "words for headers": HEADER.replace("_", " ").title() + "\n" + "\n".join(LINES),
    "reversed columns": FRAMES.iloc[:, ::-1].to_csv(index=False),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "two files joined": "\n".join([HEADER, *LINES[:2], HEADER, *LINES[2:]]),
    "a row of totals": FRAMES.to_csv() + "Total," + ",".join(["9"] * FRAMES.shape[1]),
    "empty optional cells": FRAMES.assign(opening_ratio=None, open_ground_storey="-").to_csv(index=False),
    "JSON rows": FRAMES.to_json(orient="records"),
    "JSON columns": FRAMES.to_json(),
    "JSON under a key": json.dumps({"frames": FRAMES.to_dict("records")}, indent=2),
    "JSON Lines": FRAMES.to_json(orient="records", lines=True),
    "Parquet": FRAMES.to_parquet(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant_gives_the_reference_result(name):
    assert_reference_capacities(analysed(VARIANTS[name]))


@pytest.mark.parametrize(
    ("column", "header", "factor"),
    [
        ("bay_length_mm", "bay_length_m", 1000),
        ("bay_length_mm", "Bay length [m]", 1000),
        ("storey_height_mm", "Story height (in)", 25.4),
        ("column_steel_mm2", "column_steel_cm2", 100),
        ("stirrups_mm2_per_m", "Stirrups [cm²/m]", 100),
        ("concrete_fck_mpa", "concrete fck [kN/cm2]", 10),
        ("steel_fyk_mpa", "steel_fyk_psi", 0.00689475729),
        ("concrete_e_mpa", "concrete_e_gpa", 1000),
        ("column_face_steel_share", "column face steel share (%)", 0.01),
    ],
)
def test_units_in_a_header_are_converted(column, header, factor):
    frames = FRAMES.assign(**{header: FRAMES[column] / factor}).drop(columns=column)
    results = analysed(frames.to_csv(index=False))
    read = parse(read_table("frames.csv", FRAME_COLUMNS), FRAME_COLUMNS).values[column]
    assert read.tolist() == pytest.approx(FRAMES[column].tolist(), rel=1e-9)
    assert results[header].tolist() == pytest.approx(frames[header].tolist())


def test_a_workbook_with_a_cover_sheet_a_title_and_a_units_row():
    book = openpyxl.Workbook()
    book.active.append(["Project notes"])
    sheet = book.create_sheet("frames")
    frames = FRAMES.assign(bay_length_mm=FRAMES.bay_length_mm / 1000).rename(columns={"bay_length_mm": "Bay length"})
    units = ["m" if name == "Bay length" else "[mm]" if name.endswith("_mm") else None for name in frames]
    for row in (["Frames of block B"], [], list(frames), units, *frames.to_numpy().tolist()):
        sheet.append(row)
    book.save("frames.xlsx")
    results = infillnet.analyze("frames.xlsx")
    assert_reference_capacities(results)
    assert "Bay length [m]" in results
    assert any("only 'frames' was read" in note for note in results.attrs["notes"])


def test_a_formula_without_a_value_is_not_an_empty_cell():
    book = openpyxl.Workbook()
    book.active.append([*WORKED_EXAMPLE, "floor_load_kn_per_m"])
    book.active.append([*WORKED_EXAMPLE.values(), "=5*4"])
    book.save("frames.xlsx")
    with pytest.raises(InputError, match=r"row 2: floor_load_kn_per_m is '=5\*4', a formula"):
        infillnet.analyze("frames.xlsx")


def test_an_ambiguous_number_is_named_unless_the_file_settles_it():
    with pytest.raises(InputError, match="row 2: bay_length_mm is '6,000', which could mean 6000 or 6"):
        analysed(SHORT.format('"6,000"'))
    with pytest.raises(InputError, match=r"'6\.000', which could mean"):
        analysed(SHORT.replace(",", ";").format("6.000"))
    second = SHORT.splitlines()[1]
    assert analysed(SHORT.format('"6,000"') + second.format("4500.5")).bay_length_mm.tolist() == [6000, 4500.5]
    german = (SHORT + second).replace(",", ";").format("6.000", "4500,5")
    assert analysed(german).bay_length_mm.tolist() == [6000, 4500.5]


def test_a_late_row_settles_the_decimal_mark_and_keeps_its_number(monkeypatch):
    monkeypatch.setattr(grid, "CELLS_PER_TABLE", 1)
    row = SHORT.splitlines()[1].replace(",", ";") + "\n"
    content = SHORT.replace(",", ";").format("6.000") + row.format(6000) * 250
    assert analysed(content + row.format("4500,5")).bay_length_mm[0] == 6000
    assert len(list(read_tables("frames.csv", FRAME_COLUMNS))) > 1
    with pytest.raises(InputError, match=r"(?s)row 253: bay_length_mm is -1.*row 504: bay_length_mm is -2"):
        analysed(content + row.format("-1,0") + row.format(6000) * 250 + row.format(-2))


@pytest.mark.parametrize(
    ("column", "cell", "expected"),
    [
        ("column_steel_mm2", "8Ø16", 8 * math.pi * 64),
        ("column_steel_mm2", "4d20 + 4 d 12", 4 * math.pi * (100 + 36)),
        ("stirrups_mm2_per_m", "Ø10/200", 2 * math.pi * 25 * 5),
        ("stirrups_mm2_per_m", "4d8/12,5cm", 4 * math.pi * 16 * 8),
        ("bay_length_mm", "5,5 m", 5500),
        ("bay_length_mm", "5 500", 5500),
    ],
)
def test_notations_in_a_cell(column, cell, expected):
    assert parse(from_records([{column: cell}]), FRAME_COLUMNS).values[column][0] == pytest.approx(expected, rel=1e-12)


def test_only_a_column_that_carries_a_notation_reads_it_and_gives_it_back_as_typed():
    table = from_records([{"area": "8d16"}, {"area": "2 cm2"}])
    own = parse(table, (own_column("area", unit="mm2"),))
    assert own.values["area"].tolist() == pytest.approx([8 * math.pi * 64, 200])
    assert own.echo["area"].tolist() == ["8d16", 200]
    assert parse(table, (Column("area", unit="mm2"),)).problems.bad.tolist() == [True, False]


@pytest.mark.parametrize("cell", ["Ø8/15", "2d8/150"])
def test_stirrups_that_offices_write_differently_are_refused(cell):
    with pytest.raises(InputError, match="write"):
        infillnet.analyze(WORKED_EXAMPLE | {"stirrups_mm2_per_m": cell})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "not a readable xls workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a table"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"PAR1 cut short", "not a readable Parquet"),
        ("[" * 100_000, "nested deeper than the limit of 20"),
        ('[{"bays": 1, "bays": 2}]', "'bays' is given twice"),
        ("[1, 2]", "row 1 is '1'"),
        (",".join(f"c{i}" for i in range(2000)), "more than 1000 columns"),
        ("x" * 2_000_000, "longer than the limit"),
        (SHORT.format('"6000') + SHORT.format(6000), "row 2 opens a quote"),
        (SHORT.format("6000,5").replace("\n", ",\n"), "row 2: the row has 9 cells"),
        (SHORT.format("6000,5"), "row 2: the row has 8 cells but the header has 7"),
        (SHORT.format(6000).replace("bay_length_mm", "bay_length_mm [m]"), "names one unit"),
        (SHORT.format(6000).replace("bay_length_mm", "bay length [yd]"), "has the unit 'yd'"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_is_no_table_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        analysed(content)


def test_a_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr("infillnet.tables.readers.limits.MAX_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile("large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 2000)
    with pytest.raises(InputError, match="unpacks to more than"):
        infillnet.analyze("large.xlsx")


def test_a_dataframe_keeps_its_index_and_types():
    frames = FRAMES.astype({"bays": "Int8"}).assign(note="text").set_axis([7, 7, 3, 1])
    results = infillnet.analyze(frames)
    pd.testing.assert_frame_equal(results[list(frames)], frames)
    assert_reference_capacities(results)


def test_a_header_without_rows_gives_an_empty_result():
    results = analysed(HEADER)
    assert len(results) == 0 and "capacity_kn" in results


@given(st.one_of(st.text(max_size=12), st.floats(), st.integers(), st.booleans(), st.lists(st.none(), max_size=1)))
def test_any_cell_gives_a_result_or_a_reason(cell):
    for column in ("bays", "column_steel_mm2", "stirrups_mm2_per_m", "masonry", "open_ground_storey"):
        row = infillnet.analyze([WORKED_EXAMPLE | {column: cell}], keep_going=True).iloc[0]
        assert row.capacity_kn > 0 or row.warnings.startswith("bad_row: ")
