"""The oscillator of the N2 method (EN 1998-1:2004, annex B). Metres, seconds, tonnes and kN."""

from dataclasses import dataclass

import numpy as np

from infillnet.mechanics.ductility import BARE_FRAME, DuctilityLaw, Softening
from infillnet.mechanics.spectra import Spectrum
from infillnet.support.arrays import Array, Real


@dataclass(frozen=True)
class Oscillator:
    """The system with one degree of freedom that stands for a building. With arrays as fields, it stands for many."""

    mass: Real
    participation: Real
    yield_force: Real
    yield_displacement: Real
    softening: Softening = BARE_FRAME

    @classmethod
    def of(cls, masses: Array, shape: Array, peak: Real, roof_at_peak: Real, area_to_peak: Real) -> "Oscillator":
        """The oscillator for a curve under forces in proportion to masses*shape. Their last axis is the floor.

        The shape is 1 at the roof. The area lies under the curve, from rest to the peak.
        """
        mass = (masses * shape).sum(axis=-1)
        participation = mass / (masses * shape**2).sum(axis=-1)
        roof_at_yield = 2 * (roof_at_peak - area_to_peak / peak)  # for the same area under both curves
        return cls(mass, participation, peak / participation, roof_at_yield / participation)

    @property
    def period(self) -> Real:
        """T*, in s."""
        return 2 * np.pi * np.sqrt(self.mass * self.yield_displacement / self.yield_force)

    @property
    def roof_at_yield(self) -> Real:
        return self.participation * self.yield_displacement

    def law(self, spectrum: Spectrum) -> DuctilityLaw:
        """How its ductility grows with R under this spectrum."""
        return DuctilityLaw.of(self.period, spectrum.tc, spectrum.td, self.softening)

    def strength_ratio(self, spectrum: Spectrum) -> Real:
        """R, or qu: the elastic force over the yield force."""
        return spectrum.elastic(self.period) * self.mass / self.yield_force

    def roof_target(self, spectrum: Spectrum) -> Real:
        """The roof displacement that the spectrum asks for, in m."""
        return self.roof_at_yield * self.law(spectrum).ductility_at(self.strength_ratio(spectrum))

    def acceleration_reaching(self, roof: Real, spectrum: Spectrum) -> Real:
        """The ag in m/s2 at which `roof_target` gives this displacement."""
        ratio = self.law(spectrum).ratio_reaching(roof / self.roof_at_yield)
        return spectrum.ag * ratio / self.strength_ratio(spectrum)
