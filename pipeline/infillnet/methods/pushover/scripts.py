"""Rows as scripts for OpenSees."""

from collections.abc import Iterator, Sequence

from infillnet.methods.pushover.analysis.solver_input import frames_of
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS
from infillnet.methods.pushover.settings import Settings
from infillnet.second_opinion.script import script_of
from infillnet.structure.frame_table import FrameTable


def scripts_of(pushes: FrameTable, settings: Settings, titles: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each row's number with the script of its push, in no particular order."""
    for group in pushes.groups:
        case = PushoverCase.of(group, settings)
        frames = frames_of(case, until=Capacities(case, OF_RESULT_COLUMNS))
        for number, row in enumerate(group.rows.tolist()):
            yield row, script_of(frames, number, titles[row])
