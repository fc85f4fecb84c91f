"""One call in a process and a process group of its own, which end with it: a fork of this process, or a new Python."""

import contextlib
import faulthandler
import gc
import importlib
import os
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from infillnet.processes.family import end_started_by
from infillnet.processes.interpreter import command_for

CAN_FORK = sys.platform == "linux"  # Windows cannot, and the system libraries of macOS do not survive it
_SHARED_LIBRARIES = {"numpy", "scipy", "pandas", "sklearn", "matplotlib", "numba", "opensees", "openseespy"}
"""These may be imported once for all forks. Any other may hold a random generator that each fork would repeat."""
_CALL = "call.pickle"
_ANSWER = "answer.pickle"

Call = Callable[[], Any]


class Crash(NamedTuple):
    """In the place of an answer."""

    status: int
    """The exit status, or the negative number of a signal."""

    def __str__(self) -> str:
        if self.status >= 0:
            return f"its process ended with exit status {self.status}"
        if -self.status in (signal.SIGKILL, signal.SIGTERM):
            return "its process was killed, by someone or by the system for lack of memory"
        return f"its process ended with the signal '{signal.strsignal(-self.status)}'"


def _may_have_children() -> bool:
    """Asking the system for all processes takes longer than a quick call does."""
    if os.name != "posix":
        return True
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def _answer_and_exit(call: Call, folder: Path) -> NoReturn:
    """Threads that the call has left running do not delay the end."""
    try:
        own_pid = os.getpid()
        signal.signal(signal.SIGINT, signal.default_int_handler)  # or its programs would inherit that it is ignored
        faulthandler.enable()
        answer = call()
        if os.getpid() == own_pid:  # and not a fork that the call made
            (folder / _ANSWER).write_bytes(pickle.dumps(answer))
        if _may_have_children():
            end_started_by(own_pid)  # also those that have left the group
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def answer_stored_call(folder: str) -> None:
    """What a new Python runs."""
    _answer_and_exit(pickle.loads(Path(folder, _CALL).read_bytes()), Path(folder))


def _in_a_new_python(call: Call, folder: Path) -> int:
    (folder / _CALL).write_bytes(pickle.dumps(call))
    command = command_for(__name__, answer_stored_call.__name__, str(folder))
    status = subprocess.call(command, process_group=0 if os.name == "posix" else None)
    end_started_by(os.getpid())
    return status


def _in_a_fork(call: Call, folder: Path) -> int:
    pid = os.fork()
    if not pid:
        os.setpgid(0, 0)
        if "numpy.random" in sys.modules:  # Python's own `random` takes a new seed by itself
            sys.modules["numpy.random"].seed()
        _answer_and_exit(call, folder)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)  # until it is reaped, no other group can take its id
    with contextlib.suppress(OSError):
        os.killpg(pid, signal.SIGKILL)
    _, status = os.waitpid(pid, 0)
    return os.waitstatus_to_exitcode(status)


def _thread_count() -> int:
    """With those that C libraries have started."""
    return len(list(Path("/proc/self/task").iterdir()))


def is_shareable(module: str) -> bool:
    """Whether a module of this name may be imported once for all forks."""
    library = module.partition(".")[0]
    return library in _SHARED_LIBRARIES or library in sys.stdlib_module_names


class Starter:
    """Starts the calls of a child process, one at a time. That process must run none of the user's code itself."""

    def __init__(self, forks: bool) -> None:
        self.forks = forks

    def share(self, modules: Mapping[str, str]) -> None:
        """Import modules here, so that later forks need not. Each name comes with the file that it means."""
        if not (self.forks and modules):
            return
        threads = _thread_count()
        try:
            are_the_same = all(importlib.import_module(name).__file__ == file for name, file in modules.items())
        except Exception:  # it can be imported only as the call did it
            are_the_same = False
        self.forks = are_the_same and _thread_count() == threads  # a fork may inherit a lock that a thread holds
        sys.stdout.flush()
        gc.freeze()  # a fork's collector would copy every page that it looks at

    def call(self, call: Call, folder: Path) -> Any:
        """What the call returns, or a `Crash`. Its answer passes through `folder`."""
        status = _in_a_fork(call, folder) if self.forks else _in_a_new_python(call, folder)
        if status or not (folder / _ANSWER).exists():
            return Crash(status)
        return pickle.loads((folder / _ANSWER).read_bytes())
