"""One infill panel and the bay around it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.support.arrays import Real


@dataclass(frozen=True)
class Panel:
    """A wall's clear size, thickness and modulus, with the size of its bay."""

    bay: Real
    """Between the centre lines of the columns."""
    storey: Real
    """Between the centre lines of the beams."""
    length: Real
    height: Real
    thickness: Real
    modulus: Real

    @cached_property
    def angle(self) -> Real:
        """The angle of the clear panel's diagonal."""
        return np.arctan(self.height / self.length)

    @cached_property
    def diagonal(self) -> Real:
        """The length of the clear panel's diagonal."""
        return np.sqrt(self.length**2 + self.height**2)

    @cached_property
    def joint_angle(self) -> Real:
        """The angle of the line from joint to joint."""
        return np.arctan(self.storey / self.bay)

    @cached_property
    def joint_diagonal(self) -> Real:
        """The length from joint to joint, where a strut lies in a centre-line model."""
        return np.sqrt(self.bay**2 + self.storey**2)
