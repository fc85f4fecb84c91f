"""The demand rule: from a moment of a push to the ground acceleration that gets there, and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from infillnet.assessment.capacity.pushed import Pushed
from infillnet.assessment.capacity.pushes import Push
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics.ductility import MOST_DUCTILITY, Softening
from infillnet.mechanics.n2 import Oscillator
from infillnet.methods.pushover.members.moments import at_moments, at_steps, first_moments
from infillnet.support.arrays import Array, Real


@dataclass(frozen=True)
class Capacity:
    """What a direction, or each sample of it, can take. Arrays are indexed [push]."""

    direction: Direction
    pushes: Sequence[Push]
    pushed: Pushed
    wall_shares: Array
    """Of each storey's strength."""
    torsion_factor: float
    mass_factors: Real = 1.0

    @cached_property
    def oscillator(self) -> Oscillator:
        """The N2 oscillator, with the same area as the curve up to its peak."""
        curves = self.pushed.curves
        at_peak_m = at_steps(curves.roof, curves.peak) / 1000
        masses_t = np.reshape(self.mass_factors, (-1, 1)) * self.direction.building.masses_t
        plain = curves.oscillator(masses_t, np.array([push.shape for push in self.pushes]))
        softening = Softening(
            wall_share=self.wall_shares[self.pushed.failing_storeys],
            peak_ductility=at_peak_m / plain.roof_at_yield,
            residual_share=self.pushed.residual_shares,
        )
        return replace(plain, softening=softening)

    def plane_roofs_mm(self, moments: Array) -> Array:
        """The roof displacement without torsion."""
        return at_moments(self.pushed.curves.farthest, moments)

    def ductilities(self, moments: Array) -> Array:
        """That of the oscillator when the frame that twists most has come so far."""
        at_centre_m = self.plane_roofs_mm(moments) / 1000 / self.torsion_factor
        return np.minimum(at_centre_m / self.oscillator.roof_at_yield, MOST_DUCTILITY)

    def agr(self, moments: Array) -> Array:
        """The ground acceleration on rock that gets so far, in m/s2; infinite for a moment that never comes."""
        site = self.direction.building.site
        roofs_m = self.ductilities(moments) * self.oscillator.roof_at_yield
        agr = self.oscillator.acceleration_reaching(roofs_m, site.spectrum) * site.agr_m_per_s2 / site.spectrum.ag
        return np.where(np.isinf(moments), np.inf, agr)

    def moments_at(self, agr_m_per_s2: float) -> Array:
        """The reverse of `agr`; infinite where the push has ended before."""
        site = self.direction.building.site
        spectrum = replace(site.spectrum, ag=site.spectrum.ag * agr_m_per_s2 / site.agr_m_per_s2)
        targets_mm = 1000 * self.torsion_factor * self.oscillator.roof_target(spectrum)
        return first_moments(targets_mm[:, None] - self.pushed.curves.farthest)

    def oscillator_of(self, push: int) -> Oscillator:
        many = self.oscillator
        return Oscillator(
            mass=float(many.mass[push]),
            participation=float(many.participation[push]),
            yield_force=float(many.yield_force[push]),
            yield_displacement=float(many.yield_displacement[push]),
            softening=Softening(*(float(field[push]) for field in many.softening)),
        )
