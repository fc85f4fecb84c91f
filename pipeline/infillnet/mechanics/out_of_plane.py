"""A panel as a plate, shaken across its plane (Haupt 2010, chapter 3).

Moments and shears are for each mm of length. `relative_level` is the height of the panel's centre over the building's,
and `period_ratio` the panel's period over the building's.
"""

import numpy as np

from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.support.arrays import Real

_GRAVITY_MM_PER_S2 = 1000 * GRAVITY_M_PER_S2
_MOST_UNIT_STRESS_MPA = 0.75
WALL_BEHAVIOUR_FACTOR = 2.0
CANTILEVER_BEHAVIOUR_FACTOR = 1.0
"""For walls and for parapets, after EN 1998-1, table 4.4 (unconfirmed)."""


def plate_rigidity(modulus: Real, thickness: Real, poisson: Real) -> Real:
    """A plate's bending rigidity, in N*mm. It has 1 - nu^2, where Haupt's program has 1 - nu."""
    return modulus * thickness**3 / (12 * (1 - poisson**2))


def plate_frequency_hz(rigidity: Real, weight_per_area: Real, height: Real, length: Real) -> Real:
    """The first frequency of a plate with pinned edges. With an infinite length, it spans from top to bottom."""
    mass_per_area = weight_per_area / _GRAVITY_MM_PER_S2
    return np.pi / 2 * (1 / height**2 + 1 / length**2) * np.sqrt(rigidity / mass_per_area)


def _amplification(relative_level: Real, period_ratio: Real) -> Real:
    return 3 * (1 + relative_level) / (1 + (1 - period_ratio) ** 2)


def tomazevic_coefficient(acceleration_g: Real, relative_level: Real, period_ratio: Real) -> Real:
    """The panel's acceleration in g, in Tomazevic's form."""
    return acceleration_g * _amplification(relative_level, period_ratio)


def eurocode_coefficient(acceleration_g: Real, relative_level: Real, period_ratio: Real) -> Real:
    """The panel's acceleration in g, after EN 1998-1, 4.3.5 (unconfirmed)."""
    return acceleration_g * np.maximum(1, _amplification(relative_level, period_ratio) - 0.5)


def pressure(
    coefficient: Real, weight_per_area: Real, importance: Real = 1.0, behaviour_factor: Real = WALL_BEHAVIOUR_FACTOR
) -> Real:
    """The load across a panel whose acceleration in g is `coefficient`, in MPa."""
    return coefficient * weight_per_area * importance / behaviour_factor


def actions(
    span: str, load: Real, length: Real, height: Real, alphas: tuple[Real, Real] = (0, 0)
) -> tuple[Real, Real, Real]:
    """The moment that opens the bed joints, the moment across them, and the edge shear.

    `span` is "cantilever", "vertical", "horizontal" or "two_way". Only the last uses the tabled `alphas`.
    """
    if span == "cantilever":
        return load * height**2 / 2, 0.0, load * height
    if span == "vertical":
        return load * height**2 / 8, 0.0, load * height / 2
    if span == "horizontal":
        return 0.0, load * length**2 / 8, load * length / 2
    alpha_1, alpha_2 = alphas
    return alpha_1 * load * length**2, alpha_2 * load * length**2, load * np.maximum(length, height) / 2


def bending_stress(moment: Real, thickness: Real) -> Real:
    """The stress at a face, in MPa."""
    return 6 * moment / thickness**2


def bed_joint_resistance(fxk1: Real, weight_stress: Real, material_factor: Real) -> Real:
    """The bending stress at which the bed joints open, in MPa."""
    return (fxk1 + weight_stress) / material_factor


def unit_resistance(unit_tension: Real, material_factor: Real) -> Real:
    """The bending stress at which the units fail, in MPa, after Mann."""
    return np.minimum(0.5 * unit_tension, _MOST_UNIT_STRESS_MPA) / material_factor


def joint_stress(moment: Real, thickness: Real, unit_height: Real, overlap: Real) -> Real:
    """The stress in the joints where the units overlap, in MPa, after Mann as Haupt's examples have it."""
    return 1.5 * moment * unit_height / (thickness * overlap**2)


def joint_resistance(
    bond: Real, friction_stress: Real, unit_height: Real, overlap: Real, material_factor: Real
) -> Real:
    """The stress at which the joints fail, in MPa, after Mann."""
    return (bond + friction_stress) * overlap / unit_height / material_factor


def long_overlap_factor(unit_height: Real, overlap: Real) -> Real:
    """The factor that restores Mann's own form where it is stricter than Haupt's (derived here, unconfirmed)."""
    return np.maximum(1, 2 * overlap / unit_height)


def shear_resistance(bond: Real, thickness: Real, material_factor: Real) -> Real:
    """The shear that an edge carries, in N/mm, on half of the thickness."""
    return bond * thickness / 2 / material_factor
