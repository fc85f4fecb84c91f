"""Each member's demand against its capacity, at every step of some pushes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from infillnet.mechanics import column_shear
from infillnet.mechanics.rotations import bending_yield_rotation
from infillnet.mechanics.sections import Section
from infillnet.mechanics.wraps import wrap_ties
from infillnet.methods.pushover.members.capacities import Capacities, by_limit_state
from infillnet.methods.pushover.members.moments import first_moments
from infillnet.methods.pushover.members.response import Response
from infillnet.methods.pushover.quantities import OWN_SHEAR, STRUT_THRUST
from infillnet.structure.structure import left_and_right
from infillnet.support.arrays import Array

ROTATION = "rotation"
DRIFT = "drift"
COLUMN = "column"
BEAM = "beam"
STOREY = "storey"
SHEAR_GAMMA_EL = 1.15
LEAST_AXIAL_FAILURE_DRIFT = 0.0054
"""The median drift at which FRESCO's specimens sheared at their peak. All went on carrying load."""


class Kind(NamedTuple):
    """A way to reach a limit state."""

    member: str
    cause: str
    is_brittle: bool


COLUMN_SHEAR = Kind(COLUMN, OWN_SHEAR, is_brittle=True)
AXIAL_FAILURE = Kind(COLUMN, STRUT_THRUST, is_brittle=True)
COLUMN_ROTATION = Kind(COLUMN, ROTATION, is_brittle=False)
BEAM_ROTATION = Kind(BEAM, ROTATION, is_brittle=False)
STOREY_DRIFT = Kind(STOREY, DRIFT, is_brittle=False)


class Use(NamedTuple):
    """Both broadcast to [storey, position, push, step]. A capacity is infinite where the check does not apply."""

    demand: Array
    capacity: Array

    @property
    def ratio(self) -> Array:
        return self.demand / self.capacity

    @property
    def first_moments(self) -> Array:
        """When each member's demand first reaches its capacity, indexed [storey, position, push]."""
        return first_moments(self.capacity - self.demand)


@dataclass(frozen=True)
class MemberChecks:
    """The checks of some pushes of a group."""

    capacities: Capacities
    response: Response

    def _own(self, of_group: Array) -> Array:
        """The values of these pushes, with an axis for the steps."""
        return of_group[..., self.response.pushes, None]

    @cached_property
    def _section(self) -> Section:
        return Section(**{name: self._own(values) for name, values in vars(self.capacities.columns_in_shear).items()})

    @cached_property
    def _column_rotations(self) -> Array:
        return self.response.column_rotations.max(axis=0)

    @cached_property
    def _beam_rotations(self) -> Array:
        return self.response.beam_rotations.max(axis=0)

    @cached_property
    def _drifts(self) -> Array:
        return np.abs(self.response.drifts)[:, None]

    @cached_property
    def _degradation(self) -> Array:
        at_yield = bending_yield_rotation(self.capacities.columns, self.capacities.shear_spans_mm)
        return column_shear.sezen_moehle_degradation(self._drifts / self._own(at_yield))

    def _sezen_moehle(self, ties: Array, shear_spans_mm: Array | float) -> Array:
        compressions = self.response.compressions
        return self._degradation * column_shear.sezen_moehle_shear(self._section, ties, compressions, shear_spans_mm)

    def _along_column(self, ties: Array) -> Array:
        shear_spans_mm = self._own(self.capacities.shear_spans_mm)
        if self.capacities.level.shear_formula == "sezen_moehle":
            return self._sezen_moehle(ties, shear_spans_mm)
        ductilities = self._column_rotations / self._own(self.capacities.yield_rotations)
        compressions = self.response.compressions
        return column_shear.cyclic_shear(self._section, ties, compressions, shear_spans_mm, ductilities, SHEAR_GAMMA_EL)

    def _beside_joint(self, ties: Array) -> Array:
        return self._sezen_moehle(ties, shear_spans_mm=0.0)

    def _resistances(self, by_ties: Callable[[Array], Array], is_checked: Array) -> Array:
        """A wrap adds to the stirrups until the web would crush, and never takes anything away."""
        capacities = self.capacities
        resistances = by_ties(self._own(capacities.stirrup_ties))
        of_wraps = wrap_ties(capacities.structure.wraps)
        if np.any(of_wraps):
            wrapped = by_ties(self._own(capacities.stirrup_ties + of_wraps))
            resistances = np.maximum(resistances, np.minimum(wrapped, column_shear.web_crushing_shear(self._section)))
        return resistances * self._own(np.where(is_checked, capacities.shear_factors, np.inf))

    @cached_property
    def shear(self) -> Use:
        """Each column's own shear."""
        resistances = self._resistances(self._along_column, self.capacities.is_checked_in_shear)
        return Use(self.response.column_shears, resistances)

    @cached_property
    def thrust(self) -> Use:
        """Each column's shear with a share of the strut that bears on it. Failing this only marks the column."""
        case = self.capacities.case
        is_checked = self.capacities.is_checked_in_shear & np.logical_or(*left_and_right(case.has_strut))
        # The panel to the right bears on a column's top, the one to the left on its foot: the larger counts.
        bearing = case.thrust_share * np.maximum(*left_and_right(self.response.thrusts))
        return Use(self.response.column_shears + bearing, self._resistances(self._beside_joint, is_checked))

    @cached_property
    def drifts_when_sheared(self) -> Array:
        """The storey's largest drift until a strut shears a column, by [storey, line, push]; infinite if none does."""
        moments = self.thrust.first_moments
        drifts = np.full(moments.shape, np.inf)
        storeys, lines, pushes = np.nonzero(np.isfinite(moments))
        sheared_at = moments[storeys, lines, pushes]
        after = np.maximum(np.ceil(sheared_at).astype(int), 1)
        largest = np.maximum.accumulate(self._drifts[:, 0], axis=-1)
        growth = largest[storeys, pushes, after] - largest[storeys, pushes, after - 1]
        drifts[storeys, lines, pushes] = largest[storeys, pushes, after] - (after - sheared_at) * growth
        return drifts

    @cached_property
    def drift_once_sheared(self) -> Use:
        """Each column's drift against that of its axial failure, whether or not a strut shears it."""
        by_formula = np.maximum(self._own(self.capacities.axial_failure_drifts), LEAST_AXIAL_FAILURE_DRIFT)
        return Use(self._drifts, by_formula * self.capacities.shift("axial_failure"))

    @cached_property
    def _axial_failure_drifts(self) -> dict[str, Array]:
        return by_limit_state(np.maximum(self.drift_once_sheared.capacity, self.drifts_when_sheared[..., None]))

    def uses(self, state: str) -> dict[Kind, Use]:
        """Every way to reach a limit state. Of two at the same moment, the first counts."""
        capacities = self.capacities
        return {
            COLUMN_SHEAR: self.shear,
            AXIAL_FAILURE: Use(self._drifts, self._axial_failure_drifts[state]),
            COLUMN_ROTATION: Use(self._column_rotations, self._own(capacities.column_rotations[state])),
            BEAM_ROTATION: Use(self._beam_rotations, self._own(capacities.beam_rotations[state])),
            STOREY_DRIFT: Use(self._drifts, self._own(capacities.storey_drifts[state])),
        }
