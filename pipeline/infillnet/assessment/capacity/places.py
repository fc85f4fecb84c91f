"""A direction's frames are pushed as one row, with a gap between each two. This says what stands where in it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from infillnet.assessment.capacity.pushes import Push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.methods.pushover.members.checks import BEAM, STOREY
from infillnet.methods.pushover.members.events import Event
from infillnet.support.arrays import Array


def member_name(storey: int, frame: str, member: str, position: int) -> str:
    """The storey and the position count from 0. A storey's beams lie on top of it."""
    return f"storey {storey + 1}, frame {frame}, {member} {position + 1}"


def positions_by_frame(direction: Direction, member: str) -> dict[str, slice]:
    """Where the columns or the beams of each frame stand in the row."""
    positions = {}
    start = 0
    for frame, case in zip(direction.entered, direction.cases, strict=True):
        lines = case.structure.bays + 1
        positions[frame.name] = slice(start, start + lines - (member == BEAM))
        start += lines
    return positions


def member_of(event: Event, direction: Direction, push: Push) -> str:
    """The name of the event's member, as the user entered its frame."""
    if event.kind.member == STOREY:
        return f"storey {event.storey + 1}"
    positions = positions_by_frame(direction, event.kind.member)
    name, own = next((name, own) for name, own in positions.items() if event.position < own.stop)
    position = own.stop - 1 - event.position if push.is_mirrored else event.position - own.start
    return member_name(event.storey, name, event.kind.member, position)


class View(NamedTuple):
    """One load pattern, one way, as the frames were entered."""

    push: int
    positions: Array
    """For each member of the row, the one that stands for it in that push."""
    is_mirrored: bool


def views(direction: Direction, pushes: Sequence[Push], member: str) -> Iterator[View]:
    """Both ways of each load pattern. A symmetric frame is pushed only to the right, and then mirrored."""
    positions = positions_by_frame(direction, member).values()
    as_entered = np.arange(max(own.stop for own in positions))
    mirrored = as_entered.copy()
    for own in positions:
        mirrored[own] = as_entered[own][::-1]
    has_both_ways = any(push.is_mirrored for push in pushes)
    for number, push in enumerate(pushes):
        if not push.is_mirrored:
            yield View(number, as_entered, is_mirrored=False)
        if push.is_mirrored or not has_both_ways:
            yield View(number, mirrored, is_mirrored=True)
