"""Rectangular reinforced concrete members: stiffness and resistances."""

import math
from dataclasses import dataclass

import numpy as np

from infillnet.support.arrays import Real

STEEL_MODULUS_MPA = 210_000.0
CRACKED_STIFFNESS_SHARE = 0.5  # of the gross bending stiffness (EN 1998-1, 4.3.1)
SHEAR_CRACK_ANGLE_RAD = math.radians(31)  # inferred from the printed resistance
_BAR_STRESS_AT_CRUSHING_MPA = 0.0035 * STEEL_MODULUS_MPA  # of a bar at the compressed face, were it elastic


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
    def gross_inertia(self) -> Real:
        return self.area * self.depth**2 / 12

    @property
    def modular_ratio(self) -> Real:
        return STEEL_MODULUS_MPA / self.modulus

    def repeated(self, shape: tuple[int, ...]) -> "Section":
        """The section of each member of a grid of this shape. A field with one value holds for all of them."""
        return Section(**{name: np.broadcast_to(value, shape) for name, value in vars(self).items()})

    def at(self, *position: int) -> "Section":
        """The section of one member of a grid."""
        return Section(**{name: float(values[position]) for name, values in vars(self).items()})


def transformed_inertia(section: Section) -> Real:
    """Second moment of area with the bars of the outer faces (inferred from Nica 2023, worked example)."""
    lever = section.depth / 2 - section.cover
    return section.gross_inertia + section.modular_ratio * section.face_share * section.steel_area * lever**2


def cracked_inertia(section: Section) -> Real:
    """Second moment of area in pure bending, without the concrete in tension, for equal bars on two faces."""
    bars, far, near = section.modular_ratio * section.steel_area / 2, section.depth - section.cover, section.cover
    neutral = 2 * bars / section.width * (np.sqrt(1 + section.width * section.depth / (2 * bars)) - 1)
    return section.width * neutral**3 / 3 + bars * ((far - neutral) ** 2 + (neutral - near) ** 2)


def cracking_resistance(section: Section) -> Real:
    """Tension at which the concrete cracks (Nica 2023, chapter 5)."""
    return section.fct * (section.area + (section.modular_ratio - 1) * section.steel_area)


def yield_resistance(section: Section) -> Real:
    """Tension at which the bars yield (Nica 2023, chapter 5)."""
    return section.steel_area * section.fy


def bond_resistance(section: Section) -> Real:
    """Tension at which the bars slip (inferred from Nica 2023, worked example)."""
    return 0.75 * section.steel_area * section.fy / 1.15


def crushing_resistance(section: Section) -> Real:
    """Compression at which the section crushes (Nica 2023, chapter 5)."""
    return 2 / 3 * section.fc * section.area + section.steel_area * (section.fy - 2 / 3 * section.fc)


def stirrup_resistance(section: Section, stirrups_mm2_per_m: Real) -> Real:
    """Shear that the stirrups alone carry, by the truss model of EN 1992-1-1 (Nica 2023, chapter 5)."""
    lever = 0.9 * (section.depth - section.cover)
    return stirrups_mm2_per_m / 1000 * section.fy * lever / math.tan(SHEAR_CRACK_ANGLE_RAD)


def undegraded_shear_resistance(
    section: Section, stirrups_mm2_per_m: Real, compression: Real, shear_span: Real
) -> Real:
    """Shear of stirrups and concrete together, before any yielding (Sezen and Moehle 2004; ASCE 41-17, eq. 10-3)."""
    depth = 0.8 * section.depth
    tensile = 0.5 * np.sqrt(section.fc)
    clamping = np.sqrt(1 + np.maximum(compression, 0) / (tensile * section.area))
    concrete = tensile / np.clip(shear_span / depth, 2, 4) * 0.8 * section.area * clamping
    stirrups = stirrups_mm2_per_m / 1000 * section.fy * depth
    return stirrups + concrete


