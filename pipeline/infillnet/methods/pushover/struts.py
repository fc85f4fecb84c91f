"""The strut of each panel. Arrays are indexed [storey, bay], like those of the structure."""

import numpy as np

from infillnet.mechanics import backbones, sway
from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.sections import plastic_moment
from infillnet.mechanics.widths import WIDTHS
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.structure import Structure, mean_of_sides
from infillnet.support.arrays import Array


def column_moments(structure: Structure) -> Array:
    """The mean plastic moment under gravity of the two columns that hold each wall."""
    return mean_of_sides(plastic_moment(structure.columns, structure.column_loads_n))


def confinement_of(structure: Structure) -> Array:
    """How strong the frame is beside each wall."""
    panel = structure.panels.panel
    of_frame = sway.portal_shear(column_moments(structure), structure.beam_moments_nmm, panel.height)
    return sway.confinement(of_frame, sway.wall_shear(panel, structure.walls.fk))


def backbones_of(structure: Structure, settings: Settings) -> Backbone:
    """Each strut's horizontal force against its storey's displacement. A panel without a wall has no valid one."""
    walls = structure.walls
    with np.errstate(all="ignore"):
        if settings.strengths == "fitted":
            tau = settings.tau_factor * np.sqrt(walls.fk) * confinement_of(structure) ** settings.confinement_exponent
            strengths = (walls.fk, tau, tau)
        else:
            strengths = (walls.fk, walls.fvk, walls.ftk)
        width = WIDTHS[settings.width](structure.panels)
        solid = backbones.backbone_named(settings.backbone, structure.panels, width, strengths, settings.peak_factor)
    return solid.reduced(OPENINGS[settings.opening](walls.opening_ratio))
