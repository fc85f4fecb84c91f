"""The weights, in N, that the columns of regular frames carry."""

import numpy as np

from infillnet.mechanics.gravity import CONCRETE_WEIGHT_N_PER_MM3, MASONRY_WEIGHT_N_PER_MM3
from infillnet.support.arrays import Real, Values


def floor_weight(frames: Values, span: Real, column_height: Real) -> Real:
    """The weight of one column below a floor, and the beam and floor load over `span`."""
    column = frames["column_depth_mm"] * frames["column_width_mm"] * column_height
    beam = frames["beam_depth_mm"] * frames["beam_width_mm"] * span
    return CONCRETE_WEIGHT_N_PER_MM3 * (column + beam) + frames["floor_load_kn_per_m"] * span


def wall_weight(frames: Values, span: Real) -> Real:
    """The weight of the solid infill of one upper storey over `span`."""
    return MASONRY_WEIGHT_N_PER_MM3 * frames["infill_thickness_mm"] * frames["storey_height_mm"] * span


def dead_load(frames: Values, span: Real, storeys_above: Real) -> Real:
    """A column's dead load G (inferred from Nica 2023). `span` is half a bay for an outer column, else a bay."""
    floors = floor_weight(frames, span, frames["storey_height_mm"]) * (storeys_above + 1)
    return floors + wall_weight(frames, span) * storeys_above + 1000 * frames["column_load_kn"]


def largest_dead_load(frames: Values) -> Real:
    """The dead load of an inner column of the ground storey, or of an outer one where there is only one bay."""
    span = frames["bay_length_mm"] * np.where(frames["bays"] > 1, 1.0, 0.5)
    return dead_load(frames, span, frames["storeys"] - 1)
