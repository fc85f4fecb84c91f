"""A limit on the work of another process and of the programs that it starts."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

from infillnet.processes.family import started_by

_CHECKS_PER_LIMIT = 10
_LONGEST_WAIT_S = 1.0


class _Reading(NamedTuple):
    """Of a process and its programs together."""

    cpu_s: float
    wants_a_core: bool
    is_suspended: bool


def _reading_of(pid: int) -> _Reading:
    import psutil

    cpu_s = 0.0
    states = set()
    for member in (psutil.Process(pid), *started_by(pid)):
        with contextlib.suppress(psutil.Error):
            times = member.cpu_times()
            cpu_s += times.user + times.system + times.children_user + times.children_system
            states.add(member.status())
    return _Reading(cpu_s, psutil.STATUS_RUNNING in states, psutil.STATUS_STOPPED in states)


def _counted_s(earlier: _Reading, now: _Reading, elapsed_s: float) -> float:
    """The CPU time, or all the time if nothing works, as in a deadlock. Waiting for a core does not count."""
    cpu_s = now.cpu_s - earlier.cpu_s
    if now.is_suspended:
        return 0.0
    if cpu_s <= 0 or not now.wants_a_core:
        return elapsed_s
    return min(cpu_s, elapsed_s)  # a solver with several threads gets no less time for it


def _watch(pid: int, limit_s: float, finished: threading.Event, on_expiry: Callable[[], None]) -> None:
    """If this process is suspended too, no check runs, so that time does not count either."""
    wait_s = min(limit_s / _CHECKS_PER_LIMIT, _LONGEST_WAIT_S)
    if finished.wait(wait_s):  # as nearly every call has
        return
    import psutil

    with contextlib.suppress(psutil.Error):  # it has ended, which its caller finds out
        spent_s = 0.0
        reading = _reading_of(pid)
        while not finished.wait(wait_s):
            earlier = reading
            reading = _reading_of(pid)
            spent_s += _counted_s(earlier, reading, wait_s)
            if spent_s > limit_s:
                on_expiry()
                return


@contextlib.contextmanager
def watching(pid: int, limit_s: float | None, on_expiry: Callable[[], None]) -> Iterator[None]:
    """Call `on_expiry` if the process uses up its limit before the block ends. None is no limit."""
    finished = threading.Event()
    if limit_s:
        threading.Thread(target=_watch, args=(pid, limit_s, finished, on_expiry), daemon=True).start()
    try:
        yield
    finally:
        finished.set()
