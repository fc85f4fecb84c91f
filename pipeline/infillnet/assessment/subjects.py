"""One direction of a building as the subject of time histories."""

from infillnet.assessment.entered.resolved_building import Direction
from infillnet.calculate.shaking.subjects import Subjects


def subjects_of(direction: Direction, damping_percent: float | None = None) -> Subjects:
    """Unless another is given, the damping is that of the site's spectrum."""
    building = direction.building
    damping_percent = building.site.damping_percent if damping_percent is None else damping_percent
    return Subjects(direction.as_one_row, direction.method.chosen, damping_percent, building.masses_t)
