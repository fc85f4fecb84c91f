"""Linear earthquake demand after EN 1998-1:2004, as Johannik and Nica (2023) give it.

Metres, seconds, tonnes and kN. Lists run from the ground up.
"""

from dataclasses import dataclass

import numpy as np

from infillnet.support.arrays import Array, Real

_CT_CONCRETE_FRAME = 0.075
_CT_OTHER = 0.050
_LEAST_BEHAVIOUR_FACTOR = 1.5


def period_by_height(height: float, infilled: bool) -> float:
    """The period in s of a concrete frame (Johannik, eq. 4.26); an infilled one counts as 'any other structure'."""
    ct = _CT_OTHER if infilled else _CT_CONCRETE_FRAME
    return ct * height**0.75


def lateral_force_limit(tc: float) -> float:
    """The longest period in s for which the lateral force method holds (4.3.3.2.1)."""
    return min(4 * tc, 2.0)


def mass_correction(period: float, tc: float, storeys: int) -> float:
    """The correction factor lambda of 4.3.3.2.2."""
    return 0.85 if period <= 2 * tc and storeys > 2 else 1.0


def behaviour_factor_if_irregular(behaviour_factor: float) -> float:
    """A fifth less (4.2.3.1(7)), but not below the 1.5 that any concrete building may take (5.2.2.2 and 5.3.3)."""
    return max(0.8 * behaviour_factor, min(behaviour_factor, _LEAST_BEHAVIOUR_FACTOR))


def floor_forces(masses: Array, levels: Array, acceleration: float, correction: float) -> Array:
    """The base shear Sd*m*lambda, shared out by mass times height (4.3.3.2.3)."""
    base_shear = acceleration * masses.sum() * correction
    return base_shear * masses * levels / (masses @ levels)


def storey_shears(forces: Array) -> Array:
    """For each storey, the sum of the floor forces above it."""
    return np.cumsum(forces[::-1], axis=0)[::-1]


@dataclass(frozen=True)
class Modes:
    """The modes of vibration, the longest period first. `shapes` is indexed [floor, mode]."""

    periods: Array
    shapes: Array
    participation: Array
    effective_masses: Array


def natural_modes(stiffness: Array, masses: Array) -> Modes:
    """The solutions of K*phi = omega^2*M*phi, for a stiffness matrix in kN/m."""
    roots = np.sqrt(masses)
    omega_squared, vectors = np.linalg.eigh(stiffness / np.outer(roots, roots))
    shapes = vectors / roots[:, None]  # of unit modal mass
    participation = masses @ shapes
    periods = 2 * np.pi / np.sqrt(omega_squared)
    return Modes(periods, shapes, participation, effective_masses=participation**2)


def modal_forces(modes: Modes, masses: Array, accelerations: Array) -> Array:
    """The floor forces of each mode, indexed [floor, mode]."""
    return masses[:, None] * modes.shapes * modes.participation * accelerations


def modes_are_independent(periods: Array) -> bool:
    """Whether the modes may be combined by the root of the sum of squares (4.3.3.3.2)."""
    return bool(np.all(periods[1:] <= 0.9 * periods[:-1]))


def modal_correlation(periods: Array, damping_ratio: float) -> Array:
    """The coefficients of the complete quadratic combination (Clough and Penzien, eq. 26-107)."""
    r = periods[None, :] / periods[:, None]
    return 8 * damping_ratio**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping_ratio**2 * r * (1 + r) ** 2)


def combined(effects: Array, correlation: Array) -> Array:
    """The combination of signed modal effects, indexed [..., mode]. The identity as `correlation` gives SRSS."""
    return np.sqrt(np.einsum("...n,np,...p->...", effects, correlation, effects))


def frame_shares(shear: Real, stiffnesses: Array) -> Array:
    """Each frame's part of a shear under rigid floors. `stiffnesses` is indexed [frame, ...]."""
    return shear * stiffnesses / stiffnesses.sum(axis=0)


def accidental_torsion(offsets: Array, outer_distance: float, factor: float) -> Array:
    """The torsion factor of a nearly symmetric plan (4.3.3.2.4). `factor` is 0.6, or 1.2 for plane models."""
    return 1 + factor * abs(offsets) / outer_distance


def eccentric_torsion(arms: Array, eccentricity: Real, accidental: float, radius_squared: Real) -> Array:
    """The torsion factor of an eccentric plan. Arms and eccentricity run from the centre of stiffness."""
    return 1 + (eccentricity * arms + accidental * abs(arms)) / radius_squared
