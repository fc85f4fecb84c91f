"""Work in loky's processes. Code that makes many short NumPy calls gains nothing from threads alone."""

import contextlib
import multiprocessing.context
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from typing import Any, TypeVar

from infillnet.processes.pool import Pool
from infillnet.processes.threads import ONE_THREAD
from infillnet.support.errors import ChildDied

Result = TypeVar("Result")

_STARTING = threading.Lock()
_LOOK_FOR_PARENT_S = 0.5
_ENVIRONMENT = ONE_THREAD | {
    # glibc would hand each freed array back to the system, and fetch it again page by page.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TOP_PAD_": str(2**26),
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",  # loky would take the memory that is so kept for a leak
}


def _end_with(parent_pid: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(parent_pid)
        while parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_LOOK_FOR_PARENT_S)
    os._exit(1)


def _set_up_helper(parent_pid: int) -> None:
    """loky's own workers would write to the user's terminal, and wait for ever once their parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    threading.Thread(target=_end_with, args=(parent_pid,), daemon=True).start()


def _interruptibly(function: Callable[..., Result], *arguments: Any) -> Result:
    """Ctrl-C stops the work, but neither an idle helper nor one in the middle of its answer."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return function(*arguments)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _loky() -> Any:
    """Importing loky replaces what joblib's copy of it has registered, after which joblib would leak its files."""
    contexts = vars(multiprocessing.context)["_concrete_contexts"]
    earlier = dict(contexts)
    import loky

    contexts.update(earlier)
    return loky


@contextlib.contextmanager
def _safe_path() -> Iterator[None]:
    """loky's workers and its trackers would take a `random.py` of the current folder for the library."""
    earlier = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if earlier is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = earlier


class _Helper:
    """An executor of one process. One of many would start and warm up all of them, however few threads call it."""

    def __init__(self) -> None:
        with _STARTING, _safe_path():
            loky = _loky()
            self.executor = loky.ProcessPoolExecutor(
                max_workers=1,
                context=loky.backend.context.LokyContext(),
                initializer=_set_up_helper,
                initargs=(os.getpid(),),
                env=_ENVIRONMENT,
            )
            self.executor.submit(os.getpid)  # which starts the process
        # With our end open too, loky would wait for ever for the rest of a dead helper's answer.
        self.executor._result_queue._writer.close()

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)


HELPERS: Pool[_Helper] = Pool()


def helped(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function in a helper process, while this thread waits. What it raises there is raised here."""
    if multiprocessing.parent_process():  # a worker of the user's own pool may start no process, or could not end
        return function(*arguments)
    try:
        with HELPERS.borrowed(_Helper, kind=os.getpid()) as helper:  # a fork cannot use its parent's
            future = helper.executor.submit(_interruptibly, function, *arguments)
            error = future.exception()
            if isinstance(error, BrokenExecutor):  # after any other, the helper is still of use
                raise error
    except BrokenExecutor:
        HELPERS.close()  # the others may be dead too
        raise ChildDied("a helper process crashed or was killed, perhaps by the system for lack of memory") from None
    return future.result()
