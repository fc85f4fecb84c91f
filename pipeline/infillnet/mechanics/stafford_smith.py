"""The strut of Stafford Smith and Carter (1969), with the curve fits that Nica (2023, chapter 5) uses.

Angles and diagonals here run from joint to joint. The fits take the aspect q of the clear panel, or r of the bay.
"""

import numpy as np

from infillnet.mechanics.panel import Panel
from infillnet.support.arrays import Real


def relative_stiffness(panel: Panel, column_ei: Real) -> Real:
    """Infill-to-frame stiffness lambda*H (Nica 2023, eq. 5-1)."""
    sin_2theta = 2 * panel.bay * panel.storey / panel.joint_diagonal**2
    lambda_4 = panel.modulus * panel.thickness * sin_2theta / (4 * column_ei * panel.height)
    return panel.storey * np.sqrt(np.sqrt(lambda_4))


def initial_area(panel: Panel, lam_h: Real) -> Real:
    """Strut area A0 in mm2 before damage (Govindan 1986)."""
    q = panel.length / panel.height
    return panel.thickness * panel.joint_diagonal * 0.58 * q**-0.445 * lam_h ** (-0.335 * q**0.064)


def crushing_area(panel: Panel, lam_h: Real) -> Real:
    """Strut area A1 in mm2 when the corners crush."""
    q = panel.length / panel.height
    return panel.thickness * panel.joint_diagonal * 0.286 * q**-0.18 * lam_h ** (-0.202 * q**0.41)


def crushing_force(panel: Panel, lam_h: Real, fk: Real) -> Real:
    """Strut force Rc in N that crushes the corners."""
    cos_theta = panel.bay / panel.joint_diagonal
    return fk * panel.storey * panel.thickness * np.pi / (2 * lam_h * cos_theta)


def sliding_force(panel: Panel, lam_h: Real, fvk: Real) -> Real:
    """Strut force Rs in N that makes the bed joints slide."""
    r = panel.bay / panel.storey
    return fvk * panel.storey * panel.thickness * 1.65 * r**0.60 * lam_h ** (-0.05 * np.sqrt(r))


def diagonal_cracking_force(panel: Panel, lam_h: Real, ftk: Real) -> Real:
    """Strut force Rt in N that cracks the panel along its diagonal."""
    r = panel.bay / panel.storey
    return ftk * panel.storey * panel.thickness * 3.10 * r**0.96 * lam_h ** (-0.10 * r**0.47)


def added_flexibility(panel: Panel, area_0: Real, area_1: Real) -> Real:
    """How much more a strut shortens, in mm/N, once it has narrowed from A0 to A1."""
    return panel.joint_diagonal / panel.modulus * (area_0 - area_1) / (area_0 * area_1)
