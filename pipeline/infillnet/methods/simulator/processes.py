"""A simulator's child processes, which are reused, recycled, and replaced when they hang or crash."""

import atexit
import contextlib
import os
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from infillnet.methods.simulator.code import Code
from infillnet.support.child import Child, ChildRaised, ChildTimedOut
from infillnet.support.errors import ChildDied, InputError
from infillnet.support.threads import THREAD_VARIABLES

_ROWS_PER_PROCESS = 400  # solvers leak memory
_LEAST_TIME_TO_LOAD_S = 120
_WORKER = "infillnet.methods.simulator.worker:SimulatorWorker"


class SimulatorProcess:
    """One process at a time for one simulator, started when it is first needed."""

    def __init__(self, code: Code) -> None:
        self.fingerprint, self._code = code.fingerprint, code
        self._child: Child | None = None
        self._rows = 0

    def started(self, timeout_s: float) -> Child:
        if self._rows >= _ROWS_PER_PROCESS:
            self.close()
        if self._child is None:
            self._child = Child(
                _WORKER, {name: os.environ.get(name, "1") for name in THREAD_VARIABLES}, has_children=True
            )
            try:
                reason = self._child.call("load", self._code, timeout_s=max(timeout_s, _LEAST_TIME_TO_LOAD_S))
            except (ChildDied, ChildRaised) as error:
                reason = str(error)
            if reason:
                self.close()
                raise InputError(f"the simulator cannot be loaded: {reason}")
        return self._child

    def run(self, row: dict[str, Any], targets: Sequence[str], timeout_s: float) -> list[float] | str:
        """The row's targets, or why it has none."""
        for _ in range(2):  # a process may be killed from outside; a row's own crash repeats
            child = self.started(timeout_s)
            self._rows += 1
            try:
                return child.call("run", row, targets, timeout_s=timeout_s)
            except ChildTimedOut:
                self.close()
                return f"it took longer than simulator.timeout_s = {timeout_s:g} and was stopped"
            except (ChildDied, ChildRaised) as error:
                self.close()
                cause = " ".join(str(error).split()).removesuffix(" Its last output:")
        return f"it crashed twice: {cause if len(cause) < 400 else cause[:60] + ' ... ' + cause[-300:]}"

    def close(self) -> None:
        if self._child is not None:
            self._child.close()
        self._child, self._rows = None, 0


_idle: list[SimulatorProcess] = []
_lock = threading.Lock()


@contextlib.contextmanager
def borrowed_process(code: Code) -> Iterator[SimulatorProcess]:
    """A warm process for this code, for one thread at a time."""
    with _lock:
        process = _idle.pop() if _idle else None
    if process is None or process.fingerprint != code.fingerprint:
        if process is not None:
            process.close()
        process = SimulatorProcess(code)
    try:
        yield process
    except BaseException:
        process.close()  # it may still owe an answer
        raise
    with _lock:
        _idle.append(process)


@atexit.register
def close_idle_processes() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()
