"""One plane frame, storey by storey and bay by bay. Analyses, assessments and drawings all start from it."""

import math
from dataclasses import dataclass

import numpy as np

from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.mechanics.sections import Section
from infillnet.structure.loads import floor_weight, wall_weight
from infillnet.structure.members import beam_of, column_of
from infillnet.structure.storeys import has_walls, storey_heights_mm
from infillnet.support.arrays import Array, Values


@dataclass(frozen=True)
class Structure:
    """A frame's geometry, members, walls and weights. Storeys count from the ground, bays and lines from the left."""

    bay_lengths_mm: Array
    storey_heights_mm: Array
    columns: Section
    """Indexed [storey, column line], like the stirrups."""
    stirrups_mm2_per_m: Array
    beams: Section
    """Indexed [storey, bay], like the walls and their openings. A storey's beams lie on top of it."""
    wall_thicknesses_mm: Array
    """0 where a panel has no wall."""
    opening_ratios: Array
    joint_weights_n: Array
    """On top of each column, indexed [storey, column line]."""

    @classmethod
    def of(cls, frame: Values) -> "Structure":
        """The structure of a frame that holds one number for each column."""
        heights = storey_heights_mm(frame)
        storeys, bays = len(heights), int(frame["bays"])
        panels, lines = (storeys, bays), (storeys, bays + 1)
        bay_lengths = np.full(bays, frame["bay_length_mm"])
        is_infilled = has_walls(frame, np.arange(storeys)[:, None])
        return cls(
            bay_lengths_mm=bay_lengths,
            storey_heights_mm=heights,
            columns=column_of(frame).repeated(lines),
            stirrups_mm2_per_m=np.full(lines, frame["stirrups_mm2_per_m"]),
            beams=beam_of(frame).repeated(panels),
            wall_thicknesses_mm=np.full(panels, frame["infill_thickness_mm"]) * is_infilled,
            opening_ratios=np.full(panels, frame["opening_ratio"]),
            joint_weights_n=_joint_weights_n(frame, bay_lengths, heights),
        )

    @property
    def bays(self) -> int:
        return len(self.bay_lengths_mm)

    @property
    def storeys(self) -> int:
        return len(self.storey_heights_mm)

    @property
    def line_positions_mm(self) -> Array:
        """The distance of each column line from the left one. `fsum` keeps equal bays on exact multiples."""
        return np.array([math.fsum(self.bay_lengths_mm[:line]) for line in range(self.bays + 1)])

    @property
    def floor_levels_mm(self) -> Array:
        """The height of each floor above the base, which is not itself among them."""
        return np.cumsum(self.storey_heights_mm)

    @property
    def joint_depths_mm(self) -> Array:
        """The depth of the deeper beam on top of each column."""
        depths = np.pad(self.beams.depth, ((0, 0), (1, 1)))
        return np.maximum(depths[:, :-1], depths[:, 1:])

    @property
    def floor_masses_t(self) -> Array:
        return self.joint_weights_n.sum(axis=1) / (1000 * GRAVITY_M_PER_S2)


def _joint_weights_n(frame: Values, bay_lengths: Array, heights: Array) -> Array:
    """A joint carries the column below it, and half of each adjoining beam with the wall that stands on it."""
    spans = (np.append(0.0, bay_lengths) + np.append(bay_lengths, 0.0)) / 2
    weights = floor_weight(frame, spans, heights[:, None])
    weights[:-1] += wall_weight(frame, spans) * (1 - frame["opening_ratio"])
    weights[-1] += 1000 * frame["column_load_kn"]
    return weights
