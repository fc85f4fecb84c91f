"""Stresses in a panel under its strut, and their limits (Haupt 2010, chapter 2). Compression is negative."""

from dataclasses import dataclass

import numpy as np

from infillnet.support.arrays import Real

CROSS_STRESS = {"centre": -0.3, "corner": 0.1}
"""The stress across the strut over that along it."""
HORIZONTAL_STRENGTH_SHARE = 0.3
"""The compressive strength across the head joints over that across the bed joints."""


@dataclass(frozen=True)
class Stresses:
    """In MPa: along and across the strut, and the same state in the axes of the joints."""

    along: Real
    across: Real
    vertical: Real
    horizontal: Real
    shear: Real


@dataclass(frozen=True)
class Masonry:
    """Strengths in MPa and friction coefficients: of the bed joints, of the head joints, and of the units."""

    cohesion: float
    friction: float
    head_cohesion: float
    head_friction: float
    unit_shape: float
    """Twice a unit's height over its length."""
    unit_tension: float
    compression: float
    material_factor: float


def strut_stresses(compression: Real, thickness: Real, width: Real, angle: Real, cross_ratio: Real) -> Stresses:
    """The stresses where the strut has this width. `cross_ratio` is one of `CROSS_STRESS`."""
    sin = np.sin(angle)
    cos = np.cos(angle)
    along = -compression / (thickness * width)
    across = cross_ratio * along
    vertical = along * sin**2 + across * cos**2
    horizontal = along * cos**2 + across * sin**2
    return Stresses(along, across, vertical, horizontal, shear=abs(along - across) * sin * cos)


def shear_limits(masonry: Masonry, vertical: Real, horizontal: Real, head_joints_mortared: bool) -> dict[str, Real]:
    """The design shear stress of each failure in MPa, by Mann's extended theory.

    Dry head joints carry nothing, which leaves the theory of Mann and Mueller.
    """
    bed_joint = masonry.cohesion - masonry.friction * vertical
    head_joint = masonry.head_cohesion - masonry.head_friction * horizontal if head_joints_mortared else 0.0
    shaped_friction = masonry.friction * masonry.unit_shape
    vertical_reserve = 1 - vertical / masonry.unit_tension
    horizontal_reserve = 1 - horizontal / masonry.unit_tension if head_joints_mortared else 1.0
    is_torn = (vertical_reserve < 0) | (horizontal_reserve < 0)
    unit_tension = head_joint / 2 + masonry.unit_tension / 2.3 * np.sqrt(abs(vertical_reserve * horizontal_reserve))
    limits = {
        "sliding": (bed_joint + shaped_friction * head_joint) / (1 + shaped_friction),
        "unit_tension": np.where(is_torn, 0.0, unit_tension),
        "crushing": (masonry.compression + vertical) / masonry.unit_shape + head_joint,
    }
    return {mode: np.maximum(limit, 0) / masonry.material_factor for mode, limit in limits.items()}
