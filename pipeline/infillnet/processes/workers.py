"""Running tasks on threads of this process, or on the Dask scheduler that the user started."""

import contextlib
import itertools
import logging
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from infillnet.processes.threads import core_count
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.support.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")

MOST_WORKERS = 512  # each may have a process of its own
_CONNECT_TIMEOUT_S = 10
_LOOK_AROUND_S = 5
_PARTS_PER_WORKER = 8
_TASKS_PER_THREAD = 1.5  # on a cluster, so that no worker waits for its next one
_LONGEST_CAUSE = 300


def _on_a_worker(version: str, function: Callable[[Task], Result], task: Task) -> Result:
    if version != __version__:
        raise InputError(f"a worker has infillnet {__version__}, but this run has {version}; they must be the same")
    return function(task)


@dataclass(frozen=True)
class Workers:
    """Those that run tasks. Threads are enough here: our solvers release the GIL, and a simulator has its process."""

    count: int | None = None
    """Of the threads; one for each core if not given."""
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count and self.count > MOST_WORKERS:
            raise InputError(f"workers is {self.count:,}; allowed: up to {MOST_WORKERS}. For more, use a cluster")

    @property
    def at_once(self) -> int:
        """How many tasks run at the same time on this machine."""
        return self.count or core_count()

    def part_size(self, total: int, least: int, most: int) -> int:
        """How many of so many items make one task. With several tasks each, the workers finish together."""
        return min(max(total // (_PARTS_PER_WORKER * self.at_once), least), most)

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[tuple[int, Task]], progress: Progress
    ) -> Iterator[tuple[int, Result]]:
        """Run the numbered tasks, and yield each result as it finishes. Few are under way, so memory stays flat."""
        tasks = iter(tasks)
        start = list(itertools.islice(tasks, 2))
        if start and self.scheduler:
            return self._on_dask(function, itertools.chain(start, tasks), progress)
        if len(start) > 1:
            return self._on_threads(function, itertools.chain(start, tasks))
        return ((number, function(task)) for number, task in start)

    def _on_threads(
        self, function: Callable[[Task], Result], tasks: Iterator[tuple[int, Task]]
    ) -> Iterator[tuple[int, Result]]:
        """The threads are daemons. An executor's would make an interrupted command wait for a slow simulator."""
        finished: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

        def run(number: int, task: Task) -> None:
            try:
                finished.put((number, function(task)))
            except BaseException as error:
                finished.put((number, error))

        running = 0
        waiting = next(tasks, None)
        while waiting or running:
            if waiting and running < self.at_once:
                threading.Thread(target=run, args=waiting, daemon=True).start()
                running += 1
                waiting = next(tasks, None)
                continue
            number, result = finished.get()
            running -= 1
            if isinstance(result, BaseException):
                raise result
            yield number, result

    @contextlib.contextmanager
    def _client(self) -> Iterator[Any]:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr

        try:
            client = Client(self.scheduler, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {self.scheduler!r}: {error}") from error
        with silence_logging_cmgr(logging.CRITICAL), client:  # it would log tracebacks beside our message
            yield client

    def _on_dask(
        self, function: Callable[[Task], Result], tasks: Iterator[tuple[int, Task]], progress: Progress
    ) -> Iterator[tuple[int, Result]]:
        with self._client() as client:
            running: dict[Any, int] = {}
            finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
            threads = 1
            while True:
                had_workers = threads > 0
                with self._explaining_failures():
                    threads = sum(client.nthreads().values())
                if had_workers and not threads:
                    progress.say(f"Waiting for a worker. Start one with: dask worker {self.scheduler}")
                room = int(_TASKS_PER_THREAD * max(threads, 1)) + 1 - len(running)
                for number, task in itertools.islice(tasks, max(room, 0)):
                    with self._explaining_failures():
                        future = client.submit(_on_a_worker, __version__, function, task, pure=False)
                    running[future] = number
                    future.add_done_callback(finished.put)
                if not running:
                    return
                try:
                    future = finished.get(timeout=_LOOK_AROUND_S)
                except queue.Empty:  # workers may have come or gone
                    continue
                with self._explaining_failures():
                    result = future.result()
                yield running.pop(future), result

    @contextlib.contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # Dask has types of its own, and passes on whatever a remote process raised
            cause = " ".join(str(error).split())[:_LONGEST_CAUSE]
            raise InputError(
                f"the cluster at {self.scheduler} failed ({type(error).__name__}: {cause}). Its scheduler and workers "
                "must be running, each with this version of infillnet. A dataset's finished shards are kept"
            ) from error
