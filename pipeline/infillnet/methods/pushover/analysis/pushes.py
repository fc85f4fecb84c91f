"""Rows through the solver, a group of one shape at a time. Importing this loads Numba."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from infillnet.methods.pushover.analysis.outcome import summarise
from infillnet.methods.pushover.analysis.solver_input import frames_of
from infillnet.methods.pushover.analysis.traces import Traces
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.settings import Settings
from infillnet.solver.push import histories
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FrameGroup
from infillnet.support.arrays import Array, concatenate, take


def _traces(groups: Iterable[FrameGroup], settings: Settings) -> Iterator[tuple[Array, Traces]]:
    """Some rows at a time, with the traces of their pushes."""
    for group in groups:
        case = PushoverCase.of(group, settings)
        for pushes, history in histories(frames_of(case)):
            yield group.rows[pushes], Traces.of(case, pushes, history, settings.thrust_share)


def analysed(frames: FrameTable, settings: Settings, with_curves: bool) -> dict[str, Array]:
    """The computed quantities of each row's push. There must be at least one row."""
    order: list[Array] = []
    parts = []
    for _, groups in itertools.groupby(frames.groups, key=lambda group: group.storeys):
        rows, traces = zip(*_traces(groups, settings), strict=True)
        order += rows
        parts.append(summarise(Traces.joined(traces), with_curves))
    return take(concatenate(parts), np.argsort(np.concatenate(order)))
