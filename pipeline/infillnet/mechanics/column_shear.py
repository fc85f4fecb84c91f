"""A column in shear: its resistance, and the drift at which it loses its load afterwards. N, mm and MPa.

`ties` is the force across the column for each mm of its height: asw*fy of the stirrups, and that of a wrap.
"""

import math

import numpy as np

from infillnet.mechanics.sections import Section
from infillnet.support.arrays import Real

_CRACK_SLOPE = math.tan(math.radians(65))


def share_at_spacing(section: Section, spacing: Real) -> Real:
    """The share of the stirrups that counts: all up to a spacing of 0.75*d, and none from d on (ASCE 41-17)."""
    return np.clip((1 - spacing / section.effective_depth) / 0.25, 0, 1)


def sezen_moehle_shear(section: Section, ties: Real, compression: Real, shear_span: Real) -> Real:
    """Shear in N of ties and concrete, before any yielding (Sezen and Moehle 2004; ASCE 41-17, eq. 10-3)."""
    effective_depth = 0.8 * section.depth
    tensile = 0.5 * np.sqrt(section.fc)
    clamping = np.sqrt(1 + np.maximum(compression, 0) / (tensile * section.area))
    concrete = tensile / np.clip(shear_span / effective_depth, 2, 4) * 0.8 * section.area * clamping
    return ties * effective_depth + concrete


def sezen_moehle_degradation(ductility: Real) -> Real:
    """The factor k on that resistance, which falls from 1 to 0.7 as the ductility goes from 2 to 6."""
    way_from_2_to_6 = (ductility - 2) / (6 - 2)
    return np.clip(1 - 0.3 * way_from_2_to_6, 0.7, 1.0)


def cyclic_shear(
    section: Section, ties: Real, compression: Real, shear_span: Real, ductility: Real, gamma_el: float
) -> Real:
    """Shear in N by EN 1998-3:2005, eq. A.12. `ductility` is the chord rotation over that at yield."""
    compression = np.maximum(compression, 0)
    concrete_area = section.width * section.effective_depth
    axial_ratio = compression / (section.area * section.fc)
    compressed_depth = section.depth * np.minimum(0.25 + 0.85 * axial_ratio, 1)
    counted_compression = np.minimum(compression, 0.55 * concrete_area * section.fc)
    of_compression = (section.depth - compressed_depth) / (2 * shear_span) * counted_compression
    bar_percent = np.maximum(100 * section.steel_area / section.area, 0.5)
    squatness = 1 - 0.16 * np.minimum(shear_span / section.depth, 5)
    of_concrete = 0.16 * bar_percent * squatness * np.sqrt(section.fc) * concrete_area
    degradation = 1 - 0.05 * np.clip(ductility - 1, 0, 5)
    return (of_compression + degradation * (of_concrete + ties * section.core_depth)) / gamma_el


def web_crushing_shear(section: Section) -> Real:
    """Shear in N at which the concrete between the cracks crushes (EN 1992-1-1, 6.2.3, at 45 degrees)."""
    return 0.3 * (1 - section.fc / 250) * section.width * section.core_depth * section.fc


def axial_failure_drift(section: Section, ties: Real, compression: Real, gamma_el: float) -> Real:
    """The drift ratio at which a sheared column loses its gravity load (Elwood and Moehle 2005). 0 without ties."""
    across_the_crack = ties * section.core_depth * _CRACK_SLOPE
    drift = 0.04 * (1 + _CRACK_SLOPE**2) * across_the_crack / (_CRACK_SLOPE * across_the_crack + compression)
    return drift / gamma_el
