"""The factor by which twisting raises each frame's load and displacement (EN 1998-1, 4.3.2 and 4.3.3.2.4)."""

from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.building import Building
from infillnet.mechanics import seismic
from infillnet.support.arrays import Array

_STRONGLY_ECCENTRIC = 0.3  # torsional radii
_ACCIDENTAL_FACTOR = 0.6  # on x/Le, in the rule for a symmetric plan
_ACCIDENTAL_ECCENTRICITY = 0.05  # of the plan's width


class Torsion(NamedTuple):
    factors: Array
    """Indexed [frame, storey]."""
    rule: str
    eccentricities_m: Array
    """From each storey's centre of stiffness to the centre of mass."""
    radii_m: Array

    @property
    def is_too_eccentric(self) -> bool:
        """Whether any storey needs a three-dimensional model."""
        return bool(np.any(abs(self.eccentricities_m) > _STRONGLY_ECCENTRIC * self.radii_m + 1e-9))

    @property
    def largest(self) -> float:
        return float(self.factors.max())


def _arms_m(positions: Array, stiffnesses: Array) -> Array:
    """Each frame's distance from its storey's centre of stiffness."""
    return positions[:, None] - positions @ stiffnesses / stiffnesses.sum(axis=0)


def torsion_of(building: Building, direction: str, stiffnesses: dict[str, Array]) -> Torsion:
    """`stiffnesses` holds those of each direction's frames, indexed [frame, storey]. All of them resist the twist."""
    positions = building.positions_m(direction)
    own = stiffnesses[direction]
    if not np.ptp(positions):
        nothing = np.zeros(own.shape[1])
        return Torsion(np.ones(own.shape), "not applicable: all frames lie in one line", nothing, nothing)
    twisting_stiffnesses = np.zeros(own.shape[1])
    for name, of_frames in stiffnesses.items():
        twisting_stiffnesses += (of_frames * _arms_m(building.positions_m(name), of_frames) ** 2).sum(axis=0)
    given = building.plan_of(direction).torsional_radius_m
    radii = np.sqrt(twisting_stiffnesses / own.sum(axis=0)) if given is None else np.full(own.shape[1], given)
    arms = _arms_m(positions, own)
    stiffness_centres = positions[0] - arms[0]
    eccentricities = building.mass_centre_m(direction) - stiffness_centres
    doubling = 2 if building.system.plane_models else 1
    accidental_shift = _ACCIDENTAL_ECCENTRICITY * doubling * building.width_m(direction)

    def by_both_rules(eccentricity: Array | float) -> Array:
        symmetric = seismic.accidental_torsion(arms - eccentricity, np.ptp(positions), _ACCIDENTAL_FACTOR * doubling)
        return np.maximum(symmetric, seismic.eccentric_torsion(arms, eccentricity, accidental_shift, radii**2))

    factors = by_both_rules(eccentricities)
    # In an uneven plan, the largest factor of both rules falls at first as the mass leaves the centre of stiffness.
    shortfall = np.maximum(by_both_rules(0.0).max(axis=0) - factors.max(axis=0), 0)
    factors[factors.argmax(axis=0), np.arange(own.shape[1])] += shortfall
    return Torsion(factors, "the larger of the rules for a symmetric and for an eccentric plan", eccentricities, radii)
