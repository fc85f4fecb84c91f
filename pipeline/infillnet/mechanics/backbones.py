"""A panel's horizontal force against the displacement of its storey."""

from dataclasses import dataclass, replace

import numpy as np

from infillnet.mechanics.panel import Panel
from infillnet.mechanics.widths import Bay, bertoldi_constants
from infillnet.support.arrays import Real

BACKBONES = ("de_risi", "panagiotakos_fardis", "bertoldi", "sassun")
PEAK_FACTORS = {"de_risi": 1.0, "sassun": 1.0, "panagiotakos_fardis": 1.3}
"""The peak force over tau*t*l, for the backbones that have such a factor."""
SHEAR_MODULUS_SHARE = 0.4  # of Em, as in EN 1996-1-1
SASSUN_PEAK_DRIFT, SASSUN_RESIDUAL_DRIFT = 0.0046, 0.0188


@dataclass(frozen=True)
class Backbone:
    """Straight lines from the origin through cracking, peak and residual, then constant."""

    forces: tuple[Real, Real, Real]
    displacements: tuple[Real, Real, Real]

    @classmethod
    def from_slopes(cls, forces: tuple[Real, Real, Real], elastic: Real, secant: Real, falling: Real) -> "Backbone":
        cracking, peak, residual = forces
        return cls(forces, (cracking / elastic, peak / secant, peak / secant + (peak - residual) / falling))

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

        def picked(points: tuple[Real, Real, Real]) -> tuple[Real, Real, Real]:
            first, second, third = (float(np.broadcast_to(point, shape)[position]) for point in points)
            return first, second, third

        return Backbone(picked(self.forces), picked(self.displacements))


def horizontal_stiffness(panel: Panel, width: Real) -> Real:
    """The horizontal stiffness K_s of a pinned strut."""
    return panel.modulus * width * panel.thickness * np.cos(panel.angle) ** 2 / panel.diagonal


def panagiotakos_fardis(
    panel: Panel,
    width: Real,
    tau_cr: Real,
    shear_modulus: Real,
    peak_factor: Real = PEAK_FACTORS["panagiotakos_fardis"],
) -> Backbone:
    """The backbone of Panagiotakos and Fardis. Nica (2023) has a peak factor of 1.25."""
    cracking = tau_cr * panel.thickness * panel.length
    elastic = shear_modulus * panel.thickness * panel.length / panel.height
    forces = (cracking, peak_factor * cracking, 0.01 * cracking)
    return Backbone.from_slopes(forces, elastic, horizontal_stiffness(panel, width), 0.01 * elastic)


def de_risi(panel: Panel, width: Real, tau_cr: Real, peak_factor: Real = PEAK_FACTORS["de_risi"]) -> Backbone:
    """The backbone of De Risi (2018). Nica (2023) has a peak factor of 1.25."""
    peak, stiffness = peak_factor * tau_cr * panel.thickness * panel.length, horizontal_stiffness(panel, width)
    return Backbone.from_slopes((0.7 * peak, peak, 0 * peak), 2.8 * stiffness, 0.8 * stiffness, 0.1 * stiffness)


def sassun(panel: Panel, width: Real, tau_cr: Real, peak_factor: Real = PEAK_FACTORS["sassun"]) -> Backbone:
    """De Risi's backbone up to cracking, then the drifts and the residual tenth of Sassun and others (2016)."""
    elastic = de_risi(panel, width, tau_cr, peak_factor)
    cracking, peak, _ = elastic.forces
    at_peak, at_residual = SASSUN_PEAK_DRIFT * panel.storey, SASSUN_RESIDUAL_DRIFT * panel.storey
    at_cracking = np.minimum(elastic.displacements[0], at_peak / 2)
    return Backbone((cracking, peak, 0.1 * peak), (at_cracking, at_peak, at_residual))


def bertoldi_stresses(bay: Bay, width: Real, f_m: Real, tau_0: Real, tau_cr: Real) -> tuple[Real, Real, Real, Real]:
    """Strut stress at centre crushing, corner crushing, sliding and diagonal cracking, without vertical load."""
    lam_h, sin, cos = bay.lam_h, np.sin(bay.panel.angle), np.cos(bay.panel.angle)
    k1, k2 = bertoldi_constants(lam_h)
    share = width / bay.panel.diagonal
    return (
        1.16 * f_m * sin / cos / (k1 + k2 * lam_h),
        1.12 * f_m * sin * cos / (k1 * lam_h**-0.12 + k2 * lam_h**0.88),
        (1.2 * sin + 0.45 * cos) * tau_0 / share,
        0.6 * tau_cr / share,
    )


def bertoldi(bay: Bay, width: Real, f_m: Real, tau_0: Real, tau_cr: Real) -> Backbone:
    """The backbone of Bertoldi (1993), whose peak is that of the weakest mode."""
    stress = np.min(bertoldi_stresses(bay, width, f_m, tau_0, tau_cr), axis=0)
    peak = stress * bay.panel.thickness * width * np.cos(bay.panel.angle)
    stiffness = horizontal_stiffness(bay.panel, width)
    return Backbone.from_slopes((0.8 * peak, peak, 0.35 * peak), 4 * stiffness, stiffness, 0.02 * stiffness)


def backbone_named(
    name: str, bay: Bay, width: Real, strengths: tuple[Real, Real, Real], peak_factor: float | None = None
) -> Backbone:
    """One of `BACKBONES`. `strengths` are the masonry's in compression, sliding and diagonal cracking."""
    if name == "bertoldi":
        return bertoldi(bay, width, *strengths)
    peak = {} if peak_factor is None else {"peak_factor": peak_factor}
    if name == "de_risi":
        return de_risi(bay.panel, width, strengths[2], **peak)
    if name == "sassun":
        return sassun(bay.panel, width, strengths[2], **peak)
    return panagiotakos_fardis(bay.panel, width, strengths[2], SHEAR_MODULUS_SHARE * bay.panel.modulus, **peak)