def shear_degradation(ductility: Real) -> Real:
    """The factor k on that resistance, which falls from 1 to 0.7 as the ductility goes from 2 to 6."""
    return np.clip(1 - 0.3 / 4 * (ductility - 2), 0.7, 1.0)


def yield_drift(section: Section, clear_height: Real) -> Real:
    """Drift ratio at which a column in double bending yields, for a curvature of 2.1 yield strains per depth."""
    return 2.1 * section.fy / STEEL_MODULUS_MPA / section.depth * clear_height / 6


def ultimate_rotation(section: Section, compression: Real, clear_height: Real, has_seismic_detailing: Real) -> Real:
    """Chord rotation of a column in double bending at near collapse (EN 1998-3:2005, eq. A.1).

    The bars are symmetric, confinement gets no credit, and the result is divided by the safety factor of 1.5.
    """
    axial_ratio, slenderness = compression / (section.area * section.fc), clear_height / 2 / section.depth
    rotation = 0.016 * 0.3**axial_ratio * section.fc**0.225 * np.minimum(slenderness, 9) ** 0.35 / 1.5
    return np.where(has_seismic_detailing, rotation, rotation / 1.2)


def plastic_moment(section: Section, compression: Real = 0.0) -> Real:
    """Bending resistance: a stress block of fc over 0.8 of the compressed depth, and elastic-plastic bars."""
    face = section.face_share * section.steel_area / 2
    depth, cover, face, middle, fy, block_force, compression = np.broadcast_arrays(
        section.depth,
        section.cover,
        face,
        section.steel_area - 2 * face,
        section.fy,
        section.fc * section.width,  # for each mm of the block's depth
        compression,
    )
    levels = np.array([cover, depth / 2, depth - cover])
    areas = np.array([face, middle, face])

    def bar_stresses(neutral_depth: Real) -> Real:
        return np.clip(_BAR_STRESS_AT_CRUSHING_MPA * (1 - levels / neutral_depth), -fy, fy)

    # The force bends where a layer yields or the block fills the section. Find the two bends that hold the load.
    yield_share = fy / _BAR_STRESS_AT_CRUSHING_MPA
    yields_in_tension = levels / (1 + yield_share)
    yields_in_compression = levels / np.maximum(1 - yield_share, 1e-3)  # the strongest bars never do
    deepest = 5 * depth
    bends = np.concatenate([yields_in_tension, yields_in_compression, [depth / 0.8]])
    forces = block_force * np.minimum(0.8 * bends, depth) + (areas * bar_stresses(bends[:, None])).sum(axis=1)
    high = np.where(forces > compression, np.minimum(bends, deepest), deepest).min(axis=0)
    low = np.where((forces > compression) | (bends >= deepest), 0, bends).max(axis=0)

    # Between them, force - compression = slope*x + constant - elastic_part/x for the neutral depth x.
    between = (low + high) / 2
    stresses = bar_stresses(between)
    is_elastic = abs(stresses) < fy
    slope = np.where(0.8 * between < depth, 0.8 * block_force, 0)
    constant = (areas * np.where(is_elastic, _BAR_STRESS_AT_CRUSHING_MPA, stresses)).sum(axis=0) - compression
    constant = constant + np.where(slope > 0, 0, block_force * depth)
    elastic_part = _BAR_STRESS_AT_CRUSHING_MPA * (areas * levels * is_elastic).sum(axis=0)
    root = np.sqrt(constant**2 + 4 * slope * elastic_part)
    with np.errstate(divide="ignore", invalid="ignore"):
        neutral_depth = np.where(constant > 0, 2 * elastic_part / (root + constant), (root - constant) / (2 * slope))
    neutral_depth = np.fmin(neutral_depth, high)

    block = np.minimum(0.8 * neutral_depth, depth)
    of_bars = (areas * bar_stresses(neutral_depth) * (depth / 2 - levels)).sum(axis=0)
    return block_force * block * (depth - block) / 2 + of_bars
