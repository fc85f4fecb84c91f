"""Solver processes that are reused, recycled, and replaced when they hang or crash."""

import atexit
import contextlib
import threading
from collections.abc import Iterator

from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.history import History, Status
from infillnet.support.child import Child, ChildRaised, ChildTimedOut
from infillnet.support.errors import ChildDied, InputError
from infillnet.support.threads import THREAD_VARIABLES

RUNS_PER_PROCESS = 400  # OpenSees keeps memory despite `wipe`
_ONE_THREAD = dict.fromkeys(THREAD_VARIABLES, "1")


class Sandbox:
    """One solver process at a time, which is started when it is first needed."""

    def __init__(self, solver: str = "infillnet.methods.pushover.push:Solver", patience_s: float = 60.0) -> None:
        self._solver, self._patience_s = solver, patience_s
        self._child: Child | None = None
        self._runs = 0

    def _started(self) -> Child:
        if self._runs >= RUNS_PER_PROCESS:
            self.close()
        if self._child is None:
            self._child = Child(self._solver, _ONE_THREAD)
            self._child.call("__repr__")  # so that a failure to start is not blamed on a frame
        self._runs += 1
        return self._child

    def run(self, case: PushoverCase) -> History:
        timeout_s = self._patience_s * max(1.0, case.structure.joint_weights_n.size / 40) ** 1.5
        for last_try in (False, True):  # a process may be killed from outside; a frame's own crash repeats
            child = None
            try:
                child = self._started()
                return child.call("run", case, timeout_s=timeout_s)
            except ChildTimedOut:
                self.close()
                return History.failed(Status.TIMED_OUT)
            except (ChildDied, ChildRaised) as error:
                self.close()
                if last_try and child is None:
                    raise InputError(f"OpenSees is installed but does not start: {error}") from error
        return History.failed(Status.CRASHED)

    def close(self) -> None:
        if self._child is not None:
            self._child.close()
        self._child, self._runs = None, 0


_idle: list[Sandbox] = []
_lock = threading.Lock()


@contextlib.contextmanager
def borrowed_sandbox() -> Iterator[Sandbox]:
    """A warm solver, for one thread at a time."""
    with _lock:
        sandbox = _idle.pop() if _idle else Sandbox()
    try:
        yield sandbox
    except BaseException:
        sandbox.close()  # it may still owe an answer
        raise
    with _lock:
        _idle.append(sandbox)


@atexit.register
def _close_idle() -> None:
    for sandbox in _idle:
        sandbox.close()
