"""A pushover curve, and the point on it at which a column fails in shear."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array


class ShearFailure(NamedTuple):
    points_before: int
    """How many points of the curve come before it."""
    roof_mm: float
    shear_kn: float


@dataclass(frozen=True)
class Curve:
    """Base shear against roof displacement, starting at zero load. The roof may spring back along it."""

    roof_mm: Array
    shear_kn: Array
    shear_failure: ShearFailure | None = None

    @property
    def _peak(self) -> int:
        return int(self.shear_kn.argmax())

    @property
    def peak_kn(self) -> float:
        return float(self.shear_kn[self._peak])

    @property
    def roof_at_peak_mm(self) -> float:
        return float(self.roof_mm[self._peak])

    @property
    def is_brittle(self) -> bool:
        """Whether a column fails in shear before the peak, or at it."""
        return self.shear_failure is not None and self.shear_failure.points_before <= self._peak

    def shear_at(self, roof_mm: Array | float) -> Array:
        """The base shear at these displacements, on a curve without springback."""
        return np.asarray(np.interp(roof_mm, self.roof_mm, self.shear_kn))

    def failing_at_load(self, shear_kn: float, before_peak: bool) -> "Curve":
        """The curve with a shear failure where its rising or its falling branch first reaches this load.

        A curve that ends before it gets there, as a network's does at the peak, has no failure on it.
        """
        is_rising = np.arange(len(self.shear_kn)) <= self._peak
        if before_peak:
            reached = np.flatnonzero(is_rising & (self.shear_kn >= shear_kn))
        else:
            reached = np.flatnonzero(~is_rising & (self.shear_kn <= shear_kn))
        if not len(reached):
            return self
        point = int(reached[0])
        by_load = [point - 1, point] if before_peak else [point, point - 1]
        roof_mm = float(np.interp(shear_kn, self.shear_kn[by_load], self.roof_mm[by_load]))
        return replace(self, shear_failure=ShearFailure(point, roof_mm, float(shear_kn)))

    def up_to_shear_failure(self) -> "Curve":
        """The part of the curve that the frame really reaches."""
        if self.shear_failure is None:
            return self
        points_before, roof_mm, shear_kn = self.shear_failure
        return replace(
            self,
            roof_mm=np.append(self.roof_mm[:points_before], roof_mm),
            shear_kn=np.append(self.shear_kn[:points_before], shear_kn),
        )

    def up_to_roof(self, roof_mm: float) -> "Curve":
        """The curve until its roof first gets this far, without any mark of a failure. NaN leaves it whole."""
        beyond = np.flatnonzero(self.roof_mm > roof_mm)
        if not len(beyond):
            return Curve(self.roof_mm, self.shear_kn)
        last = slice(beyond[0] - 1, beyond[0] + 1)
        shear_kn = np.interp(roof_mm, self.roof_mm[last], self.shear_kn[last])
        return Curve(np.append(self.roof_mm[: beyond[0]], roof_mm), np.append(self.shear_kn[: beyond[0]], shear_kn))

    def without_springback(self) -> "Curve":
        """The points at which the roof is as far out as it has ever been, without any mark of a failure."""
        onward = self.roof_mm >= np.maximum.accumulate(self.roof_mm)
        return Curve(self.roof_mm[onward], self.shear_kn[onward])
