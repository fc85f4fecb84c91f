"""A panel as a plate, shaken across its plane (Haupt 2010, chapter 3). Moments and shears are per unit length."""

import numpy as np

from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.support.arrays import Real


def plate_rigidity(modulus: Real, thickness: Real, poisson: Real) -> Real:
    """A plate's bending rigidity. It has 1 - nu^2, where Haupt's program has 1 - nu."""
    return modulus * thickness**3 / (12 * (1 - poisson**2))


def plate_frequency_hz(rigidity: Real, weight_per_area: Real, height: Real, length: Real = np.inf) -> Real:
    """The first frequency of a plate with pinned edges. Without a length, it spans from top to bottom."""
    return np.pi / 2 * (1 / height**2 + 1 / length**2) * np.sqrt(1000 * GRAVITY_M_PER_S2 * rigidity / weight_per_area)


def _amplification(relative_level: Real, period_ratio: Real) -> Real:
    return 3 * (1 + relative_level) / (1 + (1 - period_ratio) ** 2)


def tomazevic_coefficient(acceleration_g: Real, relative_level: Real, period_ratio: Real) -> Real:
    """The panel's acceleration in g, in Tomazevic's form."""
    return acceleration_g * _amplification(relative_level, period_ratio)


def eurocode_coefficient(acceleration_g: Real, relative_level: Real, period_ratio: Real) -> Real:
    """The panel's acceleration in g, after EN 1998-1, 4.3.5 (unconfirmed)."""
    return acceleration_g * np.maximum(1, _amplification(relative_level, period_ratio) - 0.5)


def pressure(coefficient: Real, weight_per_area: Real, importance: Real = 1.0, behaviour_factor: Real = 2.0) -> Real:
    return coefficient * weight_per_area * importance / behaviour_factor


def actions(
    span: str, load: Real, length: Real, height: Real, alphas: tuple[Real, Real] = (0, 0)
) -> tuple[Real, Real, Real]:
    """The moment that opens the bed joints, the moment across them, and the edge shear."""
    return {
        "cantilever": (load * height**2 / 2, 0.0, load * height),
        "vertical": (load * height**2 / 8, 0.0, load * height / 2),
        "horizontal": (0.0, load * length**2 / 8, load * length / 2),
        "two_way": (alphas[0] * load * length**2, alphas[1] * load * length**2, load * np.maximum(length, height) / 2),
    }[span]


def bending_stress(moment: Real, thickness: Real) -> Real:
    return 6 * moment / thickness**2


def bed_joint_resistance(fxk1: Real, weight_stress: Real, material_factor: Real) -> Real:
    return (fxk1 + weight_stress) / material_factor


def unit_resistance(unit_tension: Real, material_factor: Real) -> Real:
    """The bending stress at which the units fail, after Mann."""
    return np.minimum(0.5 * unit_tension, 0.75) / material_factor


def joint_stress(moment: Real, thickness: Real, unit_height: Real, overlap: Real) -> Real:
    return 1.5 * moment * unit_height / (thickness * overlap**2)


def joint_resistance(
    bond: Real, friction_stress: Real, unit_height: Real, overlap: Real, material_factor: Real
) -> Real:
    """The stress at which the joints fail, after Mann."""
    return (bond + friction_stress) * overlap / unit_height / material_factor


def long_overlap_factor(unit_height: Real, overlap: Real) -> Real:
    """The factor that restores Mann's own form where it is stricter than Haupt's (derived here, unconfirmed)."""
    return np.maximum(1, 2 * overlap / unit_height)


def shear_resistance(bond: Real, thickness: Real, material_factor: Real) -> Real:
    """The shear that an edge carries, on half of the thickness."""
    return bond * thickness / 2 / material_factor
