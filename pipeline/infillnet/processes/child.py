"""An object that lives in a process of its own.

OpenSees and TensorFlow leak memory and write to the terminal from C++, and OpenSees can hang or crash. A child
contains all of that. Unlike `multiprocessing` it never re-imports the user's script, and a Dask worker may start one.
"""

import contextlib
import gc
import importlib
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from infillnet.processes.watchdog import watching
from infillnet.support.errors import ChildDied

_KILLED = (-9, -15)  # by SIGKILL or SIGTERM
_LAST_OUTPUT_CHARACTERS = 1500


class ChildTimedOut(ChildDied):
    """The process was ended because it took too long."""


class ChildRaised(RuntimeError):
    """The call raised an exception; the message holds its traceback."""


def _end_descendants(pid: int, and_itself: bool = False) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        members = process.children(recursive=True)
        if and_itself:
            members.insert(0, process)  # first, or it would answer with the death of its child
        for member in members:
            with contextlib.suppress(psutil.Error):
                member.kill()


class Child:
    """Builds `module:Class` in a new process and calls its methods there."""

    def __init__(self, target: str, environment: Mapping[str, str] | None = None, has_children: bool = False) -> None:
        """With `has_children`, the processes that it starts end with it."""
        self._has_children = has_children
        self._scratch = tempfile.TemporaryDirectory(prefix="infillnet-", ignore_cleanup_errors=True)
        self._log = Path(self._scratch.name) / "output.log"
        # The libraries' own temporary files then go when the child does, even after a crash.
        variables = {**os.environ, "TMPDIR": self._scratch.name, **(environment or {})}
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, target, self._scratch.name],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=variables,
            )
        self.pid = self._process.pid

    def call(self, method: str, *arguments: Any, timeout_s: float | None = None) -> Any:
        """What the method returns there. The watchdog ends a process that works for longer than `timeout_s`."""
        assert self._process.stdin is not None and self._process.stdout is not None
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self._kill()

        try:
            with watching(self.pid, timeout_s, expire):
                pickle.dump((method, arguments), self._process.stdin)
                self._process.stdin.flush()
                succeeded, answer = pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            if expired.is_set():
                raise ChildTimedOut(f"no answer within {timeout_s} s of CPU time") from None
            raise ChildDied(self._cause_of_death()) from None
        if not succeeded:
            raise ChildRaised(answer)
        return answer

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._process.wait(timeout=1) in _KILLED:
                return "the worker process was killed, by someone or by the system for lack of memory"
        output = ""
        with contextlib.suppress(OSError):
            output = self._log.read_text(errors="replace")[-_LAST_OUTPUT_CHARACTERS:]
        return f"the worker process ended. Its last output:\n{output}"

    def _kill(self) -> None:
        if self._has_children and self._process.poll() is None:
            _end_descendants(self.pid, and_itself=True)
        self._process.kill()

    def close(self) -> None:
        """End the process, even in the middle of a call, and remove its temporary files."""
        self._kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        self._scratch.cleanup()

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _serve(target: str, scratch: str) -> None:
    """The child's side: answer each call that comes through standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    requests = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever C++ prints must not reach the pipe
    inbox: queue.SimpleQueue[tuple[str, tuple[Any, ...]]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        except Exception:  # the parent is gone: stop at once, even in the middle of a call
            _end_descendants(os.getpid())
            shutil.rmtree(scratch, ignore_errors=True)
            os._exit(1)

    module, _, name = target.partition(":")
    # A large library makes millions of objects that live for good. The collector need never look at them.
    gc.disable()
    served = getattr(importlib.import_module(module), name)()
    gc.freeze()
    gc.enable()
    threading.Thread(target=listen, daemon=True).start()
    while True:
        method, arguments = inbox.get()
        try:
            answer = (True, getattr(served, method)(*arguments))
        except Exception:
            answer = (False, traceback.format_exc())
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
