"""A strut that only takes compression, as horizontal force against horizontal shortening. It unloads to a gap."""

import numpy as np

from infillnet.solver.frames import numbers
from infillnet.solver.kernels import Record, formula

MASONRY = np.dtype(
    numbers("cracking_force", "peak_force", "residual_force", "cracking_sway", "peak_sway", "residual_sway")
    + numbers("elastic_slope", "cracked_slope", "falling_slope", "unloading_slope")
    + numbers("most_shortening", "gap")
)


@formula
def set_masonry(masonry: Record, strut: Record) -> None:
    """Give a strut that has never been loaded the backbone of a `STRUT`."""
    masonry.cracking_force = strut.cracking_force
    masonry.peak_force = strut.peak_force
    masonry.residual_force = strut.residual_force
    masonry.cracking_sway = strut.cracking_sway
    masonry.peak_sway = strut.peak_sway
    masonry.residual_sway = strut.residual_sway
    masonry.elastic_slope = strut.cracking_force / strut.cracking_sway
    masonry.cracked_slope = (strut.peak_force - strut.cracking_force) / (strut.peak_sway - strut.cracking_sway)
    masonry.falling_slope = (strut.residual_force - strut.peak_force) / (strut.residual_sway - strut.peak_sway)
    masonry.unloading_slope = max(masonry.elastic_slope, masonry.cracked_slope)


@formula
def response(masonry: Record, shortening: float) -> tuple[float, float]:
    """The force and the tangent."""
    if shortening < masonry.gap:
        return 0.0, 0.0
    if shortening < masonry.most_shortening:
        return masonry.unloading_slope * (shortening - masonry.gap), masonry.unloading_slope
    if shortening < masonry.cracking_sway:
        return masonry.elastic_slope * shortening, masonry.elastic_slope
    if shortening < masonry.peak_sway:
        return masonry.peak_force + masonry.cracked_slope * (shortening - masonry.peak_sway), masonry.cracked_slope
    if shortening < masonry.residual_sway:
        return masonry.peak_force + masonry.falling_slope * (shortening - masonry.peak_sway), masonry.falling_slope
    return masonry.residual_force, 0.0


@formula
def remember(masonry: Record, shortening: float, force: float) -> None:
    """Move the gap, if the strut has never been so short."""
    if shortening > masonry.most_shortening:
        masonry.most_shortening = shortening
        masonry.gap = shortening - force / masonry.unloading_slope
