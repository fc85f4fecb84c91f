"""All that the solver needs for one push."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.sections import plastic_moment
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.struts import backbones_of
from infillnet.methods.pushover.versions import Assumptions
from infillnet.structure.limit_states import limit_drifts
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Values


@dataclass(frozen=True)
class PushoverCase:
    """A structure with its struts and the assumptions of one version."""

    structure: Structure
    struts: tuple[tuple[Backbone | None, ...], ...]
    """Indexed [storey][bay]; None where a panel carries nothing."""
    assumptions: Assumptions

    @classmethod
    def of(cls, frame: Values, settings: Settings, assumptions: Assumptions) -> "PushoverCase":
        """The push to the right of one row: a frame, or a building."""
        structure = Structure.of(frame)
        backbones, shape = backbones_of(frame, structure, settings, assumptions), structure.walls.thickness.shape
        carries = (structure.walls.thickness > 0) & (backbones.peak_force > 0)  # a large opening may leave nothing
        struts = tuple(
            tuple(backbones.at(shape, storey, bay) if carries[storey, bay] else None for bay in range(structure.bays))
            for storey in range(structure.storeys)
        )
        return cls(structure, struts, assumptions)

    @cached_property
    def has_strut(self) -> Array:
        """Indexed [storey, bay]."""
        return np.array([[strut is not None for strut in storey] for storey in self.struts])

    @property
    def wall_strengths_kn(self) -> Array:
        """The peak forces of each storey's struts, added up."""
        return np.array([sum(strut.peak_force for strut in storey if strut) for storey in self.struts]) / 1000

    @cached_property
    def beam_moments(self) -> Array:
        """The plastic moment of each beam, in Nmm."""
        return plastic_moment(self.structure.beams)

    @property
    def column_heights_mm(self) -> Array:
        """The height over which each column bends, for its shear resistance."""
        structure = self.structure
        if self.assumptions.has_rigid_joints:
            return structure.clear_heights_mm
        return structure.storey_heights_mm[:, None] - structure.joint_depths_mm

    @cached_property
    def limit_drifts(self) -> dict[str, Array]:
        """Each storey's drift ratio at each limit state."""
        return limit_drifts(self.structure, self.has_strut.any(axis=1), self.assumptions.drift_limit)
