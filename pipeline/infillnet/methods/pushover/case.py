"""All that the solver needs for one push."""

from dataclasses import dataclass

import numpy as np

from infillnet.mechanics.backbones import Backbone
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.struts import backbone_of
from infillnet.methods.pushover.versions import Assumptions
from infillnet.structure.storeys import has_walls
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Values


@dataclass(frozen=True)
class PushoverCase:
    """A structure with its struts, its load pattern and the assumptions of one version."""

    structure: Structure
    struts: tuple[tuple[Backbone | None, ...], ...]
    """Indexed [storey][bay]; None where a panel carries nothing."""
    floor_forces: Array
    """The lateral load pattern; it sums to 1."""
    assumptions: Assumptions

    @classmethod
    def of(cls, frame: Values, settings: Settings, assumptions: Assumptions) -> "PushoverCase":
        """One frame under a triangular load."""

        def strut(storey: int) -> Backbone | None:
            if not has_walls(frame, storey):
                return None
            backbone = backbone_of(frame, storey, settings)
            return backbone if backbone.peak_force > 0 else None  # a large opening may leave nothing

        structure = Structure.of(frame)
        struts = tuple((strut(storey),) * structure.bays for storey in range(structure.storeys))
        levels = structure.floor_levels_mm
        return cls(structure, struts, levels / levels.sum(), assumptions)

    @property
    def has_strut(self) -> Array:
        """Indexed [storey, bay]."""
        return np.array([[strut is not None for strut in storey] for storey in self.struts])

    @property
    def wall_strengths_kn(self) -> Array:
        """The peak forces of each storey's struts, added up."""
        return np.array([sum(strut.peak_force for strut in storey if strut) for storey in self.struts]) / 1000
