"""Which member of one frame reaches each limit state, for its sheet and its drawing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.methods.pushover.members.checks import BEAM, STOREY, MemberChecks
from infillnet.methods.pushover.members.events import CAUSES_IN_WORDS, Event, first_event, moments_reaching
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.group import FrameGroup
from infillnet.structure.limit_states import LIMIT_STATES


@dataclass(frozen=True)
class FrameLimits:
    """The push that a frame's results are of."""

    checks: MemberChecks
    is_mirrored: bool
    events: dict[str, Event]
    """For each limit state that the push reaches before it ends."""

    @classmethod
    def of(cls, method: Pushover, frame: FrameGroup, result: Mapping[str, Any]) -> "FrameLimits | None":
        """`result` is the frame's analysed row as the user gets it. None if that is empty."""
        if not result.get("failing_storey"):
            return None
        from infillnet.methods.pushover.analysis.pushes import checked_push  # a page must start without Numba

        is_mirrored = result["push_direction"] == "left"
        values = {name: (own[:, ::-1] if is_mirrored else own)[..., None] for name, own in frame.values.items()}
        checks = checked_push(FrameGroup(np.arange(1), frame.storeys, frame.bays, values), method.chosen)
        events = {state: first_event(moments_reaching(checks, state), 0) for state in LIMIT_STATES}
        return cls(checks, is_mirrored, {state: event for state, event in events.items() if event})

    def position(self, event: Event) -> int:
        """That of its column or beam, counted from 0 and from the left of the frame as it was entered."""
        last = self.checks.capacities.structure.bays - (event.kind.member == BEAM)
        return last - event.position if self.is_mirrored else event.position

    def what(self, event: Event) -> str:
        """The cause and its member, in words."""
        member = f"storey {event.storey + 1}"
        if event.kind.member != STOREY:
            member += f", {event.kind.member} {self.position(event) + 1}"
        end = event.end(self.checks.response, self.is_mirrored)
        return CAUSES_IN_WORDS[event.kind.cause].format(member=member, end=end)
