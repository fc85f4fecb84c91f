"""The backbone of the strut in each storey of regular frames. Storeys count from 0."""

import numpy as np

from infillnet.mechanics import backbones, sway
from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.widths import WIDTHS
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.loads import dead_load
from infillnet.structure.members import bay_of, beam_of, column_of, panel_of
from infillnet.support.arrays import Real, Values


def confinement_of(frames: Values, storey: int) -> Real:
    """How strong the frame is beside its wall, with the dead load of an outer column."""
    panel = panel_of(frames, storey)
    load = dead_load(frames, panel.bay / 2, frames["storeys"] - 1 - storey)
    frame_shear = sway.portal_shear(column_of(frames), beam_of(frames), load, panel.height)
    return sway.confinement(frame_shear, sway.wall_shear(panel, frames["masonry_fk_mpa"]))


def backbone_of(frames: Values, storey: int, settings: Settings) -> Backbone:
    """The strut's horizontal force against the storey's displacement, reduced for an opening."""
    bay = bay_of(frames, storey)
    fk, fvk, ftk = (frames[f"masonry_{name}_mpa"] for name in ("fk", "fvk", "ftk"))
    if settings.strengths == "fitted":
        confinement = confinement_of(frames, storey) ** settings.confinement_exponent
        fvk = ftk = settings.tau_factor * np.sqrt(fk) * confinement
    width = WIDTHS[settings.width](bay)
    solid = backbones.backbone_named(settings.backbone, bay, width, (fk, fvk, ftk), settings.peak_factor)
    return solid.reduced(OPENINGS[settings.opening](frames["opening_ratio"]))
