"""What each member can take at one level, as far as that is known before the push. Arrays are like the structure's."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics import column_shear, rotations
from infillnet.mechanics.backbones import SASSUN_PEAK_DRIFT
from infillnet.mechanics.sections import Section
from infillnet.mechanics.wraps import wrap_confinement, wrap_ties
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.levels import Level
from infillnet.solver.frames import DRIFT_LIMIT
from infillnet.structure.bars import bars_mm2
from infillnet.structure.limit_states import (
    DAMAGE_LIMITATION,
    NEAR_COLLAPSE,
    SIGNIFICANT_DAMAGE,
    SIGNIFICANT_DAMAGE_SHARE,
)
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Real

JACKET_YIELD_FACTOR = 1.05
JACKET_SHEAR_FACTOR = 0.9
SCATTERS = {"yield": 0.3, "ultimate_rotation": 0.53, "shear": 0.19, "axial_failure": 0.58}
"""The standard deviation of the logarithm of calculated over measured. The walls' drift takes that of yield."""
ASSUMED_STIRRUP_MM2 = bars_mm2(2, 10)


def by_limit_state(near_collapse: Real, at_yield: Real = np.inf) -> dict[str, Array]:
    """A rotation or a drift at each limit state. None lies beyond the next."""
    significant = SIGNIFICANT_DAMAGE_SHARE * near_collapse
    return {
        DAMAGE_LIMITATION: np.minimum(at_yield, significant),
        SIGNIFICANT_DAMAGE: significant,
        NEAR_COLLAPSE: near_collapse,
    }


@dataclass(frozen=True)
class Capacities:
    """The members of one structure or of a group, at one level."""

    case: PushoverCase
    level: Level

    @property
    def structure(self) -> Structure:
        return self.case.structure

    def shift(self, formula: str) -> float:
        """The factor on a capacity for the level's deviations."""
        return math.exp(self.level.deviations * SCATTERS[formula])

    def _where_jacketed(self, of_jacket: float, otherwise: float = 1.0) -> Array:
        is_jacketed = np.broadcast_to(self.structure.jacket_thicknesses_mm > 0, self.structure.columns.depth.shape)
        return np.where(is_jacketed, of_jacket, otherwise)

    @cached_property
    def confidence_factors(self) -> Array:
        """Of each column."""
        return self._where_jacketed(1.0, otherwise=self.level.confidence_factor)

    @cached_property
    def columns(self) -> Section:
        """With the strengths for rotation and drift."""
        return self.structure.columns.weakened(self.confidence_factors, self.confidence_factors)

    @cached_property
    def columns_in_shear(self) -> Section:
        return self.columns.weakened(self.level.concrete_factor, self.level.steel_factor)

    @cached_property
    def shear_spans_mm(self) -> Array:
        """Of the columns, which bend doubly."""
        return self.structure.clear_heights_mm / 2

    @cached_property
    def yield_rotations(self) -> Array:
        """Of the columns."""
        return rotations.yield_rotation(self.columns, self.shear_spans_mm) * self._where_jacketed(JACKET_YIELD_FACTOR)

    @cached_property
    def stirrup_confinements(self) -> Array:
        """Stirrups without seismic detailing open, and confine nothing."""
        structure = self.structure
        if_closed = rotations.stirrup_confinement(
            self.columns, structure.stirrups_mm2_per_m, structure.stirrup_spacing_mm
        )
        return np.where(structure.has_seismic_detailing, if_closed, 0.0)

    @cached_property
    def column_rotations(self) -> dict[str, Array]:
        """At each limit state."""
        # On the mean strength. A lower one would raise the gain, and so reward knowing less.
        of_wraps = wrap_confinement(self.structure.columns, self.structure.wraps)
        ultimate = rotations.ultimate_rotation(
            self.columns,
            self.structure.column_loads_n,
            self.shear_spans_mm,
            self.stirrup_confinements + of_wraps,
            self.structure.has_seismic_detailing,
            self.level.rotation_factor,
        )
        return by_limit_state(ultimate * self.shift("ultimate_rotation"), self.yield_rotations * self.shift("yield"))

    @cached_property
    def beam_rotations(self) -> dict[str, Array]:
        """At each limit state. The gap between two frames has values too, but never a rotation."""
        beams = self.structure.beams.weakened(self.level.confidence_factor, self.level.confidence_factor)
        shear_spans_mm = self.structure.clear_lengths_mm / 2
        ultimate = rotations.ultimate_rotation(
            beams, 0.0, shear_spans_mm, 0.0, self.structure.beams_have_detailing, self.level.rotation_factor
        )
        at_yield = rotations.yield_rotation(beams, shear_spans_mm)
        return by_limit_state(ultimate * self.shift("ultimate_rotation"), at_yield * self.shift("yield"))

    @cached_property
    def storey_drifts(self) -> dict[str, Array]:
        """At each limit state, whatever the members can take. Indexed [storey, 1]."""
        has_walls = self.case.has_strut.any(axis=1, keepdims=True)
        of_walls = np.where(has_walls, SASSUN_PEAK_DRIFT * self.shift("yield"), np.inf)
        return by_limit_state(np.full(of_walls.shape, DRIFT_LIMIT), of_walls)

    @cached_property
    def is_checked_in_shear(self) -> Array:
        return (self.structure.stirrups_mm2_per_m > 0) | self.level.checks_unknown_stirrups

    @cached_property
    def spacings_mm(self) -> Array:
        """As entered, or else as the level assumes. At 0 the stirrups count fully."""
        entered = self.structure.stirrup_spacing_mm
        if not self.level.assumes_spacing:
            return entered
        areas = self.structure.stirrups_mm2_per_m
        assumed = np.divide(1000 * ASSUMED_STIRRUP_MM2, areas, out=np.zeros(areas.shape), where=areas > 0)
        return np.where(entered > 0, entered, assumed)

    @cached_property
    def stirrup_shares(self) -> Array:
        """The share of each column's stirrups that counts in shear."""
        return column_shear.share_at_spacing(self.columns, self.spacings_mm)

    @cached_property
    def stirrup_ties(self) -> Array:
        """What the stirrups carry in shear, in N for each mm of height."""
        return self.stirrup_shares * self.structure.stirrups_mm2_per_m / 1000 * self.columns_in_shear.fy

    @cached_property
    def shear_factors(self) -> Array:
        """On each column's resistance."""
        return self._where_jacketed(JACKET_SHEAR_FACTOR) * self.shift("shear")

    @cached_property
    def axial_failure_drifts(self) -> Array:
        """Of each column, should a strut shear it. The formula counts the stirrups at any spacing."""
        ties = self.structure.stirrups_mm2_per_m / 1000 * self.columns.fy + wrap_ties(self.structure.wraps)
        loads_n = self.structure.column_loads_n
        return column_shear.axial_failure_drift(self.columns, ties, loads_n, self.level.rotation_factor)
