"""A panel in its place in the building: its wall, its weight and how it is shaken."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.panel import Panel
from infillnet.mechanics import out_of_plane
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.mechanics.widths import Bay
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Real
from infillnet.support.notices import Notice

_POISSON = 0.3


@dataclass(frozen=True)
class PlacedPanel:
    """A panel together with its frame, its building and the force in its strut."""

    building: Building
    panel: Panel
    frame: Structure
    bay_number: int
    """Counted from 0."""
    strut_force_kn: float
    building_period_s: float

    def _own(self, of_panels: Real) -> float:
        return float(
            np.broadcast_to(of_panels, self.frame.walls.thickness.shape)[self.panel.storey - 1, self.bay_number]
        )

    @cached_property
    def bay(self) -> Bay:
        around = self.frame.panels
        wall = {field.name: self._own(getattr(around.panel, field.name)) for field in fields(around.panel)}
        members = {
            field.name: self._own(getattr(around, field.name)) for field in fields(around) if field.name != "panel"
        }
        return Bay(replace(around.panel, **wall), **members)

    @property
    def fk_mpa(self) -> float:
        return self._own(self.frame.walls.fk)

    @property
    def beam_depth_mm(self) -> float:
        return self._own(self.frame.beams.depth)

    @property
    def subject(self) -> str:
        return f"panel {self.panel.name}"

    @property
    def opening(self) -> dict[Notice, bool]:
        """The limit of use that all four checks share."""
        return {Notice("opening", "the panel has an opening"): self._own(self.frame.walls.opening_ratio) > 0}

    @property
    def weight_per_area(self) -> float:
        return float(self.panel.unit_weight_kn_per_m3 * 1e-6 * self.bay.panel.thickness)

    @property
    def period_s(self) -> float:
        """The panel's own period out of plane. Where no formula gives it, it is the worst: that of the building."""
        if self.panel.period_s or self.panel.supports not in ("four_edges", "top_and_bottom"):
            return self.panel.period_s or self.building_period_s
        wall, is_plate = self.bay.panel, self.panel.supports == "four_edges" and self.panel.head_joints_mortared
        rigidity = out_of_plane.plate_rigidity(wall.modulus, wall.thickness, _POISSON if is_plate else 0.0)
        spans = (wall.height, wall.length) if is_plate else (wall.height,)
        return float(1 / out_of_plane.plate_frequency_hz(rigidity, self.weight_per_area, *spans))

    @property
    def shaking(self) -> tuple[float, float, float]:
        """The ground's acceleration in g, the panel's relative level, and its period over the building's."""
        spectrum, levels, storey = self.building.site.spectrum, self.building.levels_m, self.panel.storey - 1
        centre_m = levels[storey] - self.building.heights_mm[storey] / 2000
        ground_g = spectrum.ag * spectrum.soil / GRAVITY_M_PER_S2
        return ground_g, centre_m / levels[-1], self.period_s / self.building_period_s
