"""The peak load of one bay by hand: the frame's plastic mechanism, the wall's shear, and their ratio."""

import numpy as np

from infillnet.mechanics.panel import Panel
from infillnet.support.arrays import Real

CONFINEMENT_RANGE = (0.25, 3.5)


def portal_shear(column_moment: Real, beam_moment: Real, height: Real) -> Real:
    """The load in N at which hinges form at both feet, and at the top in whichever member is weaker."""
    return 2 * (column_moment + np.minimum(column_moment, beam_moment)) / height


def wall_shear(panel: Panel, fk: Real) -> Real:
    """The force in N of a shear stress of 0.15*sqrt(fk) over the panel's horizontal section."""
    return 0.15 * np.sqrt(fk) * panel.thickness * panel.length


def confinement(frame_shear: Real, wall: Real) -> Real:
    """How strong the frame is beside its wall, held to the range that the laboratory tests cover."""
    return np.clip(frame_shear / wall, *CONFINEMENT_RANGE)
