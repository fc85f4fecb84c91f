"""A simulator's row runs as if it were the only one, in a fork and in a new Python alike."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from textwrap import dedent

import numpy as np
import psutil
import pytest

from infillnet import InputError
from infillnet.config.config import load_config
from infillnet.methods.simulator import beside, files
from infillnet.methods.simulator.modules import LOADED_MODULES, editions_in
from infillnet.methods.simulator.places import RowFolder
from infillnet.processes import alone
from infillnet.processes.renewed_child import Abandoned
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import FrameTable
from tests.helpers import infillnet_capped, wait_until
from tests.runs.own_analyses import beam_config, write_beam

on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs process groups")
ROWS = {"span_m": [4.0, 8.0], "load_kn": [10.0, 30.0]}
MOMENTS = [10, 60]


@pytest.fixture(params=["fork", "new Python"])
def _either_way(request, monkeypatch):
    if request.param == "fork" and not alone.CAN_FORK:
        pytest.skip("this system has no safe fork")
    monkeypatch.setattr(alone, "CAN_FORK", request.param == "fork")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(dedent(text))


def analysed(passed=None, **simulator):
    """The moments and the failures of `ROWS`, one after the other from one warm process."""
    method = load_config(beam_config(2, **simulator), function=passed).method
    try:
        computed = method.analyze(FrameTable({name: np.array(cells) for name, cells in ROWS.items()}))
    finally:
        method.release_engine()
    return computed["moment_knm"].tolist(), computed["failure"].tolist()


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def write_solver_that_hangs(then, options=""):
    """Each row starts a program that never ends, and notes the ids of both."""
    notes = Path("pids").resolve()
    notes.mkdir()
    write_beam(
        f"solver = subprocess.Popen(['sleep', '600'], {options}); "
        f"[open(f'{notes}/{{pid}}', 'w') for pid in (os.getpid(), solver.pid)]; {then}"
    )
    return lambda: [int(path.name) for path in notes.iterdir()]


@pytest.mark.usefixtures("_either_way")
def test_a_row_sees_nothing_of_the_one_before_it():
    write("helper.py", "SEEN = []")
    write(
        "beam.py",
        """
        import json, os, sys, tempfile
        from pathlib import Path
        import helper

        def simulate(row):
            marks = [Path(folder, "mark") for folder in (".", "..", tempfile.gettempdir(), Path(__file__).parent)]
            assert not any(mark.exists() for mark in marks) and Path(__file__).parent == Path.cwd()
            assert not helper.SEEN and "MARK" not in os.environ and not hasattr(json, "mark") and "mark" not in sys.path
            for mark in marks:
                mark.touch()
            helper.SEEN.append(row)
            os.environ["MARK"] = json.mark = "1"
            sys.path.append("mark")
            return {"moment_knm": row["load_kn"] * row["span_m"] / 4}
        """,
    )
    assert analysed() == (MOMENTS, ["", ""])
    assert sorted(path.name for path in Path().iterdir()) == ["beam.py", "helper.py"]


def test_each_row_draws_its_own_random_numbers():
    write("beam.py", "from numpy.random import random\ndef simulate(row): return {'moment_knm': random()}")
    generator = np.random.default_rng()
    draw = np.random.random
    for passed in (None, lambda row: {"moment_knm": generator.random() + draw()}):
        (first, second), _ = analysed(passed)
        assert 0 < first != second


def test_a_passed_function_starts_each_row_with_the_state_that_it_was_passed_with():
    seen = []

    def simulate(row):
        seen.append(row)
        return {"moment_knm": len(seen)}

    assert analysed(simulate)[0] == [1, 1]


@pytest.mark.skipif(not alone.CAN_FORK, reason="this system has no safe fork")
def test_no_row_is_forked_once_a_shared_library_has_started_a_thread(monkeypatch):
    write("site-packages/numba.py", "import threading, time\nthreading.Thread(target=time.sleep, args=(99,)).start()")
    write("beam.py", "import numba, threading\ndef simulate(row): return {'moment_knm': threading.active_count()}")
    monkeypatch.syspath_prepend("site-packages")
    assert analysed()[0] == [2, 2]  # a fork would have lost the library's thread


@pytest.mark.parametrize(
    "fetch",
    [
        "sys.path.insert(0, str(HERE.parent / 'common')); from factors import DIVISOR",
        "DIVISOR = importlib.import_module('cases.' + 'simple').DIVISOR",
        "DIVISOR = runpy.run_path(HERE / 'cases' / 'simple.py')['DIVISOR']",
        "from on_the_path import DIVISOR",
    ],
)
def test_a_module_is_found_however_it_is_loaded_and_a_change_of_it_is_noticed(fetch, monkeypatch):
    modules = [Path(name).resolve() for name in ("common/factors.py", "project/cases/simple.py", "path/on_the_path.py")]
    for module in modules:
        write(module, "DIVISOR = 4")
    monkeypatch.syspath_prepend(Path("path").resolve())
    monkeypatch.chdir("project")
    write_beam(f"import importlib, pathlib, runpy; HERE = pathlib.Path(__file__).parent; {fetch}", "40 / DIVISOR")
    method = load_config(beam_config(1)).method
    computed = method.analyze(FrameTable({"span_m": np.ones(1), "load_kn": np.ones(1)}))
    method.release_engine()
    editions = editions_in(computed[LOADED_MODULES])
    assert computed["moment_knm"] == [10] and len(editions) == 1
    for text, is_changed in (("DIVISOR  =  4  # a remark", False), ("DIVISOR = 8", True)):
        for module in modules:
            write(module, text)
        assert bool(load_config(beam_config(1)).method.change_since(editions)) == is_changed


@pytest.mark.parametrize("place", [".", "../elsewhere"])
def test_a_function_in_a_package_runs_with_its_data(place, monkeypatch):
    write(f"project/{place}/beams/__init__.py", "")
    write(f"project/{place}/beams/divisor.txt", "4")
    write(f"project/{place}/beams/data.py", "DIVISOR = float(open(__file__.replace('data.py', 'divisor.txt')).read())")
    code = "from .data import DIVISOR\ndef f(row): return {'moment_knm': row['load_kn'] * row['span_m'] / DIVISOR}"
    write(f"project/{place}/beams/simple.py", code)
    Path("project").mkdir(exist_ok=True)
    monkeypatch.chdir("project")
    monkeypatch.syspath_prepend(Path(place).resolve())
    assert analysed(function="beams.simple:f", files=["beams/divisor.txt"] if place == "." else [])[0] == MOMENTS


def test_an_unlisted_file_beside_the_code_is_asked_for_even_if_the_function_would_go_on_without_it():
    write("records/north.txt", "4")
    write_beam("import glob", "len(glob.glob(os.path.join(os.path.dirname(__file__), 'records') + '/*'))")
    with pytest.raises(InputError, match=r'names "records" beside itself, but .* simulator.files'):
        analysed()
    assert analysed(files=["records"])[0] == [1, 1]


def test_a_row_whose_solver_wrote_nothing_does_not_read_earlier_output():
    write("moment.out", "999")
    solve = "row['span_m'] < 5 and open('moment.out', 'w').write('10')"
    write_beam(solve, "float(open(os.path.dirname(__file__) + '/moment.out').read())")
    (first, second), (_, failure) = analysed()
    assert first == 10 and np.isnan(second) and 'add "moment.out" if that is an input and no earlier output' in failure


@pytest.mark.parametrize(
    ("code", "is_named"),
    [
        ("Path(__file__).with_name('a.txt')", True),
        ("HERE = pathlib.Path(__file__).resolve().parent\ndef f(): read(f'{HERE}/a.txt')", True),
        ("ROOT: Path = Path(__file__).parents[1]\nROOT.joinpath('project', 'a.txt')", True),
        ("join(dirname(abspath(__file__)), 'a.txt')", True),
        ("print(__file__, row['a.txt'], ', '.join(['a.txt']))", False),
        ("if __name__ == '__main__': save(Path(__file__).parent / 'a.txt')", False),
        ("sys.path.append(str(Path(__file__).parent / 'lib'))", False),
    ],
)
def test_only_paths_that_follow_from_the_modules_place_count_as_named(code, is_named):
    write("project/a.txt", "")
    write("project/lib/helper.py", "")
    project = Path("project").resolve()
    row = RowFolder(Path("row").resolve())
    row.copy_of(project).mkdir(parents=True)
    assert beside.unlisted_beside({project / "beam.py": code.encode()}, row) == [project / "a.txt"] * is_named


@on_posix
@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize(
    ("then", "options", "failure"),
    [
        ("pass", "", ""),
        ("pass", "start_new_session=True", ""),
        pytest.param("os.abort()", "process_group=0", "crashed twice", marks=pytest.mark.slow),
    ],
)
def test_the_programs_of_a_row_end_with_it(then, options, failure):
    pids = write_solver_that_hangs(f"row['span_m'] > 5 or exec({then!r})", options)
    method = load_config(beam_config(1)).method
    computed = method.analyze(FrameTable({"span_m": np.ones(1), "load_kn": np.ones(1)}))
    wait_until(lambda: all(map(has_ended, pids())), 20)  # while the warm process still lives
    method.release_engine()
    assert pids() and failure in computed["failure"][0] and bool(failure) == bool(computed["failure"][0])


@on_posix
@pytest.mark.slow
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_programs_of_a_row_end_with_the_command_and_its_files_go(ending):
    pids = write_solver_that_hangs("solver.wait()")
    Path("temporary").mkdir()
    program = (
        "import signal, infillnet; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"infillnet.run({beam_config(1)})"
    )
    environment = os.environ | {"TMPDIR": str(Path("temporary").resolve())}
    with subprocess.Popen([sys.executable, "-c", program], env=environment, stderr=subprocess.DEVNULL) as parent:
        wait_until(lambda: len(pids()) == 2)
        parent.send_signal(signal.Signals[ending])
    wait_until(lambda: all(map(has_ended, pids())) and not any(Path("temporary").iterdir()), 20)


@on_posix
def test_a_row_on_another_thread_ends_when_a_notebook_is_interrupted():
    pids = write_solver_that_hangs("solver.wait()")
    method = load_config(beam_config(2)).method

    def work():
        with pytest.raises(Abandoned):
            method.analyze(FrameTable({name: np.array(cells) for name, cells in ROWS.items()}))

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    wait_until(lambda: len(pids()) == 2)
    method.release_engine()
    wait_until(lambda: all(map(has_ended, pids())) and not thread.is_alive(), 20)
    assert len(pids()) == 2


@pytest.mark.slow
def test_only_the_end_of_what_a_row_prints_is_kept_and_it_explains_a_crash():
    resource = pytest.importorskip("resource")
    no_large_files = f"import resource; resource.setrlimit({resource.RLIMIT_FSIZE}, (10**5, 10**5))"
    write_beam(f"{no_large_files}; print('step ' * 10**6); row['span_m'] > 5 and (print('singular'), os._exit(3))")
    (first, _), (_, failure) = analysed()
    assert first == 10 and "exit status 3" in failure and failure.endswith("step singular") and len(failure) < 500


def test_a_huge_answer_gives_a_short_reason():
    write_beam("if row['span_m'] > 5: raise ValueError('x' * 10**7)", "list(range(10**6))")
    _, (first, second) = analysed()
    assert "[0, 1, 2, 3, 4, 5, ...] as moment_knm" in first and len(second) < 400


@pytest.mark.slow
def test_files_beyond_the_limit_are_refused_before_they_are_read():
    write_beam()
    with Path("mesh.bin").open("wb") as mesh:
        mesh.truncate(50 * files.MOST_BYTES)
    write("t.toml", '[simulator]\nfunction = "beam.py:simulate"\ntargets = ["y"]\nfiles = ["mesh.bin"]')
    write("t.toml", Path("t.toml").read_text() + "\n[space]\nsamples = 4\n[space.columns]\nx = { min = 1, max = 2 }")
    assert (
        "with 'mesh.bin', simulator.files is too large; allowed: 1 GB" in infillnet_capped("generate", "t.toml").stderr
    )


def test_too_many_files_or_workers_are_refused(monkeypatch):
    write_beam()
    for number in range(4):
        write(f"records/{number}.txt", "")
    monkeypatch.setattr(files, "MOST_FILES", 3)
    with pytest.raises(InputError, match=r"with 'records', simulator\.files is too long; allowed: 3 files"):
        analysed(files=["records"])
    with pytest.raises(InputError, match="workers is 100,000; allowed: up to 512"):
        Workers(100_000)
