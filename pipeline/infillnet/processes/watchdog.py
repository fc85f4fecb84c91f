"""A limit on the work of another process."""

import contextlib
import threading
from collections.abc import Callable, Iterator

_CHECKS_PER_LIMIT = 10
_LONGEST_WAIT_S = 1.0


def _watch(pid: int, limit_s: float, finished: threading.Event, on_expiry: Callable[[], None]) -> None:
    """Count the process's CPU time, and the time in which it is free to work but does none, as in a deadlock.

    Time in which it is suspended or waits for a core does not count. If this process is suspended too, no check runs.
    """
    wait_s = min(limit_s / _CHECKS_PER_LIMIT, _LONGEST_WAIT_S)
    if finished.wait(wait_s):  # as nearly every call has
        return
    import psutil

    with contextlib.suppress(psutil.Error):  # it has ended, which its caller finds out
        process = psutil.Process(pid)
        spent_s = 0.0
        times = process.cpu_times()
        while not finished.wait(wait_s):
            earlier = times
            times = process.cpu_times()
            cpu_s = (times.user - earlier.user) + (times.system - earlier.system)
            is_idle = cpu_s == 0 and process.status() != psutil.STATUS_STOPPED
            spent_s += wait_s if is_idle else cpu_s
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
