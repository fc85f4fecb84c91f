"""An object that lives in a process of its own.

OpenSees and TensorFlow leak memory and write to the terminal from C++, and OpenSees can hang or crash. A child
contains all of that. Unlike `multiprocessing` it never re-imports the user's script, and a Dask worker may start one.
"""

import contextlib
import gc
import importlib
import io
import os
import pickle
import queue
import shutil
import signal
import subprocess
import tempfile
import threading
import traceback
from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from infillnet.processes.family import end_started_by
from infillnet.processes.interpreter import command_for
from infillnet.processes.printed import Printed
from infillnet.processes.watchdog import watching
from infillnet.support.errors import ChildDied

_KILLED = (-9, -15)  # by SIGKILL or SIGTERM
_LONGEST_EXIT_S = 1


class ChildTimedOut(ChildDied):
    """The process was ended because it took too long."""


class ChildRaised(RuntimeError):
    """The call raised an exception; the message holds its traceback."""


class Child:
    """Builds `module:Class` in a new process and calls its methods there."""

    def __init__(self, target: str, environment: Mapping[str, str] | None = None, has_children: bool = False) -> None:
        """With `has_children`, it leads a session of its own, and the processes that it starts end with it."""
        self._has_children = has_children
        self._has_ended = False
        self._ending = threading.Lock()
        self._scratch = tempfile.TemporaryDirectory(prefix="infillnet-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name).resolve()
        """For temporary files, the libraries' own too. It goes when the child does, even after a crash."""
        self._process = subprocess.Popen(
            command_for(__name__, serve.__name__, target, str(self.folder)),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, "TMPDIR": str(self.folder), **(environment or {})},
            start_new_session=has_children,
        )
        assert isinstance(self._process.stderr, io.BufferedReader)
        self._printed = Printed(self._process.stderr)

    @cached_property
    def pid(self) -> int:
        """As the child reports it. On Windows, what we start in a virtual environment is only its launcher."""
        assert self._process.stdout is not None
        return pickle.load(self._process.stdout)

    def call(self, method: str, *arguments: Any, timeout_s: float | None = None) -> Any:
        """What the method returns there. The watchdog ends a process that works for longer than `timeout_s`."""
        assert self._process.stdin is not None and self._process.stdout is not None
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.kill()

        try:
            with watching(self.pid, timeout_s, expire):
                pickle.dump((method, arguments), self._process.stdin, protocol=5)  # which copies no array
                self._process.stdin.flush()
                succeeded, answer = pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            if expired.is_set():
                raise ChildTimedOut(f"no answer within {timeout_s} s of CPU time") from None
            raise ChildDied(self._cause_of_death()) from None
        if expired.is_set():  # it may have answered with the death of its own child
            raise ChildTimedOut(f"no answer within {timeout_s} s of CPU time")
        if not succeeded:
            raise ChildRaised(answer)
        return answer

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._process.wait(_LONGEST_EXIT_S) in _KILLED:
                return "the worker process was killed, by someone or by the system for lack of memory"
        return f"the worker process ended. Its last output:\n{self.last_output()}"

    def last_output(self) -> str:
        """End the process, and give the end of what it and its programs printed."""
        self.kill()
        return self._printed.tail()

    def kill(self) -> None:
        """End the process, from any thread."""
        with self._ending:
            if self._has_ended:  # its id may be another's by now
                return
            self._has_ended = True
            if self._has_children:
                end_started_by(self._process.pid)
            self._process.kill()
            if self._has_children:  # it may have started another meanwhile
                end_started_by(self._process.pid)

    def close(self) -> None:
        """End the process, even in the middle of a call, and remove its temporary files."""
        self.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        self._scratch.cleanup()

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _take_the_pipes() -> tuple[io.BufferedReader, io.BufferedWriter]:
    """Those of the requests and of the answers. Whatever C++ prints must not reach them, nor may a fork hold them."""
    requests = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        for descriptor in (requests.fileno(), answers.fileno()):
            os.register_at_fork(after_in_child=partial(os.dup2, 0, descriptor, inheritable=False))
    return requests, answers


def serve(target: str, scratch: str) -> None:
    """The child's side: answer each call that comes through standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    requests, answers = _take_the_pipes()
    inbox: queue.SimpleQueue[tuple[str, tuple[Any, ...]]] = queue.SimpleQueue()

    def leave() -> None:
        """The parent is gone: stop at once, even in the middle of a call."""
        with leaving:
            end_started_by(os.getpid())
            shutil.rmtree(scratch, ignore_errors=True)
            os._exit(1)

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        except Exception:
            leave()

    def send(message: object) -> None:
        try:
            pickle.dump(message, answers)
            answers.flush()
        except OSError:
            leave()

    leaving = threading.Lock()
    send(os.getpid())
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
        send(answer)
