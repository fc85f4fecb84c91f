"""The ductility mu that an earthquake asks of an oscillator, against R, its elastic force over its yield force."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Real

MOST_DUCTILITY = 10.0
"""The relation of Dolsek and Fajfar holds up to here."""
_MOST_AMPLIFICATION = 3.0  # of plain N2's displacement over the elastic one
_FULL_WALL_SHARE = 0.5  # from which the relation with walls holds alone
_RESIDUAL_SHARES = (0.25, 1)
_PEAK_DUCTILITIES = (1, 2.5)


class Softening(NamedTuple):
    """How the walls of an oscillator lose their strength."""

    wall_share: Real
    """Of the strength of the storey that fails."""
    peak_ductility: Real
    residual_share: Real
    """The load at near collapse over the peak."""


BARE_FRAME = Softening(wall_share=0.0, peak_ductility=1.0, residual_share=1.0)


def _slopes_with_walls(period: Real, tc: float, td: float, residual: Real) -> tuple[Real, Real]:
    """c1 and c2 of Dolsek and Fajfar (2004, Earthquake Eng. Struct. Dyn. 33, 1395-1416)."""
    root = np.sqrt(residual)
    short = np.minimum(period / tc, 1)  # how far the period is on its way to TC
    long = np.clip((period - tc) / (td * np.sqrt(2 - residual) - tc), 0, 1)  # and from there to the reduced TD
    c1 = 0.7 * short + 0.3 * long
    c2 = 0.7 * root * short ** (1 / root) * (1 - long) + long
    return c1, c2


@dataclass(frozen=True)
class DuctilityLaw:
    """R equals mu up to 1, and then grows with one slope up to the peak and with another beyond it."""

    rising_slope: Real
    falling_slope: Real
    peak_ductility: Real
    least_ratio_over_ductility: Real

    @classmethod
    def of(cls, period: Real, tc: float, td: float, softening: Softening) -> "DuctilityLaw":
        """Plain N2 for a bare frame, and Dolsek and Fajfar's where walls give half the strength. The blend is ours."""
        weight = np.minimum(softening.wall_share / _FULL_WALL_SHARE, 1)
        plain = np.minimum(period / tc, 1)
        rising, falling = _slopes_with_walls(period, tc, td, np.clip(softening.residual_share, *_RESIDUAL_SHARES))
        return cls(
            rising_slope=weight * rising + (1 - weight) * plain,
            falling_slope=weight * falling + (1 - weight) * plain,
            peak_ductility=np.clip(softening.peak_ductility, *_PEAK_DUCTILITIES),
            least_ratio_over_ductility=(1 - weight) / _MOST_AMPLIFICATION,
        )

    def ratio_reaching(self, ductility: Real) -> Real:
        """The R at which the mean ductility is this."""
        to_peak = np.clip(ductility, 1, self.peak_ductility) - 1
        beyond = np.maximum(ductility - self.peak_ductility, 0)
        ratio = np.minimum(ductility, 1) + self.rising_slope * to_peak + self.falling_slope * beyond
        return np.maximum(ratio, self.least_ratio_over_ductility * ductility)

    def ductility_at(self, ratio: Real) -> Real:
        """The mean ductility at this R."""
        at_peak = 1 + self.rising_slope * (self.peak_ductility - 1)
        to_peak = np.clip(ratio, 1, at_peak) - 1
        beyond = np.maximum(ratio - at_peak, 0)
        ductility = np.minimum(ratio, 1) + to_peak / self.rising_slope + beyond / self.falling_slope
        return np.minimum(ductility, ratio / np.maximum(self.least_ratio_over_ductility, 1e-12))
