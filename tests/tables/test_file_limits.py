"""A small file that stands for a huge table is read sparingly, or refused before it fills the memory."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

import infillnet
from infillnet import InputError
from infillnet.support.strict import read_toml
from infillnet.tables.readers import files, limits
from tests.helpers import FAULTS, infillnet_capped
from tests.helpers import infillnet as command
from tests.tables.sheet_files import CLEAN, HEADER, ROW, ods_cell, ods_of, ods_row, saved, xlsx_with

CAPS = {"memory_mb": 1200, "cpu_s": 20}
END = "</sheetData>"


def written(name, text):
    Path(name).write_text(text)
    return name


def parquet_of(**columns):
    pq.write_table(pa.table(columns), "table.parquet", compression="zstd")
    return "table.parquet"


def ods_with(xml):
    return ods_of(frames=ods_row(HEADER) + xml)


def repeated_cell(count):
    return ods_cell(3, f'table:number-columns-repeated="{count}"')


BEYOND_A_LIMIT = {
    "1,047,999 rows that repeat": lambda: ods_with(ods_row([], repeated_cell(1000), 1_048_000)),
    "limit is 100,000 such rows": lambda: ods_with(ods_row(ROW, repeats=1_000_000)),
    "with 2,000,000 cells": lambda: ods_with(ods_row([], repeated_cell(1000), 50) * 100),
    "limit of 1,000 columns": lambda: ods_with(ods_row([], repeated_cell(10**9))),
    "spaces in runs": lambda: ods_with(ods_row(["a"]).replace(">a<", '><text:s text:c="9000000000"/><')),
    "characters in a sheet": lambda: ods_with(ods_row(["a" * 10**6], repeats=10_000)),
    "row 1048576, column 16,384": lambda: xlsx_with(END, f'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>{END}'),
    "limit of 1,048,576 rows": lambda: xlsx_with(END, f'<row r="2000000000"><c><v>1</v></c></row>{END}'),
    "has a row, or formats": lambda: xlsx_with(END, f"<row>{'<c/>' * 5_000_000}</row>{END}"),
    "20 MB of styles": lambda: xlsx_with("</cellXfs>", "<xf/>" * 5_000_000 + "</cellXfs>", part="xl/styles.xml"),
    "objects and lists": lambda: written("table.json", "[" + "{}," * 6_000_000 + "{}]"),
    "more than 1000 columns": lambda: written("table.json", json.dumps([{f"k{n}": 1} for n in range(50_000)])),
    "100,000,000 cells": lambda: written("table.json", json.dumps([dict.fromkeys(range(900), 1), *[{}] * 200_000])),
    "limit for the terminal": lambda: parquet_of(bays=np.ones(2_000_000, np.int8)),
    "values in a row": lambda: parquet_of(bays=pa.ListArray.from_arrays([0, 10**6], np.ones(10**6, np.int8))),
    "limit of 131,072 characters": lambda: parquet_of(id=pa.DictionaryArray.from_arrays([0] * 9000, ["a" * 10**6])),
}


@pytest.mark.slow
@pytest.mark.parametrize("message", BEYOND_A_LIMIT)
def test_a_file_beyond_a_limit_is_refused_under_caps(message):
    assert message in infillnet_capped("predict", BEYOND_A_LIMIT[message](), **CAPS).stderr


def xls_with_far_cells():
    book = xlwt.Workbook()
    sheet = book.add_sheet("frames")
    for column, cells in enumerate(zip(HEADER, ROW, strict=True)):
        for row, cell in enumerate(cells):
            sheet.write(row, column, cell)
    for number in range(4):
        book.add_sheet(f"notes {number}").write(65_535, 255, "end")
    book.save("table.xls")
    return "table.xls"


SPARSE = {
    "a wrong size": lambda: xlsx_with("<sheetData>", '<dimension ref="A1:XFD1048576"/><sheetData>'),
    "far formats": lambda: xlsx_with(END, '<row><c r="XFD3" s="0"/></row>' * 20_000 + END),
    "a huge merge": lambda: xlsx_with(END, f'{END}<mergeCells><mergeCell ref="H2:XFD1048576"/></mergeCells>'),
    "far cells in xls": xls_with_far_cells,
    "repeats on another sheet": lambda: ods_of(
        frames=ods_row(HEADER) + ods_row(ROW), other=ods_row([], repeated_cell(1000), 1_000_000)
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", SPARSE)
def test_what_is_empty_or_elsewhere_costs_nothing(kind):
    done = infillnet_capped("predict", SPARSE[kind](), "--format", "json", expect=0, **CAPS)
    assert [row["bays"] for row in json.loads(done.stdout)] == [3]


def test_equal_rows_of_an_ods_file_are_all_read():
    assert len(infillnet.predict(ods_with(ods_row(ROW, repeats=500)))) == 500


@pytest.mark.parametrize(("limit", "message"), [("MAX_SHEET_CELLS", "cells"), ("MAX_SHEETS", "sheets")])
def test_the_size_of_a_workbook_is_limited(limit, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=f"limit of 1 {message}"):
        infillnet.predict(saved("xlsx", frames=[HEADER, ROW], notes=[]))


def test_a_pipe_and_a_dataframe_are_limited_but_a_written_table_is_not(monkeypatch):
    monkeypatch.setattr(files, "MAX_PIPED_BYTES", 100)
    assert "for a pipe; save it" in command("predict", "-", input=CLEAN.to_csv(), expect=2).stderr
    monkeypatch.setattr(files, "MAX_ROWS_IN_MEMORY", 2)
    monkeypatch.setattr("infillnet.cli.delivery.MAX_ROWS_SHOWN", 2)
    three = FAULTS / "frames/frames.csv"
    with pytest.raises(InputError, match="more than 2 rows, which is the limit for a table in memory"):
        infillnet.predict(three)
    for name in ("predict", "struts"):
        assert "limit for the terminal; add -o FILE" in command(name, three, expect=2).stderr
        assert len(json.loads(command(name, three, "--format", "json").stdout)) == 3


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a = " + "[" * 30 + "]" * 30, "[" + "a." * 30 + "a]"])
def test_toml_may_not_be_nested_deeply(text):
    with pytest.raises(InputError, match="deeper than the limit of 20 levels"):
        read_toml(Path(written("deep.toml", text)))


@pytest.mark.slow
def test_a_toml_key_of_endless_parts_is_refused_under_caps():
    assert (
        "deeper than"
        in infillnet_capped("analyze", "--config", written("deep.toml", "a." * 400_000 + "a = 1"), **CAPS).stderr
    )
