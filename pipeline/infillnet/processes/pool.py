"""Processes that are kept warm between calls."""

import atexit
import contextlib
import math
import threading
from collections.abc import Callable, Hashable, Iterator
from typing import Generic, Protocol, TypeVar


class Closable(Protocol):
    def close(self) -> None: ...


Process = TypeVar("Process", bound=Closable)


class Pool(Generic[Process]):
    """Lends each of its processes to one thread at a time, so it has only as many as were needed at once."""

    def __init__(self, most_idle: float = math.inf) -> None:
        self._most_idle = most_idle
        self._idle: list[tuple[Hashable, Process]] = []
        self._keepers = 0
        self._lock = threading.RLock()
        atexit.register(self.close)

    def _take(self, create: Callable[[], Process], kind: Hashable) -> Process:
        with self._lock:
            if self._idle:
                idle_kind, process = self._idle.pop()
                if idle_kind == kind:
                    return process
                process.close()
        return create()

    @contextlib.contextmanager
    def borrowed(self, create: Callable[[], Process], kind: Hashable = None) -> Iterator[Process]:
        """An idle process if it is of this kind, and else a new one in its place."""
        process = self._take(create, kind)
        try:
            yield process
        except BaseException:
            process.close()  # it may still owe an answer
            raise
        with self._lock:
            if len(self._idle) < self._most_idle:
                self._idle.append((kind, process))
            else:
                process.close()

    @contextlib.contextmanager
    def keeping(self) -> Iterator[None]:
        """End the idle processes when the last of these blocks ends."""
        with self._lock:
            self._keepers += 1
        try:
            yield
        finally:
            with self._lock:
                self._keepers -= 1
                if not self._keepers:
                    self.close()

    def close(self) -> None:
        """End the idle processes."""
        with self._lock:
            while self._idle:
                _, process = self._idle.pop()
                process.close()
