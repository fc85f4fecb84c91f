"""The members, panels and weights of frames that have one number in each column. Each takes one frame or many."""

import numpy as np

from infillnet.mechanics.gravity import CONCRETE_WEIGHT_N_PER_MM3, MASONRY_WEIGHT_N_PER_MM3
from infillnet.mechanics.panel import Panel
from infillnet.mechanics.sections import Section
from infillnet.support.arrays import Real, Values

SAME_HEIGHT_WITHIN_MM = 0.5


def _section(frames: Values, member: str, face_share: Real) -> Section:
    return Section(
        depth=frames[f"{member}_depth_mm"],
        width=frames[f"{member}_width_mm"],
        steel_area=frames[f"{member}_steel_mm2"],
        face_share=face_share,
        cover=frames["cover_mm"],
        fc=frames["concrete_fck_mpa"],
        fct=frames["concrete_fctk_mpa"],
        modulus=frames["concrete_e_mpa"],
        fy=frames["steel_fyk_mpa"],
    )


def column_of(frames: Values) -> Section:
    return _section(frames, "column", frames["column_face_steel_share"])


def beam_of(frames: Values) -> Section:
    """The beams' section, with half its steel at the top and half at the bottom."""
    return _section(frames, "beam", 1.0)


def panel_of(frames: Values) -> Panel:
    """A panel of an ordinary storey, above the ground storey."""
    height = frames["storey_height_mm"]
    return Panel(
        bay=frames["bay_length_mm"],
        storey=height,
        length=frames["bay_length_mm"] - frames["column_depth_mm"],
        height=height - frames["beam_depth_mm"],
        thickness=frames["infill_thickness_mm"],
        modulus=frames["masonry_e_mpa"],
    )


def has_other_ground_storey_height(frames: Values) -> Real:
    return abs(frames["ground_storey_height_mm"] - frames["storey_height_mm"]) > SAME_HEIGHT_WITHIN_MM


def dead_load(frames: Values, span: Real, storeys_above: Real) -> Real:
    """A column's dead load G in N (inferred from Nica 2023). `span` is half a bay for an outer column, else a bay."""
    column = frames["column_depth_mm"] * frames["column_width_mm"] * frames["storey_height_mm"]
    beam = frames["beam_depth_mm"] * frames["beam_width_mm"] * span
    floor = CONCRETE_WEIGHT_N_PER_MM3 * (column + beam) + frames["floor_load_kn_per_m"] * span
    wall = MASONRY_WEIGHT_N_PER_MM3 * frames["infill_thickness_mm"] * frames["storey_height_mm"] * span
    return floor * (storeys_above + 1) + wall * storeys_above + 1000 * frames["column_load_kn"]


def largest_dead_load(frames: Values) -> Real:
    """The dead load of an inner column of the ground storey, or of an outer one where there is only one bay."""
    span = frames["bay_length_mm"] * np.where(frames["bays"] > 1, 1.0, 0.5)
    return dead_load(frames, span, frames["storeys"] - 1)
