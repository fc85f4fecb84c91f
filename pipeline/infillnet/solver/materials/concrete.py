"""Concrete after Kent and Park (1971), unloading after Karsan and Jirsa (1969), without tension, in layered sections.

Compression is positive. Strains and stresses are multiples of those at the peak, and levels are shares of the depth.
"""

import numpy as np

from infillnet.solver.frames import CRUSHED_STRAIN, CRUSHED_STRENGTH_SHARE, LAYER_EDGES
from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.simd import FIELD, Lanes, absolute, everywhere, lanes, maximum, minimum, put, where

_LEVELS = (np.array(LAYER_EDGES[:-1]) + np.array(LAYER_EDGES[1:])) / 2
_THICKNESSES = np.diff(LAYER_EDGES)
_LAYERS = len(_LEVELS)
_FIRST_SLOPE = 2.0

CONCRETE = np.dtype(
    lanes("crushed_strain", "falling_slope")
    + lanes("middle_strain", "curvature")  # a layer's trial strain is middle_strain + level*curvature
    + lanes("force", "moment", "axial_tangent", "coupled_tangent", "bending_tangent")
    + [("unloading_slope", FIELD, _LAYERS), ("plastic_strain", FIELD, _LAYERS)],
    align=True,
)


@formula
def set_concrete(section: Record, strain_at_peak: Lanes) -> None:
    """Make each lane a section that has never been loaded."""
    put(section.crushed_strain, maximum(CRUSHED_STRAIN / strain_at_peak, 2.0))
    put(section.falling_slope, (CRUSHED_STRENGTH_SHARE - 1) / (section.crushed_strain - 1.0))
    for layer in range(_LAYERS):
        put(section.unloading_slope[layer], _FIRST_SLOPE)


@formula
def _envelope(section: Record, strain: Lanes) -> tuple[Lanes, Lanes]:
    """The stress and the tangent under first loading: a parabola, a falling line, and a constant rest."""
    falling = 1.0 + section.falling_slope * (strain - 1.0)
    is_rising = strain < 1.0
    stress = where(is_rising, strain * (2.0 - strain), maximum(falling, CRUSHED_STRENGTH_SHARE))
    tangent = where(is_rising, 2.0 - 2.0 * strain, where(falling > CRUSHED_STRENGTH_SHARE, section.falling_slope, 0.0))
    return stress, tangent


@formula
def _response(section: Record, layer: int) -> tuple[Lanes, Lanes]:
    """The stress and the tangent of a layer, which unloads and reloads along one line below the envelope."""
    strain = section.middle_strain + _LEVELS[layer] * section.curvature
    on_envelope, envelope_slope = _envelope(section, strain)
    on_line = section.unloading_slope[layer] * (strain - section.plastic_strain[layer])
    tangent = where(on_line < on_envelope, section.unloading_slope[layer], envelope_slope)
    return maximum(minimum(on_line, on_envelope), 0.0), where(on_line < 0.0, 0.0, tangent)


@kernel
def respond(section: Record, least_tangent: float) -> None:
    """The force, the moment and the tangents of a section at its trial strains."""
    force = everywhere(0.0)
    moment = everywhere(0.0)
    axial = everywhere(0.0)
    coupled = everywhere(0.0)
    bending = everywhere(0.0)
    for layer in range(_LAYERS):
        stress, tangent = _response(section, layer)
        tangent = maximum(tangent, least_tangent)
        thickness = _THICKNESSES[layer]
        level = _LEVELS[layer]
        force = force + thickness * stress
        moment = moment + thickness * level * stress
        axial = axial + thickness * tangent
        coupled = coupled + thickness * level * tangent
        bending = bending + thickness * level * level * tangent
    put(section.force, force)
    put(section.moment, moment)
    put(section.axial_tangent, axial)
    put(section.coupled_tangent, coupled)
    put(section.bending_tangent, bending)


@formula
def _plastic_strain(section: Record, strain: Lanes, stress: Lanes) -> Lanes:
    """Where unloading from this point of the envelope reaches zero stress. It is never steeper than the first slope."""
    reached = minimum(strain, section.crushed_strain)
    fitted = where(reached < 2.0, (0.145 * reached + 0.13) * reached, 0.707 * (reached - 2.0) + 0.834)
    return minimum(fitted, strain - stress / _FIRST_SLOPE)


@kernel
def remember(section: Record) -> None:
    """Give each layer that is on its envelope the line along which it would unload from there."""
    for layer in range(_LAYERS):
        slope = section.unloading_slope[layer]
        plastic_strain = section.plastic_strain[layer]
        strain = section.middle_strain + _LEVELS[layer] * section.curvature
        stress, _ = _envelope(section, strain)
        is_on_envelope = absolute(stress) < slope * (strain - plastic_strain)
        new_plastic_strain = _plastic_strain(section, strain, stress)
        put(slope, where(is_on_envelope, stress / (strain - new_plastic_strain), slope))
        put(plastic_strain, where(is_on_envelope, new_plastic_strain, plastic_strain))
