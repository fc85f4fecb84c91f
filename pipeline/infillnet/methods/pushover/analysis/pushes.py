"""Rows through the solver, a group of one shape at a time. Importing this loads Numba."""

import itertools

import numpy as np

from infillnet.methods.pushover.analysis.outcome import summarise
from infillnet.methods.pushover.analysis.solver_input import frames_of
from infillnet.methods.pushover.analysis.traces import Traces
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.checks import MemberChecks
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS
from infillnet.methods.pushover.members.response import Response
from infillnet.methods.pushover.settings import Settings
from infillnet.solver.push import histories
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FrameGroup
from infillnet.support.arrays import Array, concatenate, take


def checked_push(group: FrameGroup, settings: Settings) -> MemberChecks:
    """The members of a group of one frame, along the same push that `analysed` makes."""
    case = PushoverCase.of(group, settings)
    capacities = Capacities(case, OF_RESULT_COLUMNS)
    ((pushes, history),) = histories(frames_of(case, until=capacities))
    return MemberChecks(capacities, Response.of(case.structure, pushes, history))


def analysed(frames: FrameTable, settings: Settings, with_curves: bool) -> dict[str, Array]:
    """The computed quantities of each row's push. There must be at least one row."""
    order = []
    parts = []
    for _, groups in itertools.groupby(frames.groups, key=lambda group: group.storeys):
        traces = []
        for group in groups:
            order.append(group.rows)
            case = PushoverCase.of(group, settings)
            capacities = Capacities(case, OF_RESULT_COLUMNS)
            for pushes, history in histories(frames_of(case, until=capacities)):
                traces.append(Traces.of(capacities, pushes, history))
        parts.append(summarise(Traces.joined(traces), with_curves))
    return take(concatenate(parts), np.argsort(np.concatenate(order)))
