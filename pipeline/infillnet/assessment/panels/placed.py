"""A panel in its place in the building: its wall, its weight and how it is shaken."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.panel import Panel
from infillnet.mechanics import out_of_plane
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.mechanics.widths import Bay
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Real
from infillnet.support.notices import Notice

POISSON = 0.3


class Shaking(NamedTuple):
    """What a panel's acceleration follows from."""

    ground_g: float
    relative_level: float
    """That of the panel's centre, over the building's height."""
    period_ratio: float
    """The panel's period over the building's."""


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
        """This panel's entry of an array that is indexed [storey, bay]."""
        of_all = np.broadcast_to(of_panels, self.frame.walls.thickness.shape)
        return float(of_all[self.panel.storey - 1, self.bay_number])

    @cached_property
    def bay(self) -> Bay:
        """This wall and the members around it."""
        around = self.frame.panels
        wall = {field.name: self._own(getattr(around.panel, field.name)) for field in fields(around.panel)}
        names = [field.name for field in fields(around) if field.name != "panel"]
        members = {name: self._own(getattr(around, name)) for name in names}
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
        """In N/mm2."""
        return float(self.panel.unit_weight_kn_per_m3 * 1e-6 * self.bay.panel.thickness)

    @property
    def period_s(self) -> float:
        """The panel's own period out of plane. Where no formula gives it, it is the worst: that of the building."""
        if self.panel.period_s:
            return self.panel.period_s
        if not self.panel.is_held_at_top_and_bottom:
            return self.building_period_s
        wall = self.bay.panel
        rigidity = out_of_plane.plate_rigidity(wall.modulus, wall.thickness, POISSON if self.panel.is_plate else 0.0)
        length = wall.length if self.panel.is_plate else np.inf
        return float(1 / out_of_plane.plate_frequency_hz(rigidity, self.weight_per_area, wall.height, length))

    @property
    def shaking(self) -> Shaking:
        spectrum = self.building.site.spectrum
        levels_m = self.building.levels_m
        storey = self.panel.storey - 1
        centre_m = levels_m[storey] - self.building.heights_mm[storey] / 2 / 1000
        ground_g = spectrum.ag * spectrum.soil / GRAVITY_M_PER_S2
        return Shaking(ground_g, centre_m / levels_m[-1], self.period_s / self.building_period_s)
