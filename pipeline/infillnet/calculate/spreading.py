"""Slow analyses, spread over the cores or a cluster."""

import numpy as np

from infillnet.methods.method import Method
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, concatenate, length_of, take
from infillnet.support.progress import Progress

FEW_ROWS = 12
"""So many are not worth spreading."""
_FEWEST_ROWS_OF_A_PART = 6
_MOST_ROWS_OF_A_PART = 250


def analysed_in_parts(method: Method, frames: FrameTable, workers: Workers, progress: Progress) -> dict[str, Array]:
    """What `method.analyze` gives for these frames, of which there must be at least one."""
    order = np.arange(len(frames))
    if not method.schema.own_columns:  # frames of one shape are calculated together, and the largest go first
        order = frames.largest_first
    size = workers.part_size(len(order), _FEWEST_ROWS_OF_A_PART, _MOST_ROWS_OF_A_PART)
    parts = ((start, frames[order[start : start + size]]) for start in range(0, len(order), size))
    finished = {}
    done = 0
    for start, computed in workers.map(method.analyze, parts, progress):
        finished[start] = computed
        done += length_of(computed)
        progress.update(f"Calculating frames ({method.name})", done, len(order))
    return take(concatenate([finished[start] for start in sorted(finished)]), np.argsort(order))
