"""Running tasks on Dask: a cluster inside this process, or a scheduler that the user started."""

import contextlib
import itertools
import logging
import queue
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.support.threads import core_count

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONNECT_TIMEOUT_S = 10
_LOOK_AROUND_S = 5
# Scheduler and worker always start an HTTP server; without an address it would listen on every interface.
_LOOPBACK = "127.0.0.1:0"
_LOOPBACK_HTTP = {"dashboard": False, "dashboard_address": _LOOPBACK}
_LOCAL_CONFIG = {
    "distributed.worker.profile.enabled": False,
    # Its debugging logs keep the last thousand messages, which inside one process hold every shard.
    "distributed.admin.low-level-log-length": 0,
}


@dataclass(frozen=True)
class Workers:
    """The Dask workers that run tasks: threads of this process, or those of a scheduler."""

    count: int | None = None
    """For the local cluster; one for each core if not given."""
    scheduler: str | None = None

    @contextlib.contextmanager
    def _client(self) -> Iterator[Any]:
        import dask.config
        from distributed import Client, LocalCluster
        from distributed.utils import silence_logging_cmgr

        if self.scheduler:
            try:
                client = Client(self.scheduler, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
            except (OSError, ValueError) as error:
                raise InputError(f"no Dask scheduler answers at {self.scheduler!r}: {error}") from error
            with silence_logging_cmgr(logging.CRITICAL), client:  # it would log tracebacks beside our message
                yield client
            return
        # Threads are enough: the truss solver releases the GIL, and each pushover runs in a child process.
        local = {"n_workers": 1, "threads_per_worker": self.count or core_count(), "processes": False}
        quiet = {"silence_logs": logging.CRITICAL, "dashboard_address": None, "worker_dashboard_address": _LOOPBACK}
        with (
            dask.config.set(_LOCAL_CONFIG),
            LocalCluster(
                **local, **quiet, protocol="inproc", memory_limit=0, scheduler_kwargs=_LOOPBACK_HTTP
            ) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            yield client

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[tuple[int, Task]], progress: Progress
    ) -> Iterator[tuple[int, Result]]:
        """Run the numbered tasks, and yield each result as it finishes. Few are under way, so memory stays flat."""
        tasks = iter(tasks)
        start = list(itertools.islice(tasks, 2))
        if len(start) < 2 and not (start and self.scheduler):
            yield from ((number, function(task)) for number, task in start)
            return
        tasks = itertools.chain(start, tasks)
        del start
        with self._client() as client:
            running: dict[Any, int] = {}
            finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
            threads = 1
            while True:
                with self._explaining_failures():
                    had_workers, threads = threads > 0, sum(client.nthreads().values())
                if had_workers and not threads:
                    progress.say(f"Waiting for a worker. Start one with: dask worker {self.scheduler}")
                room = max(threads, 1) * 3 // 2 + 1 - len(running)
                for number, task in itertools.islice(tasks, max(room, 0)):
                    with self._explaining_failures():
                        future = client.submit(function, task, pure=False)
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
        except Exception as error:  # Dask has types of its own, and passes on whatever a remote process raised
            if isinstance(error, InputError) or not self.scheduler:
                raise
            cause = " ".join(str(error).split())[:300]
            raise InputError(
                f"the cluster at {self.scheduler} failed ({type(error).__name__}: {cause}). Its scheduler and workers "
                "must be running, each with this version of infillnet. Finished shards are kept for the next try"
            ) from error
