"""Response spectra of EN 1998-1:2004 with its recommended values. Metres and seconds."""

import math
from dataclasses import dataclass

import numpy as np

from infillnet.support.arrays import Real

IMPORTANCE_FACTORS = {"I": 0.8, "II": 1.0, "III": 1.2, "IV": 1.4}
LONGEST_ELASTIC_PERIOD_S = 4.0
PLATEAU_FACTOR = 2.5
_LOWER_BOUND = 0.2  # beta, the least design ordinate over ag
_LEAST_ETA = 0.55
# S, TB, TC, TD by spectrum type and ground type.
_SHAPES = {
    (1, "A"): (1.00, 0.15, 0.4, 2.0),
    (1, "B"): (1.20, 0.15, 0.5, 2.0),
    (1, "C"): (1.15, 0.20, 0.6, 2.0),
    (1, "D"): (1.35, 0.20, 0.8, 2.0),
    (1, "E"): (1.40, 0.15, 0.5, 2.0),
    (2, "A"): (1.00, 0.05, 0.25, 1.2),
    (2, "B"): (1.35, 0.05, 0.25, 1.2),
    (2, "C"): (1.50, 0.10, 0.25, 1.2),
    (2, "D"): (1.80, 0.10, 0.30, 1.2),
    (2, "E"): (1.60, 0.05, 0.25, 1.2),
}


@dataclass(frozen=True)
class Spectrum:
    """A site's ground acceleration in m/s2, its soil factor S, and its corner periods."""

    ag: float
    soil: float
    tb: float
    tc: float
    td: float
    damping_percent: float = 5.0
    plateau: float = PLATEAU_FACTOR

    @classmethod
    def of(cls, spectrum_type: int, ground: str, ag: float, damping_percent: float = 5.0) -> "Spectrum":
        """The recommended shape for a spectrum of type 1 or 2, on ground A to E."""
        return cls(ag, *_SHAPES[spectrum_type, ground], damping_percent)

    def _ordinate(self, period: Real, start: float, plateau: float) -> Real:
        """`start` and `plateau` are multiples of ag*S. It falls with 1/T beyond TC, and with 1/T^2 beyond TD."""
        rising = start + period / self.tb * (plateau - start)
        falling = plateau * self.tc / np.maximum(period, self.tc) * self.td / np.maximum(period, self.td)
        return self.ag * self.soil * np.where(period <= self.tb, rising, falling)

    @property
    def eta(self) -> float:
        """The factor for a damping other than 5 %."""
        return max(math.sqrt(10 / (5 + self.damping_percent)), _LEAST_ETA)

    def elastic(self, period: Real) -> Real:
        """Se(T) in m/s2, 3.2.2.2."""
        return self._ordinate(period, start=1.0, plateau=self.plateau * self.eta)

    def design(self, period: Real, behaviour_factor: float) -> Real:
        """Sd(T) in m/s2, 3.2.2.5."""
        floor = np.where(period > self.tc, _LOWER_BOUND * self.ag, 0.0)
        return np.maximum(self._ordinate(period, start=2 / 3, plateau=self.plateau / behaviour_factor), floor)
