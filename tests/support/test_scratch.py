"""What a killed write leaves is cleared by the next one, and nothing else is."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from infillnet.support.files import replacing, write_text

WRITER = """
import sys
from pathlib import Path
from infillnet.support.files import replacing
with replacing(Path("results.csv")) as file, replacing(Path("model")) as folder:
    file.write_text("new")
    folder.mkdir()
    (folder / "weights").write_text("new")
    print(flush=True)
    sys.stdin.read()
"""
KILLED_IN_A_SWAP = """
import os, sys
from pathlib import Path
from infillnet.support.files import replacing
setattr(Path, sys.argv[1], lambda *_: os._exit(9))
with replacing(Path("model")) as folder:
    folder.mkdir()
    (folder / "weights").write_text("new")
"""


def contents():
    return {path.as_posix(): path.read_text() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def writer():
    """Another process, in the middle of writing a file and a folder."""
    with subprocess.Popen([sys.executable, "-c", WRITER], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process


def test_the_next_write_clears_what_a_killed_one_left(writer):
    writer.kill()
    writer.wait()
    write_text(Path("other.csv"), "other")
    assert [path.name for path in Path().iterdir()] == ["other.csv"]


def test_a_write_that_is_at_work_is_left_alone_however_old_it_is(writer):
    for path in Path().iterdir():
        os.utime(path, (0, 0))
    write_text(Path("results.csv"), "other")
    writer.communicate()
    assert contents() == {"results.csv": "new", "model/weights": "new"}


def test_so_is_one_of_the_same_process():
    with replacing(Path("a.csv")) as scratch:
        scratch.write_text("a")
        write_text(Path("b.csv"), "b")
    assert contents() == {"a.csv": "a", "b.csv": "b"}


@pytest.mark.parametrize(("killed_in", "weights"), [("replace", "old"), ("iterdir", "new")])
def test_a_kill_between_two_folders_loses_no_file_of_the_users(killed_in, weights):
    Path("model").mkdir()
    Path("model/weights").write_text("old")
    Path("model/notes.txt").write_text("mine")
    assert subprocess.run([sys.executable, "-c", KILLED_IN_A_SWAP, killed_in]).returncode == 9
    write_text(Path("run.json"), "")
    assert contents() == {"model/weights": weights, "model/notes.txt": "mine", "run.json": ""}


def test_only_our_own_names_are_cleared_and_without_a_lock_only_after_a_day():
    users = ["results.partial.csv", ".results.partial.csv", ".results.my-draft.partial.csv", "a.0123abcd.partial"]
    for name in [*users, ".old.0123abcd.partial.csv"]:
        Path(name).touch()
        os.utime(name, (0, 0))
    Path(".new.0123abcd.partial.csv").touch()
    write_text(Path("results.csv"), "")
    assert contents().keys() == {*users, ".new.0123abcd.partial.csv", "results.csv"}
