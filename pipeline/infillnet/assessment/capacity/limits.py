"""Where a direction first reaches a limit: under which push, at which displacement, and for what cause."""

from dataclasses import dataclass

import numpy as np

from infillnet.assessment.capacity.accelerations import PEAK, STRUT_SHEAR, Capacity
from infillnet.assessment.capacity.pushes import Push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.n2 import Oscillator
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.shear_results import OWN_SHEAR, STRUT_THRUST

DRIFT, CRUSHING = "drift", "crushing"
_WORDS = {
    DRIFT: "the drift of {place}",
    CRUSHING: "a column that gives way under its compression, while {place} drifts most",
    PEAK: "the peak load, in {place}",
    OWN_SHEAR: "a column shear failure in {place}",
    STRUT_THRUST: "shear where a strut bears, in {place}",
}


@dataclass(frozen=True)
class Limit:
    """One limit under the push that reaches it at the lowest ground acceleration."""

    push: Push
    oscillator: Oscillator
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
    def what(self) -> str:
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


def limit_under(capacity: Capacity, direction: Direction, limit: str, push: int) -> Limit:
    """For the first variant of the building."""
    roof_mm, shear = float(capacity.plane_roofs_mm[limit][push, 0]), quantities.SHEAR[quantities.ALONG_COLUMN]
    if limit == STRUT_SHEAR:
        shear = quantities.SHEAR[quantities.AT_STRUT]
        cause, storey_name = STRUT_THRUST, shear.storey
    elif capacity.shear_roof_mm(quantities.ALONG_COLUMN)[push, 0] <= roof_mm:
        cause, storey_name = OWN_SHEAR, shear.storey
    elif limit == PEAK:
        cause, storey_name = PEAK, "failing_storey"
    else:
        is_at_the_end = roof_mm >= capacity.of(quantities.ROOF_AT["near_collapse"])[push, 0]
        cause = CRUSHING if is_at_the_end and capacity.of(quantities.IS_CRUSHED)[push, 0] else DRIFT
        storey_name = quantities.STOREY_AT[limit]
    storey = int(capacity.of(storey_name)[push, 0])
    place = f"storey {storey}"
    if storey_name == shear.storey:
        place += ", " + _column_place(direction, capacity.pushes[push], int(capacity.of(shear.column)[push, 0]))
    ductility, agr = float(capacity.ductility(limit)[push, 0]), float(capacity.agr(limit)[push, 0])
    return Limit(capacity.pushes[push], capacity.oscillator_of(push), roof_mm, ductility, agr, cause, storey, place)


def governing_limit(capacity: Capacity, direction: Direction, limit: str, pattern: str | None = None) -> Limit | None:
    """Under any push, or any of one load pattern. None if no push reaches the limit."""
    is_meant = [pattern in (None, push.pattern) for push in capacity.pushes]
    accelerations = np.where(is_meant, capacity.agr(limit)[:, 0], np.inf)
    if np.isinf(accelerations.min()):
        return None
    return limit_under(capacity, direction, limit, int(accelerations.argmin()))
