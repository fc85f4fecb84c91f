"""Which member is the first to reach a limit in a push."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from infillnet.methods.pushover.members.checks import (
    BEAM_ROTATION,
    COLUMN_ROTATION,
    DRIFT,
    ROTATION,
    Kind,
    MemberChecks,
)
from infillnet.methods.pushover.members.moments import at_moments
from infillnet.methods.pushover.members.response import Response
from infillnet.methods.pushover.quantities import OWN_SHEAR, STRUT_THRUST
from infillnet.support.arrays import Array

Moments = Mapping[Kind, Array]
"""For each kind, when each member reaches a limit in that way. Indexed [storey, position, push]."""
ENDS = {COLUMN_ROTATION: ("foot", "top"), BEAM_ROTATION: ("left end", "right end")}
CAUSES_IN_WORDS = {
    OWN_SHEAR: "shear in {member}",
    STRUT_THRUST: "the axial failure of {member}, once a strut has sheared it",
    ROTATION: "the rotation at the {end} of {member}",
    DRIFT: "the drift of {member}",
}


class Event(NamedTuple):
    """A member reaches a limit. Storeys and positions count from 0, in the structure as it was pushed."""

    kind: Kind
    storey: int
    position: int
    push: int
    moment: float

    def end(self, response: Response, is_mirrored: bool) -> str | None:
        """The end that rotates more, as the user sees the frame. None unless the cause is a rotation."""
        if self.kind not in ENDS:
            return None
        is_beam = self.kind == BEAM_ROTATION
        rotations = response.beam_rotations if is_beam else response.column_rotations
        of_ends = at_moments(rotations[:, self.storey, self.position, [self.push]], np.array([self.moment]))
        end = int(of_ends.argmax())
        return ENDS[self.kind][1 - end if is_beam and is_mirrored else end]


def moments_reaching(checks: MemberChecks, state: str) -> dict[Kind, Array]:
    return {kind: use.first_moments for kind, use in checks.uses(state).items()}


def earliest(moments: Moments) -> Array:
    """For each push, its first moment of any kind; infinite if it has none."""
    return np.minimum.reduce([own.min(axis=(0, 1)) for own in moments.values()])


def first_event(moments: Moments, push: int) -> Event | None:
    kind = min(moments, key=lambda kind: moments[kind][..., push].min())
    own = moments[kind][..., push]
    storey, position = np.unravel_index(own.argmin(), own.shape)
    return Event(kind, int(storey), int(position), push, float(own.min())) if np.isfinite(own.min()) else None
