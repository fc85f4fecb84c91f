"""Work that releases the GIL, spread over the cores."""

import math
import os
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
ONE_THREAD = dict.fromkeys(THREAD_VARIABLES, "1")


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def even_parts(count: int, most: int) -> list[slice]:
    """Slices of at most `most` rows each, so many that no core waits for the last one."""
    parts = math.ceil(count / most)
    cores = core_count()
    if parts > cores:
        parts = cores * math.ceil(parts / cores)
    return [slice(part * count // parts, (part + 1) * count // parts) for part in range(parts)]


def map_on_cores(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """The results in the order of the items, from one thread for each core."""
    if len(items) < 2:
        return [function(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor

    from threadpoolctl import threadpool_limits

    # BLAS threads on top of ours would only fight for the same cores.
    with threadpool_limits(1, user_api="blas"), ThreadPoolExecutor(core_count()) as pool:
        return list(pool.map(function, items))
