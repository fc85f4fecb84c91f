"""A building's pushes as scripts for OpenSees, and what OpenSees says of the one that governs."""

from collections.abc import Iterator
from dataclasses import dataclass

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import Push, pushes_of, rows_to_push
from infillnet.assessment.entered.resolved_building import Direction, ResolvedBuilding
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.second_opinion.engine import opinion_of
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice, applicable

_AGREES_WITHIN = 0.02


def _script(direction: Direction, push: Push) -> str:
    frames = [frame.name for frame in direction.entered]
    order = f"its frames are {frames}{', each mirrored' if push.is_mirrored else ''}"
    title = f"{direction.building.name}, direction {direction.name}, under {push}; {order}"
    row = rows_to_push(direction.as_one_row, direction.building.masses_t, [push])
    ((_, script),) = scripts_of(row, direction.method.chosen, [title])
    return script


def scripts_of_building(resolved: ResolvedBuilding) -> Iterator[tuple[str, str]]:
    """A name and a script for each push."""
    for direction in resolved.directions:
        for push in pushes_of(direction):
            yield f"{direction.name}-{push.pattern}-{push.way}", _script(direction, push)


@dataclass(frozen=True)
class SecondOpinion:
    """The peak of one push, by our solver and by OpenSees."""

    push: Push
    own_peak_kn: float
    opensees_peak_kn: float | None
    """None if OpenSees gave no curve."""
    notes: list[Notice]
    """What the reader must know where the two do not simply agree."""

    @classmethod
    def on(cls, direction: Direction, limit: Limit) -> "SecondOpinion":
        """Run the push that reaches this limit in OpenSees."""
        where = f"In direction {direction.name}, under {limit.push}"
        try:
            opinion = opinion_of(_script(direction, limit.push))
        except InputError as error:
            return cls(limit.push, limit.peak_kn, None, [Notice("opensees_failed", f"{where}, {error}.")])
        stopped = f"{where}, OpenSees stopped converging before the end of the push."
        apart = f"{where}, the peaks differ by more than {_AGREES_WITHIN:.0%}; export the push and compare the curves."
        notes = {
            Notice("opensees_failed", stopped): not opinion.has_converged,
            Notice("opensees_differs", apart): abs(opinion.peak_kn / limit.peak_kn - 1) > _AGREES_WITHIN,
        }
        return cls(limit.push, limit.peak_kn, opinion.peak_kn, applicable(notes))
