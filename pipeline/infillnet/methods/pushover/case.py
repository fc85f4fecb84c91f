"""A structure with its struts: all that a push starts from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.backbones import Backbone
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.struts import backbones_of
from infillnet.structure.group import FrameGroup
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array


@dataclass(frozen=True)
class PushoverCase:
    """The push to the right of one structure, or of a group. Arrays are indexed like those of the structure."""

    structure: Structure
    backbones: Backbone
    thrust_share: float
    """Of a strut's horizontal force, which shears the end of a column."""

    @classmethod
    def of(cls, group: FrameGroup, settings: Settings) -> "PushoverCase":
        structure = Structure.of(group)
        return cls(structure, backbones_of(structure, settings), settings.thrust_share)

    @cached_property
    def has_strut(self) -> Array:
        """Which panels carry load. A large opening may leave nothing."""
        return (self.structure.walls.thickness > 0) & (self.backbones.peak_force > 0)

    def strut_at(self, storey: int, bay: int) -> Backbone | None:
        """One panel's backbone, in the case of one structure."""
        return self.backbones.at(self.has_strut.shape, storey, bay) if self.has_strut[storey, bay] else None

    @property
    def wall_strengths_kn(self) -> Array:
        """The peak forces of each storey's struts, added up."""
        return np.where(self.has_strut, self.backbones.peak_force, 0).sum(axis=1) / 1000
