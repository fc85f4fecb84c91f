"""The masses and the damping of a structure, as matrices in its storeys' sways."""

from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array


class Modes(NamedTuple):
    """The elastic modes, from the slowest."""

    mass: Array
    frequencies: Array
    """In radians per second."""
    shapes: Array
    """Indexed [storey, mode]. Each has a modal mass of 1."""

    @classmethod
    def of(cls, floor_masses_t: Array, stiffness: Array) -> "Modes":
        """A storey's sway moves all floors above it. A structure that P-delta pushes over has a frequency of NaN."""
        floors_moved = np.tri(len(floor_masses_t))
        root = np.sqrt(floor_masses_t)[:, None] * floors_moved
        from_root = np.linalg.inv(root)
        squares, shapes = np.linalg.eigh(from_root.T @ stiffness @ from_root)
        return cls(root.T @ root, np.sqrt(np.where(squares > 0, squares, np.nan)), from_root @ shapes)

    @property
    def first_period_s(self) -> float:
        return float(2 * np.pi / self.frequencies[0])

    def damping(self, ratio: float, first_period_s: float) -> Array:
        """The matrix that gives each mode this ratio, once all are slowed alike until the first has this period."""
        slowed = self.frequencies * self.first_period_s / first_period_s
        momenta = self.mass @ self.shapes
        return momenta * (2 * ratio * slowed) @ momenta.T
