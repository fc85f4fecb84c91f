"""Rectangular reinforced concrete members: stiffness and resistances."""

import math
from dataclasses import dataclass, replace

import numpy as np

from infillnet.support.arrays import Array, Real

STEEL_MODULUS_MPA = 210_000.0
CRACKED_STIFFNESS_SHARE = 0.5  # of the gross bending stiffness (EN 1998-1, 4.3.1)
SHEAR_CRACK_ANGLE_RAD = math.radians(31)  # inferred from the printed resistance
_GAMMA_STEEL = 1.15
_CRUSHING_STRAIN = 0.0035
_BAR_STRESS_AT_CRUSHING_MPA = _CRUSHING_STRAIN * STEEL_MODULUS_MPA  # of a bar at the compressed face, were it elastic
_BLOCK_SHARE = 0.8  # the stress block's depth over the compressed depth
_DEEPEST_NEUTRAL_AXIS = 5  # times the section's depth


@dataclass(frozen=True)
class Section:
    """A member's cross-section and materials. With arrays as its fields, it stands for many members."""

    depth: Real
    width: Real
    steel_area: Real
    face_share: Real
    """The share of the steel on the two outer faces; the rest lies at mid-depth."""
    cover: Real
    fc: Real
    fct: Real
    modulus: Real
    fy: Real

    @property
    def area(self) -> Real:
        return self.depth * self.width

    @property
    def effective_depth(self) -> Real:
        """From the compressed face to the bars of the other, d."""
        return self.depth - self.cover

    @property
    def core_depth(self) -> Real:
        """Between the outer bars, z."""
        return self.depth - 2 * self.cover

    @property
    def gross_inertia(self) -> Real:
        """Second moment of area of the concrete alone, in mm4."""
        return self.area * self.depth**2 / 12

    @property
    def modular_ratio(self) -> Real:
        """The steel's modulus over the concrete's."""
        return STEEL_MODULUS_MPA / self.modulus

    def weakened(self, concrete_factor: Real, steel_factor: Real) -> "Section":
        """The section with its strengths divided by these factors."""
        return replace(self, fc=self.fc / concrete_factor, fy=self.fy / steel_factor)

    def repeated(self, shape: tuple[int, ...]) -> "Section":
        """The section of each member of a grid of this shape. A field with one value holds for all of them."""
        return Section(**{name: np.broadcast_to(value, shape) for name, value in vars(self).items()})

    def at(self, *position: int) -> "Section":
        """The section of one member of a grid."""
        return Section(**{name: float(values[position]) for name, values in vars(self).items()})


def transformed_inertia(section: Section) -> Real:
    """Second moment of area in mm4, with the bars of the outer faces (inferred from Nica 2023, worked example)."""
    lever = section.depth / 2 - section.cover
    return section.gross_inertia + section.modular_ratio * section.face_share * section.steel_area * lever**2


def cracked_inertia(section: Section) -> Real:
    """Second moment of area in mm4 in pure bending, without the concrete in tension, for equal bars on two faces."""
    bars = section.modular_ratio * section.steel_area / 2  # of one face, as concrete
    near = section.cover
    far = section.depth - section.cover
    neutral = 2 * bars / section.width * (np.sqrt(1 + section.width * section.depth / (2 * bars)) - 1)
    return section.width * neutral**3 / 3 + bars * ((far - neutral) ** 2 + (neutral - near) ** 2)


def cracking_resistance(section: Section) -> Real:
    """Tension in N at which the concrete cracks (Nica 2023, chapter 5)."""
    return section.fct * (section.area + (section.modular_ratio - 1) * section.steel_area)


def yield_resistance(section: Section) -> Real:
    """Tension in N at which the bars yield (Nica 2023, chapter 5)."""
    return section.steel_area * section.fy


def bond_resistance(section: Section) -> Real:
    """Tension in N at which the bars slip (inferred from Nica 2023, worked example)."""
    return 0.75 * section.steel_area * section.fy / _GAMMA_STEEL


def crushing_resistance(section: Section) -> Real:
    """Compression in N at which the section crushes (Nica 2023, chapter 5)."""
    concrete_stress = 2 / 3 * section.fc
    return concrete_stress * section.area + section.steel_area * (section.fy - concrete_stress)


