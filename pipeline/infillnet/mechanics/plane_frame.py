"""A linear plane frame with rigid joints, fixed bases, pinned struts, and floors that are rigid in their plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from infillnet.mechanics.sections import CRACKED_STIFFNESS_SHARE, Section
from infillnet.support.arrays import Array


class _Joint(NamedTuple):
    """The positions of a joint's unknowns. All sways come first."""

    sway: int
    lift: int
    rotation: int


_BASE = _Joint(-1, -1, -1)  # a last, spare position


def _bending(rigidity: float, length: float) -> Array:
    """A member's stiffness matrix for the transverse displacement and the rotation of each end."""
    matrix = [
        [12, 6 * length, -12, 6 * length],
        [6 * length, 4 * length**2, -6 * length, 2 * length**2],
        [-12, -6 * length, 12, -6 * length],
        [6 * length, 2 * length**2, -6 * length, 4 * length**2],
    ]
    return rigidity / length**3 * np.array(matrix)


@dataclass(frozen=True)
class PlaneFrame:
    """A linear model of one frame. Storeys count from the ground, bays and column lines from the left."""

    bay_lengths: Array
    heights: Array
    columns: Section
    """Indexed [storey, column line]."""
    beams: Section
    """Indexed [storey, bay]."""
    strut_stiffnesses: Array
    """Along each strut, indexed [storey, bay]; 0 where there is no infill."""

    @property
    def bays(self) -> int:
        return len(self.bay_lengths)

    def _joint(self, floor: int, line: int) -> _Joint:
        if floor == 0:
            return _BASE
        lift = len(self.heights) + 2 * ((floor - 1) * (self.bays + 1) + line)
        return _Joint(floor - 1, lift, lift + 1)

    def _strut(self, storey: int, bay: int) -> tuple[list[int], Array]:
        """A strut's unknowns, and its shortening for a unit of each."""
        head = self._joint(storey + 1, bay)
        foot = self._joint(storey, bay + 1)
        along = np.array([self.bay_lengths[bay], -self.heights[storey]])
        along = along / np.hypot(*along)
        return [head.sway, head.lift, foot.sway, foot.lift], np.append(along, -along)

    @cached_property
    def _stiffness(self) -> Array:
        size = len(self.heights) * (2 * self.bays + 3)
        matrix = np.zeros((size + 1, size + 1))

        def add(unknowns: list[int], block: Array) -> None:
            np.add.at(matrix, np.ix_(unknowns, unknowns), block)

        column_ei = CRACKED_STIFFNESS_SHARE * self.columns.modulus * self.columns.gross_inertia
        beam_ei = CRACKED_STIFFNESS_SHARE * self.beams.modulus * self.beams.gross_inertia
        column_ea = self.columns.modulus * self.columns.area
        for storey, height in enumerate(self.heights.tolist()):
            for line in range(self.bays + 1):
                foot = self._joint(storey, line)
                head = self._joint(storey + 1, line)
                # Seen along a column, a sway to the right is a negative transverse displacement.
                add([head.sway, head.rotation, foot.sway, foot.rotation], _bending(column_ei[storey, line], height))
                add([foot.lift, head.lift], column_ea[storey, line] / height * np.array([[1, -1], [-1, 1]]))
            for bay in range(self.bays):
                left = self._joint(storey + 1, bay)
                right = self._joint(storey + 1, bay + 1)
                beam = _bending(beam_ei[storey, bay], self.bay_lengths[bay])
                add([left.lift, left.rotation, right.lift, right.rotation], beam)
                unknowns, shortening = self._strut(storey, bay)
                add(unknowns, self.strut_stiffnesses[storey, bay] * np.outer(shortening, shortening))
        return matrix[:-1, :-1]

    @cached_property
    def _under_unit_forces(self) -> Array:
        """The displacements, indexed [unknown, loaded floor]."""
        return np.linalg.solve(self._stiffness, np.eye(len(self._stiffness), len(self.heights)))

    @property
    def lateral_stiffness(self) -> Array:
        """The stiffness matrix for the floors' sways alone, in N/mm."""
        return np.linalg.inv(self._under_unit_forces[: len(self.heights)])

    def drifts(self, forces: Array) -> Array:
        """How far each storey sways against the one below under these floor forces, in mm."""
        return np.diff(self._under_unit_forces[: len(self.heights)] @ forces, prepend=0.0)

    def largest_strut_forces(self, forces: Array) -> Array:
        """The largest compression in each storey, in N."""
        displacements = np.append(self._under_unit_forces @ forces, 0.0)
        forces_in_struts = np.empty(self.strut_stiffnesses.shape)
        for (storey, bay), stiffness in np.ndenumerate(self.strut_stiffnesses):
            unknowns, shortening = self._strut(storey, bay)
            forces_in_struts[storey, bay] = stiffness * (displacements[unknowns] @ shortening)
        return forces_in_struts.max(axis=1)
