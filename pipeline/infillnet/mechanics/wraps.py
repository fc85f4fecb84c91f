"""What a wrap of fibres gives a rectangular column (EN 1998-3:2005, A.4.4). N, mm and MPa."""

from typing import NamedTuple

import numpy as np

from infillnet.mechanics.sections import Section
from infillnet.support.arrays import Real

_MOST_USEFUL_RATIO = 1 / 1.4  # of fu*rho_f/fc. Beyond it the formula turns down, and more fibre would give less


class Wrap(NamedTuple):
    """With arrays as its fields, it stands for many. A column without a wrap has a thickness of 0."""

    thickness: Real = 0.0
    """Of all layers together."""
    modulus: Real = 0.0
    strength: Real = 0.0
    corner_radius: Real = 0.0


def wrap_confinement(section: Section, wrap: Wrap) -> Real:
    """What the wrap adds to the exponent of 25 in eq. A.1: alpha_f*rho_f*ffe/fc."""
    unconfined = (section.width - 2 * wrap.corner_radius) ** 2 + (section.depth - 2 * wrap.corner_radius) ** 2
    confined_share = np.maximum(1 - unconfined / (3 * section.area), 0)
    fibre_ratio = 2 * wrap.thickness / section.width
    mechanical_ratio = np.minimum(wrap.strength * fibre_ratio / section.fc, _MOST_USEFUL_RATIO)
    return confined_share * mechanical_ratio * (1 - 0.7 * mechanical_ratio)


def wrap_ties(wrap: Wrap) -> Real:
    """The force in N that both sides carry for each mm of height, at a strain of 0.4 % or half their strength."""
    return 2 * wrap.thickness * np.minimum(0.004 * wrap.modulus, 0.5 * wrap.strength)


def wrapped_perimeter(section: Section, wrap: Wrap) -> Real:
    """The length of one layer in mm, around the rounded corners and without an overlap."""
    return 2 * (section.depth + section.width) - (8 - 2 * np.pi) * wrap.corner_radius
