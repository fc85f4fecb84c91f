"""The factor by which twisting raises each frame's load and displacement (EN 1998-1, 4.3.2 and 4.3.3.2.4)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.assessment.entered.building import DIRECTIONS, Building
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics import seismic
from infillnet.support.arrays import Array
from infillnet.support.notices import Notice

ONE_LINE = "one line of frames, taken as the outer one of a symmetric plan"
BOTH_RULES = "the larger of the rules for a symmetric and for an eccentric plan"
BY_STIFFNESS = "from the centre of stiffness, with the accidental eccentricity"
_STRONGLY_ECCENTRIC = 0.3  # torsional radii
_ACCIDENTAL_FACTOR = 0.6  # on x/Le, in the rule for a symmetric plan
_ACCIDENTAL_ECCENTRICITY = 0.05  # of the plan's width
_ROUNDING_M = 1e-9


class Torsion(NamedTuple):
    factors: Array
    """Indexed [frame, storey]."""
    rule: str
    eccentricities_m: Array
    """From each storey's centre of stiffness to the centre of mass."""
    radii_m: Array
    gyration_radius_m: float | None
    """Of a floor. None where the torsional radii are too small by construction, and so are not held against it."""
    expected: Array
    """Each storey's largest factor without the accidental eccentricity, which is a margin of safety."""

    @property
    def largest(self) -> float:
        return float(self.factors.max())

    @property
    def unchecked(self) -> dict[Notice, bool]:
        """What plane models cannot vouch for (EN 1998-1, 4.2.3.2)."""
        is_too_eccentric = np.any(abs(self.eccentricities_m) > _STRONGLY_ECCENTRIC * self.radii_m + _ROUNDING_M)
        least_m = self.gyration_radius_m or 0.0
        too_eccentric = "the plan is so eccentric that it needs a three-dimensional model"
        too_flexible = (
            f"the torsional radius of {self.radii_m.min():.2f} m is below the floor's radius of gyration of "
            f"{least_m:.2f} m, so the building twists easily and needs a three-dimensional model"
        )
        return {
            Notice("too_eccentric", too_eccentric): bool(is_too_eccentric),
            Notice("twists_easily", too_flexible): bool(self.radii_m.min() < least_m - _ROUNDING_M),
        }


def _longest_line_m(direction: Direction) -> float:
    """Frames at one position are parts of one line."""
    _, line_of_frame = np.unique(direction.building.positions_m(direction.name), return_inverse=True)
    lengths_m = [case.structure.bay_lengths_mm.sum() / 1000 for case in direction.cases]
    return float(np.bincount(line_of_frame, lengths_m).max())


def radius_of_gyration_m(directions: Sequence[Direction]) -> float:
    """Of a rectangular floor. A side is as long as the frames along it, or as the width across the others."""
    sides_m = []
    for name in DIRECTIONS:
        extents_m = [
            _longest_line_m(each) if each.name == name else each.building.width_m(each.name) for each in directions
        ]
        sides_m.append(max(extents_m))
    return math.hypot(*sides_m) / math.sqrt(12)


def _arms_m(positions: Array, stiffnesses: Array) -> Array:
    """Each frame's distance from its storey's centre of stiffness."""
    return positions[:, None] - positions @ stiffnesses / stiffnesses.sum(axis=0)


def _radii_m(building: Building, direction: str, stiffnesses: dict[str, Array]) -> Array:
    """Each storey's torsional radius. The frames of both directions resist the twist."""
    own = stiffnesses[direction]
    if given := building.plan_of(direction).torsional_radius_m:
        return np.full(own.shape[1], given)
    twisting_stiffnesses = np.zeros(own.shape[1])
    for name, of_frames in stiffnesses.items():
        twisting_stiffnesses += (of_frames * _arms_m(building.positions_m(name), of_frames) ** 2).sum(axis=0)
    return np.sqrt(twisting_stiffnesses / own.sum(axis=0))


def torsion_of(building: Building, direction: str, stiffnesses: dict[str, Array], gyration_radius_m: float) -> Torsion:
    """`stiffnesses` holds those of each direction's frames, indexed [frame, storey]."""
    positions = building.positions_m(direction)
    own = stiffnesses[direction]
    has_both_directions = len(stiffnesses) > 1
    knows_radius = has_both_directions or building.plan_of(direction).torsional_radius_m is not None
    least_radius_m = gyration_radius_m if knows_radius else None
    radii = _radii_m(building, direction, stiffnesses)
    doubling = 2 if building.system.plane_models else 1
    if not np.ptp(positions):
        factors = np.full(own.shape, 1 + _ACCIDENTAL_FACTOR * doubling / 2)
        return Torsion(factors, ONE_LINE, np.zeros(own.shape[1]), radii, least_radius_m, np.ones(own.shape[1]))
    arms = _arms_m(positions, own)
    stiffness_centres = positions[0] - arms[0]
    eccentricities = building.mass_centre_m(direction) - stiffness_centres
    accidental_shift = _ACCIDENTAL_ECCENTRICITY * doubling * building.width_m(direction)

    def factors_at(eccentricity: Array | float) -> Array:
        eccentric = seismic.eccentric_torsion(arms, eccentricity, accidental_shift, radii**2)
        if has_both_directions:
            return np.maximum(eccentric, 1)  # the stiff side is not relieved
        symmetric = seismic.accidental_torsion(arms - eccentricity, np.ptp(positions), _ACCIDENTAL_FACTOR * doubling)
        return np.maximum(eccentric, symmetric)

    factors = factors_at(eccentricities)
    # In an uneven plan, the largest factor falls at first as the mass leaves the centre of stiffness.
    shortfall = np.maximum(factors_at(0.0).max(axis=0) - factors.max(axis=0), 0)
    factors[factors.argmax(axis=0), np.arange(own.shape[1])] += shortfall
    expected = seismic.eccentric_torsion(arms, eccentricities, 0.0, radii**2).max(axis=0)
    rule = BY_STIFFNESS if has_both_directions else BOTH_RULES
    return Torsion(factors, rule, eccentricities, radii, least_radius_m, expected)
