"""From pushes to the ground accelerations that reach each limit. Arrays are indexed [push, variant of the building]."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from infillnet.assessment.capacity.pushes import Push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.ductility import MOST_DUCTILITY, Softening
from infillnet.mechanics.n2 import Oscillator
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.results.shear_results import failure_roof_mm
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array, Real, Values

PEAK = "peak"
STRUT_SHEAR = "strut_shear"
"""The limits besides the limit states."""
_LAST_LOAD_SHARE = list(quantities.FALLING_POINTS)[-1]
"""The result that holds the load at near collapse over the peak."""
_FULLNESS_RANGE = (0.1, 0.99)  # at 1, the oscillator would yield without moving


@dataclass(frozen=True)
class Capacity:
    """What some variants of one building can take in one direction."""

    direction: Direction
    pushes: list[Push]
    rows: FrameTable
    computed: Values
    """As `rows_to_push` orders them."""
    wall_shares: Array
    """Of each storey's strength."""
    torsion_factor: float
    mass_factors: Real = 1.0

    def of(self, name: str) -> Array:
        """One of the pushover's results."""
        return self.computed[name].reshape(len(self.pushes), -1)

    @cached_property
    def oscillator(self) -> Oscillator:
        """The N2 oscillator, with the same area as the curve up to its peak."""
        peak_kn = self.of("capacity_kn")
        at_peak_m = self.of("displacement_mm") / 1000
        masses_t = np.reshape(self.mass_factors, (-1, 1)) * self.direction.building.masses_t
        shapes = np.array([push.shape for push in self.pushes])[:, None]
        area_knm = np.clip(self.of(quantities.FULLNESS), *_FULLNESS_RANGE) * peak_kn * at_peak_m
        plain = Oscillator.of(masses_t, shapes, peak_kn, at_peak_m, area_knm)
        softening = Softening(
            wall_share=self.wall_shares[self.of("failing_storey").astype(int) - 1],
            peak_ductility=at_peak_m / plain.roof_at_yield,
            residual_share=self.of(_LAST_LOAD_SHARE),
        )
        return replace(plain, softening=softening)

    def shear_roof_mm(self, cause: str) -> Array:
        """Where the first column fails in shear for this cause; infinite if none does."""
        return failure_roof_mm(self.rows, self.computed, cause).reshape(len(self.pushes), -1)

    @cached_property
    def plane_roofs_mm(self) -> dict[str, Array]:
        """The roof displacement at each limit, without torsion. No limit state lies beyond the next."""
        latest = self.shear_roof_mm(quantities.ALONG_COLUMN)
        roofs = {PEAK: np.minimum(self.of("displacement_mm"), latest)}
        for state in reversed(LIMIT_STATES):
            latest = np.minimum(latest, self.of(quantities.ROOF_AT[state]))
            roofs[state] = latest
        return roofs | {STRUT_SHEAR: self.shear_roof_mm(quantities.AT_STRUT)}

    def ductility(self, limit: str) -> Array:
        """That of the oscillator when the frame that twists most reaches a limit."""
        ductility = self.plane_roofs_mm[limit] / self.torsion_factor / (1000 * self.oscillator.roof_at_yield)
        return np.where(np.isinf(ductility), ductility, np.minimum(ductility, MOST_DUCTILITY))

    def agr(self, limit: str) -> Array:
        """The ground acceleration on rock that reaches a limit, in m/s2; infinite if none does."""
        site = self.direction.building.site
        ductility = self.ductility(limit)
        roof_m = np.minimum(ductility, MOST_DUCTILITY) * self.oscillator.roof_at_yield
        agr = self.oscillator.acceleration_reaching(roof_m, site.spectrum) * site.agr_m_per_s2 / site.spectrum.ag
        return np.where(np.isinf(ductility), np.inf, agr)

    def oscillator_of(self, push: int) -> Oscillator:
        """That of one push of the first variant."""
        many = self.oscillator
        return Oscillator(
            mass=float(many.mass[push, 0]),
            participation=float(many.participation[push, 0]),
            yield_force=float(many.yield_force[push, 0]),
            yield_displacement=float(many.yield_displacement[push, 0]),
            softening=Softening(*(float(field[push, 0]) for field in many.softening)),
        )
