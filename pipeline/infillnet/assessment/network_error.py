"""How far the analysis could lie from the ground accelerations that the network gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from infillnet.assessment.capacity import STRUT_SHEAR, Capacity
from infillnet.methods.pushover import quantities
from infillnet.support.arrays import Values
from infillnet.support.notices import Notice

TOO_CLOSE = Notice("too_close", "this lies within the network's own error of the limit; confirm it with --opensees")
DOUBTFUL = Notice("doubtful", "the network may overstate this by more than 30 %; confirm it with --opensees")
DOUBTFUL_FROM = 1.3
ACCELERATION, SHEAR_UTILISATION, SHEAR_ROOF = "acceleration", "shear_utilisation", "shear_roof"
"""The keys of a model's `error_factors`."""
_SHARE_OF_DISPLACEMENT_ERROR = 0.4  # where the peak of a curve is hard to place, so is its yield point


def widening(capacity: Capacity, half_widths: Values, limit: str) -> float:
    """The factor on the error of an agR that follows from the network's interval for the peak's displacement."""
    return math.exp(_SHARE_OF_DISPLACEMENT_ERROR * half_widths["displacement_mm"][capacity.agr(limit).argmin()])


@dataclass(frozen=True)
class NetworkError:
    """The ranges of one direction. A column near its shear resistance makes them wide, since it may fail or not."""

    capacity: Capacity
    half_widths: Values | None
    """None for an analysis, which has no such error."""
    factors: Mapping[str, float]
    """An error in the acceleration that was never measured counts as infinite."""

    def _with_shear(self, sign: int) -> Capacity:
        """The capacity with columns that fail in shear later (1) or earlier (-1), by the network's error."""
        utilisation, roof = (self.factors.get(key, 1.0) ** sign for key in (SHEAR_UTILISATION, SHEAR_ROOF))
        computed = dict(self.capacity.computed)
        for names in quantities.SHEAR.values():
            computed |= {name: computed[name] / utilisation for name in (names.utilisation, names.utilisation_to_peak)}
            computed[names.roof_mm] = computed[names.roof_mm] * roof
        return replace(self.capacity, computed=computed)

    @cached_property
    def _ends(self) -> tuple[Capacity, Capacity]:
        return self._with_shear(-1), self._with_shear(1)

    def range_of(self, limit: str) -> tuple[float, float]:
        """The least and the most agR that an analysis is likely to find for a limit."""
        agr = float(self.capacity.agr(limit).min())
        if self.half_widths is None:
            return agr, agr
        if ACCELERATION not in self.factors:
            return 0.0, math.inf
        factor = self.factors[ACCELERATION] * widening(self.capacity, self.half_widths, limit)
        early, late = (float(end.agr(limit).min()) for end in self._ends)
        return min(agr / factor, early), max(agr * factor, late)

    def remarks(self, limit: str, demand_agr: float) -> dict[Notice, bool]:
        if self.half_widths is None:
            return {}
        (low, high), agr = self.range_of(limit), self.capacity.agr(limit).min()
        is_close = low < demand_agr < high
        return {TOO_CLOSE: is_close, DOUBTFUL: limit != STRUT_SHEAR and low < agr / DOUBTFUL_FROM}
