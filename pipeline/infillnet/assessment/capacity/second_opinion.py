"""A building's pushes as scripts for OpenSees, and what OpenSees says of the one that governs."""

from collections.abc import Iterator
from dataclasses import dataclass

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import Push, pushes_of, rows_to_push
from infillnet.assessment.entered.resolved_building import Direction, ResolvedBuilding
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.second_opinion.engine import opinion_of
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice

_AGREES_WITHIN = 0.02


def _script(resolved: ResolvedBuilding, direction: Direction, push: Push) -> str:
    frames = [frame.name for frame in direction.entered]
    order = f"mirrored, so its frames are {frames[::-1]}" if push.way == "left" else f"its frames are {frames}"
    title = f"{resolved.building.name}, direction {direction.name}, under {push}; {order}"
    row = rows_to_push(direction.as_one_row, resolved.building.masses_t, [push])
    ((_, script),) = scripts_of(row, resolved.method.chosen, [title])
    return script


def scripts_of_building(resolved: ResolvedBuilding) -> Iterator[tuple[str, str]]:
    """A name and a script for each push."""
    for direction in resolved.directions:
        for push in pushes_of(resolved.building, direction):
            yield f"{direction.name}-{push.pattern}-{push.way}", _script(resolved, direction, push)


@dataclass(frozen=True)
class SecondOpinion:
    """The peak of one push, by our solver and by OpenSees."""

    push: Push
    own_peak_kn: float
    opensees_peak_kn: float | None
    """None if OpenSees gave no curve."""
    trouble: str
    """Why its peak is missing or only a lower bound; else empty."""

    @classmethod
    def on(cls, resolved: ResolvedBuilding, direction: Direction, limit: Limit) -> "SecondOpinion":
        """Run the push that reaches this limit in OpenSees."""
        try:
            opinion = opinion_of(_script(resolved, direction, limit.push))
        except InputError as error:
            return cls(limit.push, limit.peak_kn, None, str(error))
        trouble = "" if opinion.has_converged else "OpenSees stopped converging before the end of the push"
        return cls(limit.push, limit.peak_kn, opinion.peak_kn, trouble)

    def notes(self, direction: Direction) -> list[Notice]:
        """What the reader must know where the two do not simply agree."""
        where = f"In direction {direction.name}, under {self.push}"
        notes = [Notice("opensees_failed", f"{where}, {self.trouble}.")] if self.trouble else []
        if self.opensees_peak_kn is not None and abs(self.opensees_peak_kn / self.own_peak_kn - 1) > _AGREES_WITHIN:
            message = (
                f"{where}, the peaks differ by more than {_AGREES_WITHIN:.0%}; export the push and compare the curves."
            )
            notes.append(Notice("opensees_differs", message))
        return notes
