"""Slow analyses, spread over the cores or a cluster."""

import numpy as np

from infillnet.methods.method import Method
from infillnet.processes.workers import Workers
from infillnet.support.arrays import Array, Values, concatenate, length_of, take
from infillnet.support.progress import Progress

FEW_ROWS = 12
"""So many are not worth spreading."""
_PART_ROWS = (6, 250)


def _largest_first(frames: Values) -> Array:
    """An order of the rows in which frames of one shape stand together, since those are calculated together."""
    if "storeys" in frames and "bays" in frames:
        return np.lexsort((-frames["bays"], -frames["storeys"]))
    return np.arange(length_of(frames))


def analysed_in_parts(method: Method, frames: Values, workers: Workers, progress: Progress) -> dict[str, Array]:
    """What `method.analyze` gives for these frames, of which there must be at least one."""
    order = _largest_first(frames)
    size = workers.part_size(len(order), *_PART_ROWS)
    parts = ((start, take(frames, order[start : start + size])) for start in range(0, len(order), size))
    finished = {}
    done = 0
    for start, computed in workers.map(method.analyze, parts, progress):
        finished[start] = computed
        done += length_of(computed)
        progress.update(f"Calculating frames ({method.name})", done, len(order))
    return take(concatenate([finished[start] for start in sorted(finished)]), np.argsort(order))
