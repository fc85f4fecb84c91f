"""Steel after Menegotto and Pinto (1973), as Filippou, Popov and Bertero (1983) give it, without isotropic hardening.

Strains and stresses are multiples of those at yield, so one law serves the bars of columns and the hinges of beams.
"""

import numpy as np

from infillnet.solver.frames import STEEL_HARDENING, STEEL_TRANSITION
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.powers import exp2, log2
from infillnet.solver.simd import Lanes, absolute, double, lanes, maximum, minimum, put, single, where

STEEL = np.dtype(
    lanes("strain", "stress", "tangent", "last_strain", "last_stress")
    + lanes("heading", "origin_strain", "origin_stress")  # the branch that it is on: 1 or -1, and where that began
    + lanes("least_strain", "most_strain"),  # at any reversal, and at least the yield strain
    align=True,
)
_R0, _CR1, _CR2 = STEEL_TRANSITION


@formula
def set_steel(steel: Record) -> None:
    """Make each lane a steel that has never been loaded."""
    put(steel.heading, 1.0)
    put(steel.least_strain, -1.0)
    put(steel.most_strain, 1.0)


@formula
def _branch(steel: Record) -> tuple[Lanes, Lanes, Lanes]:
    """The heading and the origin of the branch that the trial strain lies on. A reversal begins a new one."""
    reverses = (steel.strain - steel.last_strain) * steel.heading < 0.0
    return (
        where(reverses, 0.0 - steel.heading, steel.heading),
        where(reverses, steel.last_strain, steel.origin_strain),
        where(reverses, steel.last_stress, steel.origin_stress),
    )


@formula
def _bend(corners: Lanes, sharpness: Lanes) -> tuple[Lanes, Lanes]:
    """The secant of x/(1 + x^R)^(1/R), and its slope over that. Beyond 1 it uses 1/x, whose power cannot overflow."""
    log_corners = log2(corners)
    rounding = exp2(0.0 - sharpness * absolute(log_corners))
    log_secant = 0.0 - maximum(log_corners, 0.0) - log2(1.0 + rounding) / sharpness
    return exp2(log_secant), where(log_corners > 0.0, rounding, 1.0) / (1.0 + rounding)


@kernel
def respond(steel: Record) -> None:
    """The stress and the tangent at the trial strain.

    A branch bends from the elastic line through its origin to the line of hardening. The farther the steel has
    yielded before, the rounder is that bend.
    """
    heading, origin_strain, origin_stress = _branch(steel)
    travel = steel.strain - origin_strain
    to_corner = 1.0 - heading * (origin_stress - STEEL_HARDENING * origin_strain) / (1 - STEEL_HARDENING)
    to_corner = maximum(to_corner, 1e-12)
    farthest = where(heading > 0.0, steel.most_strain, steel.least_strain)
    excursion = single(absolute(farthest - origin_strain - heading * to_corner))
    sharpness = _R0 - _R0 * _CR1 * excursion / (_CR2 + excursion)

    secant, slope_over_secant = _bend(absolute(single(travel)) / single(to_corner), sharpness)
    put(steel.stress, origin_stress + travel * (STEEL_HARDENING + (1 - STEEL_HARDENING) * double(secant)))
    put(steel.tangent, STEEL_HARDENING + (1 - STEEL_HARDENING) * double(secant * slope_over_secant))


@kernel
def remember(steel: Record) -> None:
    """Make the trial state the one that the next step starts from."""
    heading, origin_strain, origin_stress = _branch(steel)
    put(steel.heading, heading)
    put(steel.origin_strain, origin_strain)
    put(steel.origin_stress, origin_stress)
    put(steel.least_strain, minimum(steel.least_strain, origin_strain))
    put(steel.most_strain, maximum(steel.most_strain, origin_strain))
    put(steel.last_strain, steel.strain)
    put(steel.last_stress, steel.stress)
