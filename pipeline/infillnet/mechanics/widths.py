"""Published widths of the equivalent strut, in mm. Angles and diagonals are those of the clear panel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.panel import Panel
from infillnet.support.arrays import Real


@dataclass(frozen=True)
class Bay:
    """A panel with the members around it."""

    panel: Panel
    frame_modulus: Real
    column_inertia: Real
    beam_inertia: Real
    column_area: Real = np.nan
    beam_area: Real = np.nan
    poisson: Real = 0.2

    def _lam(self, inertia: Real) -> Real:
        panel = self.panel
        infill = panel.modulus * panel.thickness * np.sin(2 * panel.angle)
        return (infill / (4 * self.frame_modulus * inertia * panel.height)) ** 0.25

    @cached_property
    def lam(self) -> Real:
        """Stafford Smith's stiffness of the infill relative to the column, in 1/mm."""
        return self._lam(self.column_inertia)

    @property
    def lam_beam(self) -> Real:
        """The same relative to the beam."""
        return self._lam(self.beam_inertia)

    @property
    def lam_h(self) -> Real:
        """lambda*H, which has no unit."""
        return self.lam * self.panel.storey


def holmes(bay: Bay) -> Real:
    """Holmes (1961): steel frames, elastic, a high estimate."""
    return bay.panel.diagonal / 3


def paulay_priestley(bay: Bay) -> Real:
    """Paulay and Priestley (1992): stiff on purpose, for seismic forces. Wang (1993) gives the same for forces."""
    return bay.panel.diagonal / 4


def tenth_of_diagonal(bay: Bay) -> Real:
    """Stafford Smith's simple rule, and that of Wang (1993) for displacements."""
    return bay.panel.diagonal / 10


def stafford_smith_contact(bay: Bay) -> Real:
    """From Stafford Smith's contact lengths; wider than tests show."""
    return np.pi / (2 * bay.lam) * np.cos(bay.panel.angle) + bay.panel.bay / 2 * np.sin(bay.panel.angle)


def mainstone_1971(bay: Bay) -> Real:
    """Mainstone (1971): brick infill."""
    return 0.16 * bay.lam_h**-0.3 * bay.panel.diagonal


def mainstone_1974(bay: Bay) -> Real:
    """Mainstone (1974) and FEMA 356: a cracked panel."""
    return 0.175 * bay.lam_h**-0.4 * bay.panel.diagonal


def liauw_kwan(bay: Bay) -> Real:
    """Liauw and Kwan (1984)."""
    return 0.95 * np.sin(2 * bay.panel.angle) / (2 * np.sqrt(bay.lam_h)) * bay.panel.diagonal


def decanini_fantin_uncracked(bay: Bay) -> Real:
    """Decanini and Fantin, with lambda*H where Nica (2023) prints lambda, which has a unit."""
    lam_h = bay.lam_h
    return np.where(lam_h <= 7.85, 0.085 + 0.748 / lam_h, 0.130 + 0.393 / lam_h) * bay.panel.diagonal


def decanini_fantin_cracked(bay: Bay) -> Real:
    """Decanini and Fantin for a cracked panel, with lambda*H as for an uncracked one."""
    lam_h = bay.lam_h
    return np.where(lam_h <= 7.85, 0.010 + 0.707 / lam_h, 0.040 + 0.470 / lam_h) * bay.panel.diagonal


def bertoldi_constants(lam_h: Real) -> tuple[Real, Real]:
    """K1 and K2 of Bertoldi (1993)."""
    ranges = [lam_h <= 3.14, lam_h <= 7.85]
    return np.select(ranges, [1.3, 0.707], 0.47), np.select(ranges, [-0.178, 0.010], 0.04)


def bertoldi(bay: Bay) -> Real:
    """Bertoldi (1993): cracked hollow clay in concrete frames. NaN where it would exceed the diagonal."""
    k1, k2 = bertoldi_constants(bay.lam_h)
    share = k1 / bay.lam_h + k2
    return np.where(share <= 1, share * bay.panel.diagonal, np.nan)


def durrani_luo(bay: Bay) -> Real:
    """Durrani and Luo (1994), with +1.5 as the sine's exponent where Nica (2023) prints -1.5."""
    panel = bay.panel
    m = 6 * (1 + 6 / np.pi * np.arctan(bay.beam_inertia * panel.storey / (bay.column_inertia * panel.bay)))
    frame = m * bay.frame_modulus * bay.column_inertia * panel.height
    stiffness = panel.modulus * panel.thickness * panel.storey**4 / frame
    return 0.32 * np.sin(2 * panel.angle) ** 1.5 * stiffness**-0.1 * panel.diagonal


