"""Rows through the solver, a group of one shape at a time. Importing this loads Numba."""

import itertools
from collections.abc import Iterator

import numpy as np

from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.outcome import summarise
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.solver_input import frames_of
from infillnet.methods.pushover.traces import Traces
from infillnet.solver.push import histories
from infillnet.structure.grids import by_shape
from infillnet.support.arrays import Array, Values, concatenate, take


def _traces(frames: Values, settings: Settings) -> Iterator[tuple[Array, Traces]]:
    for rows, group in by_shape(frames):
        case = PushoverCase.of(group, settings)
        for pushes, history in histories(frames_of(case)):
            yield rows[pushes], Traces.of(case, pushes, history, settings.thrust_share)


def analysed(frames: Values, settings: Settings, with_curves: bool) -> dict[str, Array]:
    """The computed quantities of each row's push. There must be at least one row."""
    order: list[Array] = []
    parts = []
    for _, alike in itertools.groupby(_traces(frames, settings), key=lambda found: len(found[1].steps.drifts)):
        rows, traces = zip(*alike, strict=True)
        order += rows
        parts.append(summarise(Traces.joined(traces), with_curves))
    return take(concatenate(parts), np.argsort(np.concatenate(order)))
