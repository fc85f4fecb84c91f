"""The geometry and the loads that `storeys/1` starts from, in N and mm.

This repeats a part of `Structure`, which may change while stored networks must not. Arrays are indexed
[storey, position, structure]. The frames of a building stand in a row, with a bay of length 0 between each two.
"""

import numpy as np

from infillnet.structure.group import FLOOR_FORCES, FrameGroup
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features.storeys_v1.neighbours import (
    downwards_sum,
    left_and_right,
    mean_of_sides,
    of_storey_above,
    of_storey_below,
)

_CONCRETE_WEIGHT_N_PER_MM3 = 25e-6
_MASONRY_WEIGHT_N_PER_MM3 = 12e-6
_GAP_MM = 5000.0  # in place of a gap's length of 0, so that everything stays finite


class Section:
    """The columns' or the beams' sections. An axis along which nothing differs may have the length 1."""

    def __init__(self, values: Values, member: str, positions: int) -> None:
        self.depth = values[f"{member}_depth_mm"]
        self.width = values[f"{member}_width_mm"]
        self.area = self.depth * self.width
        self.gross_inertia = self.area * self.depth**2 / 12
        self.steel_area = values[f"{member}_steel_mm2"]
        # A beam has the materials of the column on its left.
        self.cover = values["cover_mm"][:, :positions]
        self.fc = values["concrete_fck_mpa"][:, :positions]
        self.modulus = values["concrete_e_mpa"][:, :positions]
        self.fy = values["steel_fyk_mpa"][:, :positions]


class Layout:
    """A group of structures, pushed to the right."""

    def __init__(self, group: FrameGroup) -> None:
        self.inputs = group.values
        """As they were entered. Like the sections, these may have axes of length 1."""
        self.bays = group.bays
        self.storeys = group.storeys
        self.columns = Section(group.values, "column", group.bays + 1)
        self.beams = Section(group.values, "beam", group.bays)

        self.storey_heights = group["storey_height_mm"][:, 0].copy()
        """Indexed [storey, structure]."""
        self.storey_heights[0] = self.inputs["ground_storey_height_mm"][0, 0]
        lengths = group["bay_length_mm"][0]
        self.bay_lengths = np.where(lengths == 0, _GAP_MM, lengths)
        """Indexed [bay, structure]."""
        self.has_beam = (lengths != 0).astype(lengths.dtype)
        """1 for a bay and 0 for a gap."""
        self.wall_thickness = group["infill_thickness_mm"].copy()
        self.wall_thickness[0] = np.where(self.inputs["open_ground_storey"][0] == 0, self.wall_thickness[0], 0)

        joint_depths = np.maximum(*left_and_right(group["beam_depth_mm"] * self.has_beam))
        self.clear_heights = self.storey_heights[:, None] - (joint_depths + of_storey_below(joint_depths)) / 2
        self.clear_lengths = self.bay_lengths - mean_of_sides(group["column_depth_mm"])
        self.joint_weights = self._joint_weights(lengths)

        forces = downwards_sum(self.storey_heights)  # a triangle, unless they are given
        if FLOOR_FORCES in group:
            given = group[FLOOR_FORCES][:, 0]
            forces = np.where(np.isnan(given), forces, given)
        else:
            forces = forces.astype(float)  # and with it all that follows from the load, as stored models expect
        self.floor_forces = forces / forces.sum(axis=0)
        """As shares of the base shear, indexed [storey, structure]."""

    def _joint_weights(self, lengths: Array) -> Array:
        """A joint carries the column below it, and half of each adjoining beam with the wall that stands on it."""
        heights = self.storey_heights[:, None]
        walls_per_mm = _MASONRY_WEIGHT_N_PER_MM3 * self.wall_thickness * heights * (1 - self.inputs["opening_ratio"])
        floors_per_mm = _CONCRETE_WEIGHT_N_PER_MM3 * self.beams.area + self.inputs["floor_load_kn_per_m"]
        from_left, from_right = left_and_right((floors_per_mm + of_storey_above(walls_per_mm)) * lengths / 2)
        weights = _CONCRETE_WEIGHT_N_PER_MM3 * self.columns.area * heights + from_left + from_right
        weights[-1:] += 1000 * self.inputs["column_load_kn"]
        return weights
