"""The chord rotations that a member can take (EN 1998-3:2005, annex A). N, mm and MPa."""

import numpy as np

from infillnet.mechanics.sections import STEEL_MODULUS_MPA, Section
from infillnet.support.arrays import Real

WITHOUT_DETAILING = 1.2
"""Divides the ultimate rotation of a member that was not detailed for earthquakes."""


def bending_yield_rotation(section: Section, shear_span: Real) -> Real:
    """The part of the yield rotation that is bending, for a curvature of 2.1 yield strains per depth."""
    curvature = 2.1 * section.fy / STEEL_MODULUS_MPA / section.depth
    return curvature * shear_span / 3


def yield_rotation(section: Section, shear_span: Real) -> Real:
    """theta_y of eq. A.10: bending and shear, without the slip of the bars."""
    return bending_yield_rotation(section, shear_span) + 0.0014 * (1 + 1.5 * section.depth / shear_span)


def confined_share(section: Section, spacing: Real) -> Real:
    """The factor alpha of eq. A.2, for four tied corner bars. It is 0 for a spacing of 0, which is one not known."""
    core_depth = section.core_depth
    core_width = np.maximum(section.width - 2 * section.cover, 1.0)  # the cover is checked against the depth alone
    between_stirrups = np.maximum(1 - spacing / (2 * core_width), 0) * np.maximum(1 - spacing / (2 * core_depth), 0)
    between_bars = np.maximum(1 - (core_width**2 + core_depth**2) / (3 * core_width * core_depth), 0)
    return np.where(spacing > 0, between_stirrups * between_bars, 0.0)


def stirrup_confinement(section: Section, stirrups_mm2_per_m: Real, spacing: Real) -> Real:
    """What stirrups add to the exponent of 25 in eq. A.1: alpha*rho_sx*fy/fc."""
    stirrup_ratio = stirrups_mm2_per_m / 1000 / section.width
    return confined_share(section, spacing) * stirrup_ratio * section.fy / section.fc


def ultimate_rotation(
    section: Section, compression: Real, shear_span: Real, confinement: Real, has_detailing: Real, gamma_el: float
) -> Real:
    """theta_um of eq. A.1, for equal bars on both faces. `confinement` is the exponent of 25."""
    axial_ratio = compression / (section.area * section.fc)
    compressed_share = section.face_share / 2
    bar_ratio = compressed_share / (1 - compressed_share)  # the compression bars over the tension and web bars
    shear_span_ratio = np.minimum(shear_span / section.depth, 9)
    rotation = 0.016 * 0.3**axial_ratio * (bar_ratio * section.fc) ** 0.225 * shear_span_ratio**0.35 * 25**confinement
    return rotation / gamma_el / np.where(has_detailing, 1.0, WITHOUT_DETAILING)