def stirrup_resistance(section: Section, stirrups_mm2_per_m: Real) -> Real:
    """Shear in N that the stirrups alone carry, by the truss model of EN 1992-1-1 (Nica 2023, chapter 5)."""
    lever = 0.9 * section.effective_depth
    return stirrups_mm2_per_m / 1000 * section.fy * lever / math.tan(SHEAR_CRACK_ANGLE_RAD)


class _CrushingSection:
    """A section whose compressed face crushes. Its three layers of bars are the first axis of `levels` and `areas`."""

    def __init__(self, section: Section) -> None:
        """All fields of the section must have one shape."""
        face = section.face_share * section.steel_area / 2
        self.depth = section.depth
        self.fy = section.fy
        self.force_per_mm = section.fc * section.width  # of the block's depth
        self.levels = np.array([section.cover, section.depth / 2, section.depth - section.cover])
        self.areas = np.array([face, section.steel_area - 2 * face, face])

    def block_depth(self, neutral_depth: Real) -> Real:
        return np.minimum(_BLOCK_SHARE * neutral_depth, self.depth)

    def bar_stresses(self, neutral_depth: Real) -> Array:
        return np.clip(_BAR_STRESS_AT_CRUSHING_MPA * (1 - self.levels / neutral_depth), -self.fy, self.fy)

    def _bends_around(self, compression: Real) -> tuple[Array, Array]:
        """The two neutral depths around this load at which a layer yields or the block fills the section."""
        yield_share = self.fy / _BAR_STRESS_AT_CRUSHING_MPA
        yields_in_tension = self.levels / (1 + yield_share)
        yields_in_compression = self.levels / np.maximum(1 - yield_share, 1e-3)  # the strongest bars never do
        bends = np.concatenate([yields_in_tension, yields_in_compression, [self.depth / _BLOCK_SHARE]])
        of_bars = (self.areas * self.bar_stresses(bends[:, None])).sum(axis=1)
        is_beyond = self.force_per_mm * self.block_depth(bends) + of_bars > compression
        deepest = _DEEPEST_NEUTRAL_AXIS * self.depth
        low = np.where(is_beyond | (bends >= deepest), 0, bends).max(axis=0)
        high = np.where(is_beyond, np.minimum(bends, deepest), deepest).min(axis=0)
        return low, high

    def neutral_depth(self, compression: Real) -> Real:
        """The depth x that carries this load. Between two bends, slope*x + constant - elastic_part/x = 0."""
        low, high = self._bends_around(compression)
        between = (low + high) / 2
        stresses = self.bar_stresses(between)
        is_elastic = abs(stresses) < self.fy
        is_filled = _BLOCK_SHARE * between >= self.depth
        slope = np.where(is_filled, 0, _BLOCK_SHARE * self.force_per_mm)
        of_bars = (self.areas * np.where(is_elastic, _BAR_STRESS_AT_CRUSHING_MPA, stresses)).sum(axis=0)
        constant = of_bars - compression + np.where(is_filled, self.force_per_mm * self.depth, 0)
        elastic_part = _BAR_STRESS_AT_CRUSHING_MPA * np.where(is_elastic, self.areas * self.levels, 0).sum(axis=0)
        root = np.sqrt(constant**2 + 4 * slope * elastic_part)
        with np.errstate(divide="ignore", invalid="ignore"):  # each form of the solution is used where it is exact
            solution = np.where(constant > 0, 2 * elastic_part / (root + constant), (root - constant) / (2 * slope))
        return np.fmin(solution, high)


def plastic_moment(section: Section, compression: Real = 0.0) -> Real:
    """Bending resistance in N*mm, of a rectangular stress block of fc and elastic-plastic bars."""
    compression, *fields = np.broadcast_arrays(compression, *vars(section).values())
    crushing = _CrushingSection(Section(*fields))
    neutral_depth = crushing.neutral_depth(compression)
    block = crushing.block_depth(neutral_depth)
    of_concrete = crushing.force_per_mm * block * (crushing.depth - block) / 2
    levers = crushing.depth / 2 - crushing.levels
    of_bars = (crushing.areas * crushing.bar_stresses(neutral_depth) * levers).sum(axis=0)
    return of_concrete + of_bars
