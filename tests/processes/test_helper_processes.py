"""Helper processes, as a user's program meets them."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from infillnet.processes.helper_processes import HELPERS, helped
from infillnet.support.errors import ChildDied, OptionError
from tests.helpers import wait_until

on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals")


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def script(text):
    """Start a user's program, which has no guard against being imported."""
    Path("work").mkdir()
    Path("work/script.py").write_text("import os\nfrom infillnet.processes.helper_processes import helped\n" + text)
    pipe = subprocess.PIPE
    return subprocess.Popen([sys.executable, "work/script.py"], stdout=pipe, stderr=pipe, text=True, process_group=0)


def test_the_work_is_done_in_another_process_that_stays_warm_and_has_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    HELPERS.close()
    assert helped(os.getpid) == helped(os.getpid) != os.getpid()
    assert helped(os.getenv, "OPENBLAS_NUM_THREADS") == "1"
    assert helped(os.getenv, "MALLOC_TOP_PAD_")


def test_threads_work_at_once_each_in_its_own_helper(tmp_path):
    def meet(folder):
        (folder / str(os.getpid())).touch()
        deadline = time.monotonic() + 30
        while len(list(folder.iterdir())) < 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        return os.getpid()

    with ThreadPoolExecutor(2) as threads:
        pids = set(threads.map(helped, [meet] * 2, [tmp_path] * 2))
    assert len(pids - {os.getpid()}) == 2


def test_an_error_in_a_helper_arrives_as_itself():
    def refuse():
        raise OptionError(f"{os.getpid()}", "; use {force=True}")

    pid = helped(os.getpid)
    with pytest.raises(OptionError) as raised:
        helped(refuse)
    assert raised.value.with_flags() == f"{pid}; use --force"
    assert helped(os.getpid) == pid


def test_a_helper_that_dies_is_an_error_and_the_next_call_works():
    def die_unless_in(pid):
        if os.getpid() != pid:
            os._exit(1)

    with pytest.raises(ChildDied, match="helper process"):
        helped(die_unless_in, os.getpid())
    assert helped(os.getpid) != os.getpid()


def test_a_helper_that_dies_in_the_middle_of_its_answer_is_an_error_too():
    def answer_by_half():
        def send_half(connection, message):
            os.write(connection.fileno(), message[:10])
            os._exit(1)

        from multiprocessing.connection import Connection

        Connection._send = send_half

    with pytest.raises(ChildDied):
        helped(answer_by_half)


@on_posix
@pytest.mark.slow
def test_a_script_without_a_guard_runs_once_and_its_helper_ends_when_it_is_killed():
    with script("print(helped(os.getpid), flush=True)\nhelped(lambda: __import__('time').sleep(100))") as program:
        helper = int(program.stdout.readline())
        program.kill()
        wait_until(lambda: has_ended(helper), seconds=20)
        assert helper != program.pid and program.stdout.read() == ""


@on_posix
@pytest.mark.slow
def test_no_file_of_the_current_folder_is_run_in_the_place_of_a_library():
    Path("random.py").write_text("print('a file of the user')")
    Path("signal.py").write_text("print('a file of the user')")
    with script("helped(os.getpid)\nprint(os.getenv('PYTHONSAFEPATH'))") as program:
        assert program.communicate(timeout=60) == ("None\n", "")


INTERRUPTED = """
import pathlib, threading, time

def work():
    print("noise", flush=True)
    pathlib.Path("started").touch()
    time.sleep(100)

def wait():
    try:
        helped(work)
    except KeyboardInterrupt:
        pass

try:
    threading.Thread(target=wait, daemon=True).start()
    time.sleep(100)
except KeyboardInterrupt:
    pass
"""


@on_posix
@pytest.mark.slow
def test_ctrl_c_ends_a_program_without_a_word_from_its_helper():
    with script(INTERRUPTED) as program:
        wait_until(Path("started").exists)
        os.killpg(program.pid, signal.SIGINT)
        assert program.communicate(timeout=20) == ("", "")


BESIDE_OTHER_POOLS = """
import multiprocessing, joblib, numpy
helper = helped(os.getpid)
shared = numpy.ones(200_000)  # so large that joblib hands it over in a file
assert joblib.Parallel(2)(joblib.delayed(lambda _: os.getenv("MALLOC_TOP_PAD_"))(shared) for _ in "ab") == [None] * 2
assert helped(os.getpid) == helper
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply(helped, [os.getpid]) == pool.apply(os.getpid)
"""


@on_posix
@pytest.mark.slow
def test_helpers_leave_the_users_own_pools_alone_and_work_inside_one():
    with script(BESIDE_OTHER_POOLS) as program:
        _, errors = program.communicate(timeout=60)
    assert program.returncode == 0 and "joblib" not in errors, errors
