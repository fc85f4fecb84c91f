"""Where a direction first reaches a limit: under which push, at which displacement, in which member and why."""

from dataclasses import dataclass

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.places import member_of
from infillnet.assessment.capacity.pushed import CRUSHING, NO_CONVERGENCE, STRENGTH_LOST
from infillnet.assessment.capacity.pushes import Push
from infillnet.mechanics.n2 import Oscillator
from infillnet.methods.pushover.members.checks import COLUMN, Kind
from infillnet.methods.pushover.members.events import CAUSES_IN_WORDS, Event, Moments, earliest, first_event

STRUT_SHEAR = Kind(COLUMN, "strut_shear", is_brittle=True)
"""It only marks the column, and is no limit state."""
_WORDS = CAUSES_IN_WORDS | {
    STRUT_SHEAR.cause: "shear where a strut bears on {member}",
    CRUSHING.cause: "a column that gives way under its compression, while {member} drifts most",
    STRENGTH_LOST.cause: "the loss of all strength in {member}",
    NO_CONVERGENCE.cause: "the end of an analysis that stopped converging, while {member} drifts most",
}


@dataclass(frozen=True)
class Limit:
    """Where one push reaches one limit."""

    push: Push
    event: Event
    member: str
    end: str | None
    oscillator: Oscillator
    peak_kn: float
    plane_roof_mm: float
    """Without torsion."""
    ductility: float
    agr_m_per_s2: float

    @property
    def kind(self) -> Kind:
        return self.event.kind

    @property
    def roof_mm(self) -> float:
        """At the centre of mass."""
        return 1000 * self.ductility * self.oscillator.roof_at_yield

    @property
    def what(self) -> str:
        """The cause and its member, in words."""
        return _WORDS[self.kind.cause].format(member=self.member, end=self.end)

    @property
    def governed_by(self) -> str:
        return f"{self.what}, under {self.push}"


def first_limit(capacity: Capacity, moments: Moments) -> Limit | None:
    """Under the push that gets to one of these moments at the lowest agR. None if no push does."""
    first = earliest(moments)
    accelerations = capacity.agr(first)
    number = int(accelerations.argmin())
    event = first_event(moments, number)
    if event is None:
        return None
    push = capacity.pushes[number]
    return Limit(
        push=push,
        event=event,
        member=member_of(event, capacity.direction, push),
        end=event.end(capacity.pushed.response, push.is_mirrored),
        oscillator=capacity.oscillator_of(number),
        peak_kn=float(capacity.pushed.curves.peak_kn[number]),
        plane_roof_mm=float(capacity.plane_roofs_mm(first)[number]),
        ductility=float(capacity.ductilities(first)[number]),
        agr_m_per_s2=float(accelerations[number]),
    )


def governing_limit(capacity: Capacity, moments: Moments) -> Limit:
    """The same for the moments of a limit state, among which is the end of every push."""
    limit = first_limit(capacity, moments)
    assert limit is not None
    return limit
