"""The strut of each panel. Arrays are indexed [storey, bay], like those of the structure."""

import numpy as np

from infillnet.mechanics import backbones, sway
from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.sections import plastic_moment
from infillnet.mechanics.widths import WIDTHS
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.versions import Assumptions
from infillnet.structure.loads import dead_load
from infillnet.structure.structure import Structure, mean_of_sides
from infillnet.support.arrays import Array, Values


def column_moments(frame: Values, structure: Structure, assumptions: Assumptions) -> Array:
    """The plastic moment under gravity of the columns that hold each wall."""
    if assumptions.is_member_by_member:
        return mean_of_sides(plastic_moment(structure.columns, structure.column_loads_n))
    storeys_above = np.cumsum(np.ones_like(structure.columns.depth)[::-1], axis=0)[::-1] - 1
    outer_loads = dead_load(frame, frame["bay_length_mm"] / 2, storeys_above)
    return plastic_moment(structure.columns, outer_loads)[:, :-1]


def confinement_of(frame: Values, structure: Structure, assumptions: Assumptions) -> Array:
    """How strong the frame is beside each wall. `structure` is that of `frame`: one row, or a group."""
    panel = structure.panels.panel
    columns, beams = column_moments(frame, structure, assumptions), plastic_moment(structure.beams)
    return sway.confinement(sway.portal_shear(columns, beams, panel.height), sway.wall_shear(panel, structure.walls.fk))


def backbones_of(frame: Values, structure: Structure, settings: Settings, assumptions: Assumptions) -> Backbone:
    """Each strut's horizontal force against its storey's displacement. A panel without a wall has no valid one."""
    panels, walls = structure.panels, structure.walls
    fvk, ftk = walls.fvk, walls.ftk
    with np.errstate(all="ignore"):
        if settings.strengths == "fitted":
            confinement = confinement_of(frame, structure, assumptions) ** settings.confinement_exponent
            fvk = ftk = settings.tau_factor * np.sqrt(walls.fk) * confinement
        width = WIDTHS[settings.width](panels)
        solid = backbones.backbone_named(settings.backbone, panels, width, (walls.fk, fvk, ftk), settings.peak_factor)
    return solid.reduced(OPENINGS[settings.opening](walls.opening_ratio))
