import csv
import io
import json
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import infillnet
from infillnet import InputError
from infillnet.tables.dialect import Dialect
from infillnet.tables.table import objects
from infillnet.tables.writers.files import write_rows, write_stream
from tests.helpers import WORKED_EXAMPLE

NOTES = ["=1+1", "@SUM(A1)", "'=kept", '<b>"a",\nb</b>', "007", "Süd"]


def as_columns(frame):
    return {name: frame[name].to_numpy() for name in frame}


@pytest.mark.parametrize("ending", ["csv", "tsv", "json", "jsonl", "xlsx", "parquet"])
def test_a_result_file_can_be_fed_in_again(ending):
    frames = [WORKED_EXAMPLE | {"note": note, "column_steel_mm2": "8Ø16", "Cover [cm]": "3,5"} for note in NOTES]
    first = infillnet.predict([*frames, WORKED_EXAMPLE | {"bays": "two"}], keep_going=True)
    write_rows([as_columns(first)], Path(f"results.{ending}"))
    again = infillnet.predict(f"results.{ending}", keep_going=True)
    assert list(again) == list(first)
    assert again.note.tolist()[:-1] == NOTES
    assert again.warnings.str.replace(r"row \d+", "", regex=True).tolist() == first.warnings.tolist()
    np.testing.assert_allclose(again.capacity_kn, first.capacity_kn, rtol=1e-6)
    assert "capacity_low_kn" not in infillnet.analyze(f"results.{ending}", keep_going=True)


@pytest.mark.parametrize("repeats", [1, 2000])
def test_text_never_becomes_a_formula_in_csv(repeats):
    write_rows(
        [{"=header": objects(["=1+1", "-x", "-5"] * repeats), "n": np.array([-1.5, np.nan, 2] * repeats)}],
        Path("a.csv"),
    )
    header, *rows = csv.reader(Path("a.csv").read_text().splitlines())
    assert header == ["'=header", "n"]
    assert [row[0] for row in rows[:3]] == ["'=1+1", "'-x", "-5"]
    assert [row[1] for row in rows[:2]] == ["-1.5", ""]


def test_text_never_becomes_a_formula_in_a_workbook():
    write_rows([{"=header": objects(["=1+1", "#N/A"])}], Path("a.xlsx"))
    cells = [row[0] for row in openpyxl.load_workbook("a.xlsx").active.rows]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=header", "s"), ("=1+1", "s"), ("#N/A", "s")]


def test_json_is_a_list_of_rows_with_null_for_empty():
    write_rows([{"a": np.array([1.0, np.nan])}, {"a": np.array([np.inf])}], Path("a.json"))
    assert json.loads(Path("a.json").read_text()) == [{"a": 1.0}, {"a": None}, {"a": None}]


def test_parquet_widens_a_column_that_a_later_chunk_needs_wider():
    chunks = [{"a": np.array([1]), "b": np.array([1])}, {"a": np.array([0.5]), "b": objects(["two"])}]
    write_rows(chunks, Path("a.parquet"))
    assert pd.read_parquet("a.parquet").to_dict("list") == {"a": [1.0, 0.5], "b": ["1", "two"]}


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.parquet"])
def test_a_failure_leaves_the_old_file_and_nothing_else(name):
    def chunks():
        yield {"a": np.array([1.0])}
        raise InputError("a later row is bad")

    Path(name).write_text("old")
    with pytest.raises(InputError, match="later row"):
        write_rows(chunks(), Path(name))
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [(name, "old")]


CELLS = st.one_of(st.text(max_size=6), st.floats(), st.integers(), st.booleans(), st.none(), st.lists(st.floats(0, 9)))


@given(st.lists(st.tuples(st.floats(), st.text(max_size=6), CELLS), min_size=1), st.sampled_from([",.", ";,", ",,"]))
def test_a_long_csv_is_written_like_a_short_one(rows, marks):
    numbers, texts, mixed = zip(*rows, strict=True)
    columns = {
        "number": np.array(numbers),
        "reversed": np.array(numbers[::-1]),
        "text": objects(texts),
        "mixed": objects(mixed),
    }
    columns |= {"count": np.arange(len(rows)), "flag": np.array(numbers) > 0}
    dialect, short, long = Dialect(marks[0], decimal_mark=marks[1]), io.BytesIO(), io.BytesIO()
    write_stream([columns], short, "csv", dialect)
    with mock.patch.multiple("infillnet.tables.writers.text", _FEW_ROWS=0, _ROWS_AT_ONCE=3):
        write_stream([columns], long, "csv", dialect)
    assert long.getvalue() == short.getvalue()
    _, *lines = csv.reader(io.StringIO(long.getvalue().decode(), newline=""), delimiter=marks[0])
    assert [int(line[4]) for line in lines] == list(range(len(rows)))


@pytest.mark.parametrize("repeats", [1, 1001])
def test_csv_spells_numbers_as_python_does(repeats):
    numbers = np.array([0.1 + 0.2, 2.0, 1.5e-5, 1e16, np.inf] * repeats)
    write_rows([{"a": numbers, "b": numbers > 1}], Path("a.csv"))
    lines = ["0.30000000000000004,false", "2.0,true", "1.5e-05,false", "1e+16,true", ",true"]
    assert Path("a.csv").read_text().splitlines() == ["a,b", *lines * repeats]


def test_a_workbook_keeps_markup_long_numbers_and_control_characters():
    write_rows([{"a": objects(["<r>&</r>", 12345678901234567890, "a\x01b"])}], Path("a.xlsx"))
    assert pd.read_excel("a.xlsx", engine="calamine", dtype=str).a.tolist() == [
        "<r>&</r>",
        "12345678901234567890",
        "a\x01b",
    ]
