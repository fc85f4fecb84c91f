"""Jackets and wraps on a frame's columns. They travel among its values, with one value for each column.

No user's table has these. A building's `[[jackets]]` and `[[wraps]]` set them, and 0 stands for none.
"""

from dataclasses import replace

import numpy as np

from infillnet.mechanics.sections import Section
from infillnet.mechanics.wraps import Wrap
from infillnet.structure.group import JACKET, WRAP, FrameGroup
from infillnet.support.arrays import Array, Real

THICKNESS = "thickness_mm"
OF_A_JACKET = (
    *(THICKNESS, "column_steel_mm2", "column_face_steel_share", "cover_mm"),
    *("concrete_fck_mpa", "concrete_e_mpa", "steel_fyk_mpa"),
    *("stirrups_mm2_per_m", "stirrup_spacing_mm", "seismic_detailing"),
)
OF_A_WRAP = (THICKNESS, "fibre_e_mpa", "fibre_strength_mpa", "corner_radius_mm")
"""In the order of `Wrap`."""


def jacket_thicknesses_mm(group: FrameGroup) -> Real:
    return group.values.get(JACKET + THICKNESS, 0.0)


def of_jacket_or_column(group: FrameGroup, name: str) -> Array:
    """For each column, its jacket's value, or else its own."""
    if JACKET + name not in group:
        return group[name]
    return np.where(jacket_thicknesses_mm(group) > 0, group[JACKET + name], group[name])


def jacketed(columns: Section, group: FrameGroup) -> Section:
    """Each column with a jacket becomes one section of the jacket's concrete and bars (EN 1998-3:2005, A.4.2)."""
    if JACKET + THICKNESS not in group:
        return columns
    return replace(
        columns,
        depth=columns.depth + 2 * jacket_thicknesses_mm(group),
        width=columns.width + 2 * jacket_thicknesses_mm(group),
        steel_area=of_jacket_or_column(group, "column_steel_mm2"),
        face_share=of_jacket_or_column(group, "column_face_steel_share"),
        cover=of_jacket_or_column(group, "cover_mm"),
        fc=of_jacket_or_column(group, "concrete_fck_mpa"),
        modulus=of_jacket_or_column(group, "concrete_e_mpa"),
        fy=of_jacket_or_column(group, "steel_fyk_mpa"),
    )


def wraps_of(group: FrameGroup) -> Wrap:
    return Wrap(*(group[WRAP + name] for name in OF_A_WRAP)) if WRAP + THICKNESS in group else Wrap()
