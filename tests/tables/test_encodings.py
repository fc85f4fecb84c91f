"""Names keep their letters, whichever encoding a file has."""

import json
import math
from pathlib import Path

import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.structure.columns import FRAME_COLUMNS
from infillnet.support.strict import read_toml
from infillnet.tables.parse import parse
from infillnet.tables.readers.files import read_table
from tests.helpers import FAULTS
from tests.helpers import infillnet as command

FILES = FAULTS / "frames"
FRAMES = pd.read_csv(FILES / "frames.csv")
NAMES = {
    "cp1250.csv": ["Škola Žižkov, křídlo č. 2", "Łódź, budynek główny"],
    "cp1254.csv": ["Şişli İlkokulu, doğu bloğu", "Öğrenci yurdu"],
    "gb18030.csv": ["第一教学楼东侧框架", "学生宿舍楼"],
    "enc-cp1253.csv": ["Σπίτι", "Πολυκατοικία", "Σχολείο"],
}


@pytest.mark.parametrize("file", NAMES)
def test_a_code_page_is_recognised_and_told_and_the_results_go_back_in_it(file):
    encoding = Path(file).stem.removeprefix("enc-")
    told = command("predict", FILES / file, "--same-dialect", "-o", "results.csv").stderr
    assert f"was read as {encoding}" in told
    assert infillnet.predict(FILES / file).iloc[:, 0].tolist() == NAMES[file]
    results = pd.read_csv("results.csv", sep=None, engine="python", encoding=encoding)
    assert results.iloc[:, 0].tolist() == NAMES[file]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1251", "gb18030"])
def test_a_name_after_a_megabyte_of_ascii_counts(encoding):
    name = "学生宿舍楼" if encoding == "gb18030" else "Жилой дом"
    Path("late.csv").write_text("name,n\n" + f"{'x' * 1000},1\n" * 1100 + f"{name},2\n", encoding=encoding)
    assert read_table("late.csv", ()).columns["name"][-1] == name


@pytest.mark.parametrize("control", ["\0", "\x01", "\x0b"])
def test_a_stray_control_character_is_no_sign_of_another_encoding(control):
    Path("a.csv").write_text(f"name,n\nthe old{control}school by the river,1\n")
    table = read_table("a.csv", ())
    assert (table.dialect.encoding, table.notes) == ("utf-8", ())


def test_the_greek_sign_for_a_diameter_is_read_although_no_word_shows_the_code_page():
    read = parse(read_table(FILES / "enc-greek-phi.csv", FRAME_COLUMNS), FRAME_COLUMNS).values["column_steel_mm2"]
    assert read.tolist() == pytest.approx([8 * math.pi * 7**2, 6 * math.pi * 8**2, 12 * math.pi * 10**2])


def test_a_stated_encoding_wins_over_the_guess_but_not_over_a_byte_order_mark():
    names = ["Šiauliai", "Panevėžys", "Klaipėda"]
    FRAMES.assign(id=names).to_csv("frames.csv", index=False, encoding="cp1257")
    stated = command("predict", "frames.csv", "--encoding", "cp1257", "--format", "json")
    assert [row["id"] for row in json.loads(stated.stdout)] == names
    assert "was read as" not in stated.stderr
    assert "is not in the encoding 'utf-8'" in command("predict", "frames.csv", "--encoding", "utf-8", expect=2).stderr
    assert "'baltic' is not known" in command("predict", "frames.csv", "--encoding", "baltic", expect=2).stderr
    FRAMES.assign(id=names).to_csv("frames.csv", index=False, encoding="utf-8-sig")
    marked = read_table("frames.csv", (), encoding="cp1257")
    assert marked.columns["id"].tolist() == names
    assert marked.notes == ("frames.csv marks itself as utf-8-sig, not cp1257",)


def test_a_file_that_changes_its_encoding_far_down_is_refused():
    Path("joined.csv").write_bytes(("name\n" + f"{'ä' * 500}\n" * 300).encode() + "Süd\n".encode("cp1252"))
    with pytest.raises(InputError, match="not in the encoding 'utf-8' throughout"):
        read_table("joined.csv", ())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_toml_has_the_same_encodings(encoding):
    Path("a.toml").write_text('name = "Łódź, budynek główny"\nstoreys = 3\n', encoding=encoding)
    assert read_toml(Path("a.toml")) == {"name": "Łódź, budynek główny", "storeys": 3}
