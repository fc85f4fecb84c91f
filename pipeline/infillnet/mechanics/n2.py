"""The N2 target displacement (EN 1998-1:2004, annex B). Metres, seconds, tonnes and kN."""

from dataclasses import dataclass

import numpy as np

from infillnet.mechanics.spectra import Spectrum
from infillnet.support.arrays import Array

_MOST_AMPLIFICATION = 3.0  # unconfirmed


@dataclass(frozen=True)
class Oscillator:
    """The elastic-plastic system with one degree of freedom that stands for the building."""

    mass: float
    participation: float
    yield_force: float
    yield_displacement: float

    @classmethod
    def of(cls, masses: Array, shape: Array, roof: Array, shear: Array) -> "Oscillator":
        """The oscillator for a curve under forces in proportion to masses*shape, with a shape of 1 at the roof."""
        mass = float(masses @ shape)
        participation = mass / float(masses @ shape**2)
        rising = slice(int(shear.argmax()) + 1)
        force, displacement = shear[rising] / participation, roof[rising] / participation
        energy = np.trapezoid(force, displacement)
        return cls(mass, participation, float(force[-1]), float(2 * (displacement[-1] - energy / force[-1])))

    @property
    def period(self) -> float:
        return float(2 * np.pi * np.sqrt(self.mass * self.yield_displacement / self.yield_force))

    def strength_ratio(self, spectrum: Spectrum) -> float:
        """qu: the elastic force over the yield force."""
        return float(spectrum.elastic(self.period)) * self.mass / self.yield_force

    def _amplification(self, spectrum: Spectrum) -> float:
        ratio = self.strength_ratio(spectrum)
        if self.period >= spectrum.tc or ratio <= 1:
            return 1.0
        return (1 + (ratio - 1) * spectrum.tc / self.period) / ratio

    def is_capped(self, spectrum: Spectrum) -> bool:
        return self._amplification(spectrum) > _MOST_AMPLIFICATION

    def roof_target(self, spectrum: Spectrum) -> float:
        """The roof displacement that the spectrum asks for."""
        elastic = self.strength_ratio(spectrum) * self.yield_displacement
        return self.participation * elastic * min(self._amplification(spectrum), _MOST_AMPLIFICATION)

    def acceleration_reaching(self, roof: float, spectrum: Spectrum) -> float:
        """The ag at which `roof_target` gives this displacement."""
        ductility = roof / (self.participation * self.yield_displacement)
        ratio = ductility
        if self.period < spectrum.tc and ductility > 1:
            ratio = max(1 + (ductility - 1) * self.period / spectrum.tc, ductility / _MOST_AMPLIFICATION)
        return spectrum.ag * ratio / self.strength_ratio(spectrum)
