"""Time histories of chosen structures under chosen records, spread over the cores or a cluster."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from infillnet.calculate.shaking.subjects import Subjects, first_rows
from infillnet.methods.drift.results import detailed_results_of
from infillnet.motions.record import Record
from infillnet.processes.workers import Workers
from infillnet.support.arrays import Array, concatenate, length_of, take
from infillnet.support.progress import Progress

if TYPE_CHECKING:
    from infillnet.methods.drift.histories import Shaker

_MOST_RUNS_OF_A_TASK = 24
_WORTH_PROGRESS = 8  # runs


class _Task(NamedTuple):
    subjects: Subjects
    frames: Array
    """For each run, its row among the subjects."""
    records: list[Record]
    """For each run."""


def shakers_of(subjects: Subjects) -> dict[int, "Shaker | str"]:
    """For each row, what shakes it or why it cannot be shaken."""
    from infillnet.methods.drift.histories import Shaker  # a bad file must be refused without loading Numba

    return {
        row: structures.failures[number] or Shaker(structures, number, subjects.damping_ratio)
        for structures in subjects.by_shape()
        for number, row in enumerate(structures.rows.tolist())
    }


def _results_of(task: _Task) -> dict[str, Array]:
    shakers = shakers_of(task.subjects)
    results = []
    for frame, record in zip(task.frames.tolist(), task.records, strict=True):
        shaker = shakers[frame]
        history = shaker if isinstance(shaker, str) else shaker.history(shaker.excitation(record), with_members=True)
        results.append(detailed_results_of(history))
    return concatenate(results)


def _tasks(
    subjects: Sequence[Subjects], records: Sequence[Record], is_wanted: Array, size: int
) -> Iterator[tuple[Array, _Task]]:
    """Each with the rows of its results."""
    for own, first in zip(subjects, first_rows(subjects, len(records)), strict=False):
        runs = (len(records) * own.frames.largest_first[:, None] + np.arange(len(records))).ravel()
        runs = runs[is_wanted[first + runs]]
        for start in range(0, len(runs), size):
            frames, numbers = np.divmod(runs[start : start + size], len(records))
            distinct, places = np.unique(frames, return_inverse=True)
            yield first + runs[start : start + size], _Task(own.part(distinct), places, [records[n] for n in numbers])


def analysed(
    subjects: Sequence[Subjects], records: Sequence[Record], is_wanted: Array, workers: Workers, progress: Progress
) -> dict[str, Array]:
    """The results of the rows in the mask `is_wanted`, in their order. There must be at least one."""
    total = int(is_wanted.sum())
    rows: list[Array] = []

    def numbered() -> Iterator[tuple[int, _Task]]:
        for own_rows, task in _tasks(subjects, records, is_wanted, workers.part_size(total, 1, _MOST_RUNS_OF_A_TASK)):
            rows.append(own_rows)
            yield len(rows) - 1, task

    finished = {}
    done = 0
    for number, results in workers.map(_results_of, numbered(), progress):
        finished[number] = results
        done += length_of(results)
        if total > _WORTH_PROGRESS:
            progress.update("Time histories", done, total)
    return take(concatenate([finished[number] for number in range(len(rows))]), np.argsort(np.concatenate(rows)))
