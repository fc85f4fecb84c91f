"""The hinge of a column: layers of concrete, and three layers of bars. Tension is positive."""

import numpy as np

from infillnet.solver.kernels import Record, formula, kernel
from infillnet.solver.linear import inverse
from infillnet.solver.materials import concrete, steel
from infillnet.solver.simd import Lanes, lanes, put

HINGE = np.dtype(
    lanes("depth", "bars_lever", "strain_at_peak")
    + lanes("concrete_force", "face_bars_force", "middle_bars_force")  # at the peak, or at yield
    + lanes("per_peak_shortening", "per_yield_elongation")
    + lanes("elongation", "rotation", "force", "moment")
    + lanes("axial_flexibility", "coupled_flexibility", "bending_flexibility")
    + [("concrete", concrete.CONCRETE), *((bars, steel.STEEL) for bars in ("near_bars", "middle_bars", "far_bars"))],
    align=True,
)


@formula
def set_lane(hinge: Record, lane: int, column: Record) -> None:
    """Give one lane the section of a `COLUMN`."""
    hinge.depth.at[lane] = column.depth
    hinge.bars_lever.at[lane] = column.bars_lever
    hinge.strain_at_peak.at[lane] = 2 * column.fc / column.concrete_modulus
    hinge.concrete_force.at[lane] = column.fc * column.depth * column.width
    hinge.face_bars_force.at[lane] = column.fy * column.face_bars_area
    hinge.middle_bars_force.at[lane] = column.fy * column.middle_bars_area
    hinge.per_peak_shortening.at[lane] = 1 / (hinge.strain_at_peak.at[lane] * column.hinge_length)
    hinge.per_yield_elongation.at[lane] = column.steel_modulus / (column.fy * column.hinge_length)


@formula
def set_materials(hinge: Record) -> None:
    """Make the concrete and the bars of all lanes unloaded, once each lane has its section."""
    concrete.set_concrete(hinge.concrete, hinge.strain_at_peak)
    steel.set_steel(hinge.near_bars)
    steel.set_steel(hinge.middle_bars)
    steel.set_steel(hinge.far_bars)


@formula
def _over_bars(hinge: Record, near: Lanes, middle: Lanes, far: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The sums of each layer's value times its yield force, times its lever to the powers 0, 1 and 2."""
    lever = hinge.bars_lever
    of_faces = hinge.face_bars_force * (far + near)
    of_couple = hinge.face_bars_force * (far - near)
    return of_faces + hinge.middle_bars_force * middle, of_couple * lever, of_faces * lever * lever


@kernel
def respond(hinge: Record, least_tangent: float) -> None:
    """The force, the moment and the flexibility at the trial elongation and rotation."""
    near = hinge.near_bars
    middle = hinge.middle_bars
    far = hinge.far_bars
    section = hinge.concrete
    put(section.middle_strain, 0.0 - hinge.elongation * hinge.per_peak_shortening)
    put(section.curvature, 0.0 - hinge.rotation * hinge.depth * hinge.per_peak_shortening)
    put(near.strain, (hinge.elongation - hinge.rotation * hinge.bars_lever) * hinge.per_yield_elongation)
    put(middle.strain, hinge.elongation * hinge.per_yield_elongation)
    put(far.strain, (hinge.elongation + hinge.rotation * hinge.bars_lever) * hinge.per_yield_elongation)
    concrete.respond(section, least_tangent)
    steel.respond(near)
    steel.respond(middle)
    steel.respond(far)

    force, moment, _ = _over_bars(hinge, near.stress, middle.stress, far.stress)
    put(hinge.force, force - hinge.concrete_force * section.force)
    put(hinge.moment, moment - hinge.concrete_force * hinge.depth * section.moment)

    axial, coupled, bending = _over_bars(hinge, near.tangent, middle.tangent, far.tangent)
    of_bars = hinge.per_yield_elongation
    of_concrete = hinge.concrete_force * hinge.per_peak_shortening
    axial, coupled, bending = inverse(
        of_bars * axial + of_concrete * section.axial_tangent,
        of_bars * coupled + of_concrete * hinge.depth * section.coupled_tangent,
        of_bars * bending + of_concrete * hinge.depth * hinge.depth * section.bending_tangent,
    )
    put(hinge.axial_flexibility, axial)
    put(hinge.coupled_flexibility, coupled)
    put(hinge.bending_flexibility, bending)


@formula
def deformation(hinge: Record, lane: int, force: float, moment: float) -> tuple[float, float]:
    """The elongation and the rotation that more force and moment would add to one lane, by the tangent."""
    return (
        hinge.axial_flexibility.at[lane] * force + hinge.coupled_flexibility.at[lane] * moment,
        hinge.coupled_flexibility.at[lane] * force + hinge.bending_flexibility.at[lane] * moment,
    )


@formula
def remember(hinge: Record) -> None:
    """Let the concrete and the bars take the trial state as their past."""
    concrete.remember(hinge.concrete)
    steel.remember(hinge.near_bars)
    steel.remember(hinge.middle_bars)
    steel.remember(hinge.far_bars)
