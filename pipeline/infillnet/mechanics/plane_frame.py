"""A linear plane frame with rigid joints, fixed bases, pinned struts, and floors that are rigid in their plane."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.sections import CRACKED_STIFFNESS_SHARE, Section
from infillnet.support.arrays import Array


def _bending(rigidity: float, length: float) -> Array:
    """A member's stiffness matrix for the transverse displacement and the rotation of each end."""
    a, b = 6 * length, length**2
    matrix = [[12, a, -12, a], [a, 4 * b, -a, 2 * b], [-12, -a, 12, -a], [a, 2 * b, -a, 4 * b]]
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

    def _unknowns(self, floor: int, line: int) -> tuple[int, int, int]:
        """The positions of a joint's sway, lift and rotation. Sways come first; the base is a last, spare entry."""
        if floor == 0:
            return -1, -1, -1
        lift = len(self.heights) + 2 * ((floor - 1) * (self.bays + 1) + line)
        return floor - 1, lift, lift + 1

    def _strut(self, storey: int, bay: int) -> tuple[list[int], Array]:
        """A strut's unknowns, and its shortening for a unit of each."""
        head, foot = self._unknowns(storey + 1, bay), self._unknowns(storey, bay + 1)
        length, height = self.bay_lengths[bay], self.heights[storey]
        along = np.array([length, -height]) / np.hypot(length, height)
        return [*head[:2], *foot[:2]], np.append(along, -along)

    @cached_property
    def _stiffness(self) -> Array:
        size = len(self.heights) * (2 * self.bays + 3)
        matrix = np.zeros((size + 1, size + 1))

        def add(unknowns: list[int], block: Array) -> None:
            np.add.at(matrix, np.ix_(unknowns, unknowns), block)

        column_ei, beam_ei = (CRACKED_STIFFNESS_SHARE * s.modulus * s.gross_inertia for s in (self.columns, self.beams))
        column_ea = self.columns.modulus * self.columns.area
        for storey, height in enumerate(self.heights.tolist()):
            for line in range(self.bays + 1):
                foot, head = self._unknowns(storey, line), self._unknowns(storey + 1, line)
                # Seen along a column, a sway to the right is a negative transverse displacement.
                add([head[0], head[2], foot[0], foot[2]], _bending(column_ei[storey, line], height))
                add([foot[1], head[1]], column_ea[storey, line] / height * np.array([[1, -1], [-1, 1]]))
            for bay in range(self.bays):
                left, right = self._unknowns(storey + 1, bay), self._unknowns(storey + 1, bay + 1)
                add([*left[1:], *right[1:]], _bending(beam_ei[storey, bay], self.bay_lengths[bay]))
                unknowns, shortening = self._strut(storey, bay)
                add(unknowns, self.strut_stiffnesses[storey, bay] * np.outer(shortening, shortening))
        return matrix[:-1, :-1]

    @cached_property
    def _under_unit_forces(self) -> Array:
        return np.linalg.solve(self._stiffness, np.eye(len(self._stiffness), len(self.heights)))

    @property
    def lateral_stiffness(self) -> Array:
        """The stiffness matrix for the floors' sways alone."""
        return np.linalg.inv(self._under_unit_forces[: len(self.heights)])

    def drifts(self, forces: Array) -> Array:
        return np.diff(self._under_unit_forces[: len(self.heights)] @ forces, prepend=0.0)

    def largest_strut_forces(self, forces: Array) -> Array:
        """The largest compression in each storey."""
        displacements = np.append(self._under_unit_forces @ forces, 0.0)
        forces_in_struts = np.empty(self.strut_stiffnesses.shape)
        for (storey, bay), stiffness in np.ndenumerate(self.strut_stiffnesses):
            unknowns, shortening = self._strut(storey, bay)
            forces_in_struts[storey, bay] = stiffness * (displacements[unknowns] @ shortening)
        return forces_in_struts.max(axis=1)
