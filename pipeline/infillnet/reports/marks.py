"""What a drawing shows of a result."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from infillnet.methods.pushover.members.checks import COLUMN, STOREY
from infillnet.reports.frame_limits import FrameLimits
from infillnet.structure.limit_states import NEAR_COLLAPSE
from infillnet.support.arrays import Array


class Member(NamedTuple):
    """A column or a beam. Its storey and its position count from 0."""

    kind: str
    storey: int
    position: int


class Marks(NamedTuple):
    """What is picked out in the drawing of a frame."""

    is_pushed_left: bool = False
    failing_storey: int | None = None
    """Counted from 0."""
    flagged: Member | None = None
    """The column that is the first to fail in shear."""
    limiting: Member | None = None
    """The member that is the first to be near collapse."""
    limiting_cause: str = ""
    ratios: Mapping[str, Array] | None = None
    """Demand over capacity of the columns and of the beams, which then colours them."""


NO_MARKS = Marks()


def marks_of(result: Mapping[str, Any], limits: FrameLimits | None) -> Marks:
    """`result` is an analysed row as the user gets it, which may be empty."""
    if limits is None:
        return NO_MARKS
    place = re.fullmatch(r"storey (\d+), column (\d+)", str(result.get("shear_place")))
    flagged = Member(COLUMN, int(place[1]) - 1, int(place[2]) - 1) if place else None
    marks = Marks(limits.is_mirrored, int(result["failing_storey"]) - 1, flagged)
    event = limits.events.get(NEAR_COLLAPSE)
    if event is None or event.kind.member == STOREY:
        return marks
    limiting = Member(event.kind.member, event.storey, limits.position(event))
    return marks._replace(limiting=limiting, limiting_cause=limits.what(event))
