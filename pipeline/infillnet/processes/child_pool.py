"""Child processes that are kept warm between calls, recycled, and replaced when they hang or crash."""

import atexit
import contextlib
import threading
from collections.abc import Callable, Hashable, Iterator
from typing import Any

from infillnet.processes.child import Child, ChildRaised, ChildTimedOut
from infillnet.support.errors import ChildDied

_CALLS_PER_PROCESS = 400  # solvers leak memory, OpenSees despite `wipe`


class ChildDidNotStart(RuntimeError):
    """The process failed before it was given any work, so the work is not to blame."""


class RenewedChild:
    """One process at a time, which is started when it is first needed. `prepare` readies it for its first call."""

    def __init__(self, start: Callable[[], Child], prepare: Callable[[Child], object]) -> None:
        self._start, self._prepare = start, prepare
        self._child: Child | None = None
        self._calls = 0

    def _twice(self, work: Callable[[], Any]) -> Any:
        """A process may be killed from outside, while a crash that the work causes repeats."""
        try:
            return self._closing_on_error(work)
        except ChildTimedOut:
            raise
        except (ChildDied, ChildRaised):
            return self._closing_on_error(work)

    def _closing_on_error(self, work: Callable[[], Any]) -> Any:
        try:
            return work()
        except BaseException:
            self.close()  # it may still owe an answer
            raise

    def _launch(self) -> None:
        self._child = self._start()
        self._prepare(self._child)

    def started(self) -> Child:
        if self._calls >= _CALLS_PER_PROCESS:
            self.close()
        if self._child is None:
            try:
                self._twice(self._launch)
            except (ChildDied, ChildRaised) as error:
                raise ChildDidNotStart(str(error)) from error
        assert self._child is not None
        return self._child

    def call(self, method: str, *arguments: Any, timeout_s: float | None = None) -> Any:
        """As `Child.call`, but a call that crashes gets a second try in a new process."""

        def work() -> Any:
            child = self.started()
            self._calls += 1
            return child.call(method, *arguments, timeout_s=timeout_s)

        return self._twice(work)

    def close(self) -> None:
        if self._child is not None:
            self._child.close()
        self._child, self._calls = None, 0


class ChildPool:
    """Lends each of its processes to one thread at a time."""

    def __init__(self) -> None:
        self._idle: list[tuple[Hashable, RenewedChild]] = []
        self._lock = threading.Lock()
        atexit.register(self.close)

    @contextlib.contextmanager
    def borrowed(self, create: Callable[[], RenewedChild], kind: Hashable = None) -> Iterator[RenewedChild]:
        """An idle process if it is of this kind, and else a new one in its place."""
        with self._lock:
            idle_kind, child = self._idle.pop() if self._idle else (kind, create())
        if idle_kind != kind:
            child.close()
            child = create()
        try:
            yield child
        finally:
            with self._lock:
                self._idle.append((kind, child))

    def close(self) -> None:
        """End the idle processes."""
        with self._lock:
            while self._idle:
                self._idle.pop()[1].close()
