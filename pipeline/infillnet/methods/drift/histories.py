"""One structure under records, by time histories. Importing this loads Numba."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.methods.drift.structures import Structures
from infillnet.methods.pushover.members.checks import MemberChecks
from infillnet.methods.pushover.members.response import Response
from infillnet.methods.pushover.status import FAILURES, Status
from infillnet.motions.record import Record
from infillnet.solver.modes import Modes
from infillnet.solver.shake import Shaken, shaken, stiffness_at_rest
from infillnet.solver.shaking import COLLAPSE_DRIFT, Excitation, Outcome
from infillnet.structure.limit_states import LIMIT_STATES, NEAR_COLLAPSE, NO_LIMIT_STATE
from infillnet.support.arrays import Array

_STEPS_S = (0.0025, 0.01)
_STEPS_IN_A_PERIOD = 25  # with 0.01 s throughout, the drift of a stiff infilled frame may be a quarter off
_CALM_PERIODS = 5  # after the record, for the structure to come to rest
_AVERAGED_PERIODS = 2  # the last of those, whose mean is the residual drift
_LONGEST_CALM_S = 30.0
_FAILURES = {
    Outcome.NOT_CONVERGED: "the time history stopped converging",
    Outcome.GRAVITY_FAILED: FAILURES[Status.GRAVITY_FAILED],
}


@dataclass(frozen=True)
class TimeHistory:
    """What one record did to one structure. Arrays are indexed [storey], in N and mm."""

    shaker: "Shaker"
    time_step_s: float
    shaken: Shaken

    @property
    def failure(self) -> str:
        """Why it has no result, or an empty text."""
        return _FAILURES.get(self.shaken.outcome, "")

    @property
    def has_collapsed(self) -> bool:
        """Whether a storey passed the last drift, or a column gave way under its compression."""
        return self.shaken.outcome in (Outcome.LAST_DRIFT, Outcome.COLUMN_CRUSHED)

    @cached_property
    def peak_drifts(self) -> Array:
        return abs(self.shaken.motion.drifts).max(axis=0, initial=0.0)

    @property
    def roof_mm(self) -> Array:
        """At each step."""
        return self.shaken.motion.drifts @ self.shaker.storey_heights_mm

    @property
    def peak_accelerations_m_per_s2(self) -> Array:
        """Of the floor on top of each storey."""
        return abs(self.shaken.motion.accelerations).max(axis=0, initial=0.0) / 1000

    @property
    def residual_drifts(self) -> Array:
        """The size of the mean over the last cycles, since the structure may not be quite at rest."""
        steps = math.ceil(self.shaker.calm_s * _AVERAGED_PERIODS / _CALM_PERIODS / self.time_step_s)
        return abs(self.shaken.motion.drifts[-steps:].mean(axis=0))

    @property
    def limit_state(self) -> str:
        """The gravest that any member reached, at the expected level. The members must have been recorded."""
        if self.has_collapsed:
            return NEAR_COLLAPSE
        capacities = self.shaker.structures.capacities
        number = self.shaker.number
        response = Response.of(capacities.structure, slice(number, number + 1), self.shaken.members)
        # What a column has lost in shear, it does not get back as it sways back.
        so_far = np.maximum.accumulate(abs(response.drifts), axis=-1)
        checks = MemberChecks(capacities, response._replace(drifts=so_far))
        for state in reversed(LIMIT_STATES):
            if any((use.demand >= use.capacity).any() for use in checks.uses(state).values()):
                return state
        return NO_LIMIT_STATE


@dataclass(frozen=True)
class Shaker:
    """One of some structures, whose push must have a result."""

    structures: Structures
    number: int
    damping_ratio: float

    @property
    def storey_heights_mm(self) -> Array:
        return self.structures.case.structure.storey_heights_mm[:, self.number]

    @cached_property
    def secant_period_s(self) -> float:
        return float(self.structures.outline.secant_period_s[self.number])

    @property
    def calm_s(self) -> float:
        return min(_CALM_PERIODS * self.secant_period_s, _LONGEST_CALM_S)

    @cached_property
    def modes(self) -> Modes:
        stiffness = stiffness_at_rest(self.structures.frames, self.number)
        return Modes.of(self.structures.masses_t[:, self.number], stiffness)

    @cached_property
    def _damping(self) -> Array:
        return self.modes.damping(self.damping_ratio, self.secant_period_s)

    @property
    def longest_step_s(self) -> float:
        return float(np.clip(np.nan_to_num(self.modes.first_period_s) / _STEPS_IN_A_PERIOD, *_STEPS_S))

    def excitation(self, record: Record, longest_step_s: float | None = None) -> Excitation:
        """The record, and then some calm."""
        record = record.with_step_of_at_most(longest_step_s or self.longest_step_s)
        calm = np.zeros(math.ceil(self.calm_s / record.time_step_s))
        ground = 1000 * np.append(record.accelerations_m_per_s2, calm)
        peak_n = 1000 * self.structures.outline.curves.peak_kn[self.number]
        of_inertia_n = self.modes.mass[0, 0] * 1000 * record.peak_m_per_s2  # a weak record is solved as closely
        reference_n = float(min(peak_n, of_inertia_n))
        return Excitation(self.modes.mass, self._damping, ground, record.time_step_s, reference_n, COLLAPSE_DRIFT)

    def history(self, excitation: Excitation, with_members: bool = False) -> TimeHistory:
        solved = shaken(self.structures.frames, self.number, excitation, with_members)
        return TimeHistory(self, excitation.time_step, solved)
