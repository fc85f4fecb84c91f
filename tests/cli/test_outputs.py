"""No output replaces an input or another output, and results go back in the form that was asked for."""

import io
import os
import subprocess
import threading
from pathlib import Path

import pandas as pd
import pytest

from infillnet.cli import terminal
from tests.helpers import COMMAND, EXAMPLES, FAULTS, ROOT, WORKED_FLAGS, capacities, infillnet

FRAMES = pd.read_csv(FAULTS / "frames/frames.csv").assign(id=["Süd", "Nord; alt", "École"])
on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs pipes and devices")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("predict frames.csv --model pushover -o a.csv --curve ./a.csv", "is named for two outputs"),
        ("predict frames.csv --model pushover --curve frames.csv", "is the input file"),
        ("predict frames.csv -o parts/../frames.csv", "is the input file"),
        ("predict frames.csv --model model -o model/manifest.json", "is the input file"),
        ("predict parts -o parts/a.parquet", "would be part of the input folder"),
        ("predict frames.csv -o frames.csv/a.csv", "is a file, not a folder"),
        ("analyze frames.html --sheet frames.html", "is the input file"),
        ("sensitivity frames.csv -o a.csv --curves a.csv", "is named for two outputs"),
        ("struts frames.csv -o frames.csv", "is the input file"),
        ("assess building.json -o building.json", "is the input file"),
        ("assess building.json --export-opensees scripts --format csv", "--format is 'csv'"),
        ("assess building.json building.json --export-opensees scripts -o a.txt", "has the ending '.txt'"),
        ("predict frames.csv -o parts", "is a folder"),
        ("predict frames.csv --model pushover -o a.csv --curve a.jpg", "allowed: .png, .pdf, .svg, .csv"),
        ("generate thesis --out run --csv all.txt", "has the ending '.txt'"),
        ("generate own.toml --csv frames.csv", "is the input file"),
        ("generate thesis --out run --csv run/dataset/all.parquet", "would be part of the dataset"),
        ("generate strut --samples 2000000 --csv all.xlsx", "a sheet holds at most 1,048,575 rows"),
    ],
)
def test_a_clash_is_refused_before_anything_is_written(arguments, message):
    for folder in ("parts", "model"):
        Path(folder).mkdir()
    for name in ("frames.csv", "frames.html"):
        FRAMES.to_csv(name, index=False)
    FRAMES.to_parquet("parts/a.parquet")
    Path("model/manifest.json").write_bytes((ROOT / "models/thesis/manifest.json").read_bytes())
    Path("building.json").write_bytes((EXAMPLES / "building.toml").read_bytes())
    Path("own.toml").write_text('[table]\npath = "frames.csv"\ninputs = ["bays"]\ntargets = ["storeys"]')
    before = contents()
    assert message in infillnet(*arguments.split(), expect=2).stderr
    assert contents() == before


@on_posix
def test_a_pipe_is_written_through_and_a_private_file_stays_private():
    os.mkfifo("pipe.csv")
    received = []
    reader = threading.Thread(target=lambda: received.append(pd.read_csv("pipe.csv")), daemon=True)
    reader.start()
    infillnet("analyze", *WORKED_FLAGS, "-o", "pipe.csv")
    reader.join(30)
    assert Path("pipe.csv").is_fifo() and received[0].bays.tolist() == [2]
    Path("private.csv").touch(0o600)
    infillnet("analyze", *WORKED_FLAGS, "-o", "private.csv")
    assert Path("private.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
@pytest.mark.parametrize("format_name", ["table", "csv"])
def test_a_full_disk_behind_standard_output_is_one_message(format_name):
    with Path("/dev/full").open("w") as full:
        command = [*COMMAND, "predict", *WORKED_FLAGS, "--format", format_name]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.endswith("Error: No space left on device\n")


@pytest.mark.parametrize(
    ("separator", "decimal", "encoding", "answer"),
    [
        (";", ",", "cp1252", "cp1252"),
        (";", ",", "utf-8", "utf-8-sig"),
        ("\t", ",", "utf-16", "utf-16"),
        (",", ".", "utf-8", "utf-8"),
    ],
)
def test_results_go_back_in_the_dialect_of_their_input(separator, decimal, encoding, answer):
    FRAMES.to_csv("frames.csv", sep=separator, decimal=decimal, encoding=encoding, index=False, lineterminator="\r\n")
    infillnet("predict", "frames.csv", "--same-dialect", "-o", "results.csv")
    written = Path("results.csv").read_bytes()
    assert written.startswith(f"id{separator}".encode(answer)) and written.decode(answer).count("\r\n") == 4
    rows = pd.read_csv(io.BytesIO(written), sep=separator, decimal=decimal, encoding=answer)
    pd.testing.assert_frame_equal(rows[list(FRAMES)], FRAMES)
    assert rows.capacity_kn.tolist() == capacities(FRAMES)
    assert rows.capacity_kn.tolist() == capacities("results.csv")


def test_a_dialect_that_cannot_apply_gets_a_note():
    assert "--same-dialect has no effect" in infillnet("predict", *WORKED_FLAGS, "--same-dialect").stderr


def test_a_workbook_shows_its_progress_and_too_many_rows_are_refused_unread(monkeypatch):
    pd.concat([FRAMES] * 700).assign(bays=[*[2] * 2099, -1]).to_csv("frames.csv", index=False)
    told = infillnet("predict", "frames.csv", "-o", "results.xlsx", "--keep-going").stderr
    assert "Rows: 0 of 2,100" in told and "Rows: 2,100 of 2,100" in told
    monkeypatch.setattr("infillnet.tables.writers.limits.MAX_SHEET_ROWS", 2000)
    told = infillnet("predict", "frames.csv", "-o", "results.xlsx", expect=2).stderr
    assert "at most 2,000 rows" in told and "bays" not in told


def test_the_time_left_leaves_out_the_start_up(monkeypatch, capsys):
    progress = terminal.TerminalProgress()
    for now_s, done in ((0, 0), (30, 1), (32, 2)):
        monkeypatch.setattr(terminal.time, "monotonic", lambda now_s=now_s: now_s)
        progress.update("Work", done, 32)
    assert capsys.readouterr().err.splitlines() == ["Work: 0 of 32", "Work: 1 of 32", "Work: 2 of 32, 1:00 left"]
