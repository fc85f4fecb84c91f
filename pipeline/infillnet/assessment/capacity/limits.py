"""Where a direction first reaches a limit: under which push, at which displacement, and for what cause."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.accelerations import PEAK, STRUT_SHEAR, Capacity
from infillnet.assessment.capacity.pushes import Push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.n2 import Oscillator
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.results.shear_results import OWN_SHEAR, STRUT_THRUST

DRIFT = "drift"
CRUSHING = "crushing"
_WORDS = {
    DRIFT: "the drift of {place}",
    CRUSHING: "a column that gives way under its compression, while {place} drifts most",
    PEAK: "the peak load, in {place}",
    OWN_SHEAR: "a column shear failure in {place}",
    STRUT_THRUST: "shear where a strut bears, in {place}",
}
_SHEAR_RESULTS = {
    OWN_SHEAR: quantities.SHEAR[quantities.ALONG_COLUMN],
    STRUT_THRUST: quantities.SHEAR[quantities.AT_STRUT],
}


@dataclass(frozen=True)
class Limit:
    """Where one push reaches one limit."""

    push: Push
    oscillator: Oscillator
    peak_kn: float
    strength_kn: float
    """The peak, or the lower load at which a column fails in shear if that is the cause."""
    plane_roof_mm: float
    """Without torsion."""
    ductility: float
    agr_m_per_s2: float
    cause: str
    storey: int
    place: str

    @property
    def roof_mm(self) -> float:
        """At the centre of mass."""
        return 1000 * self.ductility * self.oscillator.roof_at_yield

    @property
    def is_brittle(self) -> bool:
        return self.cause == OWN_SHEAR

    @property
    def what(self) -> str:
        """The cause and its place, in words."""
        return _WORDS[self.cause].format(place=self.place)

    @property
    def governed_by(self) -> str:
        return f"{self.what}, under {self.push}"


def _column_place(direction: Direction, push: Push, column: int) -> str:
    """`column` counts from 1 through all frames as they were pushed, which to the left is their mirror image."""
    lines = [
        (frame.name, line)
        for frame, case in zip(direction.entered, direction.cases, strict=True)
        for line in range(case.structure.bays + 1)
    ]
    name, line = lines[-column if push.way == "left" else column - 1]
    return f"frame {name}, column {line + 1}"


def _cause(capacity: Capacity, limit: str, push: int) -> str:
    roof_mm = capacity.plane_roofs_mm[limit][push, 0]
    if limit == STRUT_SHEAR:
        return STRUT_THRUST
    if capacity.shear_roof_mm(quantities.ALONG_COLUMN)[push, 0] <= roof_mm:
        return OWN_SHEAR
    if limit == PEAK:
        return PEAK
    is_at_the_end = roof_mm >= capacity.of(quantities.ROOF_AT["near_collapse"])[push, 0]
    return CRUSHING if is_at_the_end and capacity.of(quantities.IS_CRUSHED)[push, 0] else DRIFT


def limit_under(capacity: Capacity, limit: str, push: int) -> Limit:
    """A limit under the push of this number, for the first variant of the building."""

    def result(name: str) -> float:
        return float(capacity.of(name)[push, 0])

    cause = _cause(capacity, limit, push)
    shear = _SHEAR_RESULTS.get(cause)
    if shear:
        storey = int(result(shear.storey))
        column = _column_place(capacity.direction, capacity.pushes[push], int(result(shear.column)))
        place = f"storey {storey}, {column}"
    else:
        storey = int(result("failing_storey" if limit == PEAK else quantities.STOREY_AT[limit]))
        place = f"storey {storey}"
    peak_kn = result("capacity_kn")
    return Limit(
        push=capacity.pushes[push],
        oscillator=capacity.oscillator_of(push),
        peak_kn=peak_kn,
        strength_kn=min(peak_kn, result(_SHEAR_RESULTS[OWN_SHEAR].load_kn)) if cause == OWN_SHEAR else peak_kn,
        plane_roof_mm=float(capacity.plane_roofs_mm[limit][push, 0]),
        ductility=float(capacity.ductility(limit)[push, 0]),
        agr_m_per_s2=float(capacity.agr(limit)[push, 0]),
        cause=cause,
        storey=storey,
        place=place,
    )


def governing_limit(capacity: Capacity, limit: str, pattern: str | None = None) -> Limit:
    """Under the push that reaches the limit first: of all pushes, or of those of one load pattern."""
    is_meant = [pattern in (None, push.pattern) for push in capacity.pushes]
    accelerations = np.where(is_meant, capacity.agr(limit)[:, 0], np.inf)
    return limit_under(capacity, limit, int(accelerations.argmin()))
