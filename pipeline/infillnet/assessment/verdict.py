"""A whole assessment: each direction of a building, and the verdict on all of them."""

from dataclasses import dataclass

from infillnet.assessment.capacity.checks import DECIDING_STATE
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES
from infillnet.assessment.demand.linear import linear_demands
from infillnet.assessment.direction_assessment import DirectionAssessment, assess_direction
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.resolved_building import ResolvedBuilding
from infillnet.assessment.entered.uncertain import ACCELERATION, MASSES
from infillnet.methods.pushover.method import Pushover
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice


@dataclass(frozen=True)
class Assessment:
    """A building with the results of each of its directions."""

    building: Building
    method: Pushover
    directions: list[DirectionAssessment]
    notes: list[Notice]
    """On the input. Each direction has its own too."""

    @property
    def verdict(self) -> str:
        """The worst of its directions' verdicts."""
        verdicts = {each.verdict for each in self.directions}
        return next(verdict for verdict in (FAILS, NOT_APPLICABLE, PASSES) if verdict in verdicts)

    def worse_direction(self, state: str = DECIDING_STATE) -> DirectionAssessment:
        """The one that reaches this limit state first. One without a curve may be worse than any."""

        def agr(each: DirectionAssessment) -> float:
            return each.pushover.limit_states[state].limit.agr_m_per_s2 if each.pushover else 0.0

        return min(self.directions, key=agr)


def assess(resolved: ResolvedBuilding, opensees: bool = False) -> Assessment:
    """Run every check. With `opensees`, the push that governs each direction is also run in OpenSees."""
    building = resolved.building
    unknown = building.uncertain.inputs.keys() - {*resolved.method.schema.inputs, MASSES, ACCELERATION}
    if unknown:
        raise InputError(f"uncertain.{min(unknown)} is no input of the pushover with these settings")
    demands = linear_demands(building, resolved.directions)
    directions = [
        assess_direction(resolved, direction, demand, opensees)
        for direction, demand in zip(resolved.directions, demands, strict=True)
    ]
    return Assessment(building, resolved.method, directions, resolved.notes)
