"""A panel's horizontal force in N against the displacement of its storey in mm.

`f_m`, `tau_0` and `tau_cr` are the masonry's strengths in compression, sliding and diagonal cracking.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from infillnet.mechanics.panel import Panel
from infillnet.mechanics.widths import Bay, bertoldi_constants
from infillnet.support.arrays import Real

BACKBONES = ("de_risi", "panagiotakos_fardis", "bertoldi", "sassun")
PEAK_FACTORS = {"de_risi": 1.0, "sassun": 1.0, "panagiotakos_fardis": 1.3}
"""The peak force over tau*t*l, for the backbones that have such a factor."""
SHEAR_MODULUS_SHARE = 0.4  # of Em, as in EN 1996-1-1
SASSUN_PEAK_DRIFT = 0.0046
SASSUN_RESIDUAL_DRIFT = 0.0188


@dataclass(frozen=True)
class Backbone:
    """Straight lines from the origin through cracking, peak and residual, then constant."""

    forces: tuple[Real, Real, Real]
    displacements: tuple[Real, Real, Real]

    @classmethod
    def from_slopes(cls, forces: tuple[Real, Real, Real], elastic: Real, secant: Real, falling: Real) -> "Backbone":
        """From the stiffnesses in N/mm: up to cracking, from the origin to the peak, and beyond the peak."""
        cracking, peak, residual = forces
        at_peak = peak / secant
        return cls(forces, (cracking / elastic, at_peak, at_peak + (peak - residual) / falling))

    @property
    def peak_force(self) -> Real:
        return self.forces[1]

    @property
    def is_ordered(self) -> Real:
        """Whether the panel cracks before it peaks. If not, the backbone does not apply to it."""
        return self.displacements[1] > self.displacements[0]

    def reduced(self, factor: Real) -> "Backbone":
        """The backbone with its forces and stiffnesses times an opening's factor."""
        cracking, peak, residual = self.forces
        return replace(self, forces=(factor * cracking, factor * peak, factor * residual))

    def at(self, shape: tuple[int, ...], *position: int) -> "Backbone":
        """The backbone of one panel in a grid of this shape."""

        def picked(points: tuple[Real, ...]) -> Any:
            return tuple(float(np.broadcast_to(point, shape)[position]) for point in points)

        return Backbone(picked(self.forces), picked(self.displacements))


def horizontal_stiffness(panel: Panel, width: Real) -> Real:
    """The horizontal stiffness K_s of a pinned strut, in N/mm."""
    return panel.modulus * width * panel.thickness * np.cos(panel.angle) ** 2 / panel.diagonal


def panagiotakos_fardis(panel: Panel, width: Real, tau_cr: Real, peak_factor: float) -> Backbone:
    """The backbone of Panagiotakos and Fardis. Nica (2023) has a peak factor of 1.25."""
    cracking = tau_cr * panel.thickness * panel.length
    shear_modulus = SHEAR_MODULUS_SHARE * panel.modulus
    elastic = shear_modulus * panel.thickness * panel.length / panel.height
    forces = (cracking, peak_factor * cracking, 0.01 * cracking)
    return Backbone.from_slopes(forces, elastic, secant=horizontal_stiffness(panel, width), falling=0.01 * elastic)


def de_risi(panel: Panel, width: Real, tau_cr: Real, peak_factor: float) -> Backbone:
    """The backbone of De Risi (2018), which falls to zero. Nica (2023) has a peak factor of 1.25."""
    peak = peak_factor * tau_cr * panel.thickness * panel.length
    k_s = horizontal_stiffness(panel, width)
    return Backbone.from_slopes((0.7 * peak, peak, 0 * peak), elastic=2.8 * k_s, secant=0.8 * k_s, falling=0.1 * k_s)


def sassun(panel: Panel, width: Real, tau_cr: Real, peak_factor: float) -> Backbone:
    """De Risi's backbone up to cracking, then the drifts and the residual tenth of Sassun and others (2016)."""
    elastic = de_risi(panel, width, tau_cr, peak_factor)
    cracking, peak, _ = elastic.forces
    at_peak = SASSUN_PEAK_DRIFT * panel.storey
    at_residual = SASSUN_RESIDUAL_DRIFT * panel.storey
    at_cracking = np.minimum(elastic.displacements[0], at_peak / 2)
    return Backbone((cracking, peak, 0.1 * peak), (at_cracking, at_peak, at_residual))


def bertoldi_stresses(bay: Bay, width: Real, f_m: Real, tau_0: Real, tau_cr: Real) -> tuple[Real, Real, Real, Real]:
    """The strut's stress in MPa at each of the four failures of Bertoldi (1993), without vertical load."""
    lam_h = bay.lam_h
    sin = np.sin(bay.panel.angle)
    cos = np.cos(bay.panel.angle)
    k1, k2 = bertoldi_constants(lam_h)
    relative_width = width / bay.panel.diagonal
    centre_crushing = 1.16 * f_m * sin / cos / (k1 + k2 * lam_h)
    corner_crushing = 1.12 * f_m * sin * cos / (k1 * lam_h**-0.12 + k2 * lam_h**0.88)
    sliding = (1.2 * sin + 0.45 * cos) * tau_0 / relative_width
    diagonal_cracking = 0.6 * tau_cr / relative_width
    return centre_crushing, corner_crushing, sliding, diagonal_cracking


def bertoldi(bay: Bay, width: Real, f_m: Real, tau_0: Real, tau_cr: Real) -> Backbone:
    """The backbone of Bertoldi (1993), whose peak is that of the weakest mode."""
    stress = np.min(bertoldi_stresses(bay, width, f_m, tau_0, tau_cr), axis=0)
    peak = stress * bay.panel.thickness * width * np.cos(bay.panel.angle)
    k_s = horizontal_stiffness(bay.panel, width)
    return Backbone.from_slopes((0.8 * peak, peak, 0.35 * peak), elastic=4 * k_s, secant=k_s, falling=0.02 * k_s)


_BY_CRACKING_STRENGTH = {"de_risi": de_risi, "sassun": sassun, "panagiotakos_fardis": panagiotakos_fardis}


def backbone_named(
    name: str, bay: Bay, width: Real, strengths: tuple[Real, Real, Real], peak_factor: float | None = None
) -> Backbone:
    """One of `BACKBONES`, with its own peak factor unless another is given."""
    f_m, tau_0, tau_cr = strengths
    if name == "bertoldi":
        return bertoldi(bay, width, f_m, tau_0, tau_cr)
    if peak_factor is None:
        peak_factor = PEAK_FACTORS[name]
    return _BY_CRACKING_STRENGTH[name](bay.panel, width, tau_cr, peak_factor)