def papia(bay: Bay) -> Real:
    """Papia (2003), without vertical load, and with the masonry's modulus taken along the diagonal."""
    panel = bay.panel
    nu = bay.poisson
    shape = (panel.storey / panel.bay) ** 2 + bay.column_area * panel.bay / (4 * bay.beam_area * panel.storey)
    lam_star = panel.modulus / bay.frame_modulus * panel.thickness * panel.storey / bay.column_area * shape
    c = 0.249 - 0.0116 * nu + 0.567 * nu**2
    beta = 0.146 + 0.0073 * nu + 0.126 * nu**2
    z = 1 + 0.25 * (panel.length / panel.height - 1)
    return c / z * lam_star**-beta * panel.diagonal


def kadir(bay: Bay) -> Real:
    """Kadir (1974), with the root that Nica (2023) omits."""
    return np.pi / 2 * np.sqrt(1 / (4 * bay.lam**2) + 1 / bay.lam_beam**2)


def dawe_seah(bay: Bay) -> Real:
    """Dawe and Seah (1989): steel frames."""
    return 2 * np.pi / 3 * (np.cos(bay.panel.angle) / bay.lam + np.sin(bay.panel.angle) / bay.lam_beam)


def pubal_lengths(bay: Bay) -> tuple[Real, Real, Real, Real]:
    """Pubal's contact lengths on column and beam, and the widths at the corner and the centre."""
    panel = bay.panel
    infill = panel.modulus * panel.thickness
    column = 2.29 * np.cbrt(bay.frame_modulus * bay.column_inertia / infill)
    beam = 2.29 * np.cbrt(bay.frame_modulus * bay.beam_inertia / infill)
    corner = np.pi / 2 * (column * np.cos(panel.angle) + beam * np.sin(panel.angle))
    centre = np.minimum(panel.bay, panel.storey) / np.sqrt(2)
    return column, beam, corner, centre


def pubal(bay: Bay) -> Real:
    """Pubal (1988); Haupt (2010) finds it too wide."""
    _, _, corner, centre = pubal_lengths(bay)
    return 2 * corner * centre / (corner + centre)


@dataclass(frozen=True)
class HauptStrut:
    """A strut that spreads from its corner zones to the panel's centre. All lengths are in mm."""

    column_contact: Real
    beam_contact: Real
    corner_length: Real
    corner_width: Real
    centre_width: Real


def haupt_strut(bay: Bay, spread_rad: Real = 0.18) -> HauptStrut:
    """Haupt's (2010) variant of Dawe and Seah, on centre lines. Thickness and length are swapped as he has them."""
    panel = bay.panel
    cos = panel.bay / panel.joint_diagonal
    sin = panel.storey / panel.joint_diagonal
    sin_2theta = 2 * sin * cos

    def contact(side: Real, inertia: Real) -> Real:
        lam = (panel.modulus * side * sin_2theta / (4 * bay.frame_modulus * inertia * panel.thickness)) ** 0.25
        return np.pi / (1.5 * lam)

    column = contact(panel.storey, bay.column_inertia)
    beam = contact(panel.bay, bay.beam_inertia)
    corner_width = column * cos + beam * sin
    corner_length = (beam * cos + column * sin) / 2
    centre_width = corner_width + 2 * (panel.joint_diagonal / 2 - corner_length) * np.sin(spread_rad)
    return HauptStrut(column, beam, corner_length, corner_width, centre_width)


WIDTHS: dict[str, Callable[[Bay], Real]] = {
    "holmes": holmes,
    "paulay_priestley": paulay_priestley,
    "wang_force": paulay_priestley,
    "wang_displacement": tenth_of_diagonal,
    "stafford_smith_simple": tenth_of_diagonal,
    "stafford_smith_contact": stafford_smith_contact,
    "mainstone_1971": mainstone_1971,
    "mainstone_1974": mainstone_1974,
    "liauw_kwan": liauw_kwan,
    "decanini_fantin_uncracked": decanini_fantin_uncracked,
    "decanini_fantin_cracked": decanini_fantin_cracked,
    "bertoldi": bertoldi,
    "durrani_luo": durrani_luo,
    "papia": papia,
    "kadir": kadir,
    "dawe_seah": dawe_seah,
    "haupt": lambda bay: haupt_strut(bay).corner_width,
    "pubal": pubal,
}
