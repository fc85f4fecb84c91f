"""Structures as the records that the solver, and the script for OpenSees, start from."""

import numpy as np

from infillnet.mechanics.sections import CRACKED_STIFFNESS_SHARE, STEEL_MODULUS_MPA, Section, cracked_inertia
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.solver.frames import BEAM, COLUMN, STOREY, STRUT, Frames
from infillnet.structure.limit_states import NEAR_COLLAPSE
from infillnet.structure.structure import Structure, of_storey_below
from infillnet.support.arrays import Array, Real

_LEAST_FORCE_SHARE = 1e-4  # of a strut's peak; OpenSees takes no backbone that ends at zero


def _records(kind: np.dtype, shape: tuple[int, ...], **fields: Real) -> Array:
    """From arrays that have the structure last to records that have it first."""
    records = np.empty((shape[-1], *shape[:-1]), kind)
    structure_last = np.moveaxis(records, 0, -1)
    for name in kind.names or ():
        structure_last[name] = fields[name]
    return records


def _bending(section: Section, length: Array) -> dict[str, Array]:
    """The fields that columns and beams share."""
    return {
        "length": length,
        "hinge_length": np.minimum(section.depth / 2, length / 10),
        "bending_stiffness": CRACKED_STIFFNESS_SHARE * section.modulus * section.gross_inertia,
    }


def _columns(structure: Structure, ultimate_rotations: Real) -> Array:
    section = structure.columns
    face_bars_area = section.face_share * section.steel_area / 2
    return _records(
        COLUMN,
        section.depth.shape,
        **_bending(section, structure.clear_heights_mm),
        start_offset=of_storey_below(structure.joint_depths_mm) / 2,
        end_offset=structure.joint_depths_mm / 2,
        ultimate_rotation=ultimate_rotations,
        depth=section.depth,
        width=section.width,
        fc=section.fc,
        concrete_modulus=section.modulus,
        fy=section.fy,
        steel_modulus=STEEL_MODULUS_MPA,
        face_bars_area=face_bars_area,
        middle_bars_area=section.steel_area - 2 * face_bars_area,
        bars_lever=section.depth / 2 - section.cover,
        weight=structure.joint_weights_n,
    )


def _beams(structure: Structure, ultimate_rotations: Real) -> Array:
    section = structure.beams
    return _records(
        BEAM,
        section.depth.shape,
        **_bending(section, np.where(structure.is_gap, 0, structure.clear_lengths_mm)),
        start_offset=structure.columns.depth[:, :-1] / 2,
        end_offset=structure.columns.depth[:, 1:] / 2,
        ultimate_rotation=ultimate_rotations,
        plastic_moment=structure.beam_moments_nmm,
        hinge_stiffness=section.modulus * cracked_inertia(section),
    )


def _struts(case: PushoverCase) -> Array:
    cracking, peak, residual = case.backbones.forces
    return _records(
        STRUT,
        case.has_strut.shape,
        slope=case.structure.storey_heights_mm[:, None] / case.structure.bay_lengths_mm,
        cracking_force=cracking,
        peak_force=np.where(case.has_strut, peak, 0),
        residual_force=np.maximum(residual, _LEAST_FORCE_SHARE * peak),
        cracking_sway=case.backbones.displacements[0],
        peak_sway=case.backbones.displacements[1],
        residual_sway=case.backbones.displacements[2],
    )


def frames_of(case: PushoverCase, until: Capacities | None) -> Frames:
    """The solver's input for the case of a group. Without capacities to stop at, it is pushed to the drift limit."""
    structure = case.structure
    storeys = _records(
        STOREY,
        structure.storey_heights_mm.shape,
        height=structure.storey_heights_mm,
        shear_share=np.cumsum(structure.floor_forces[::-1], axis=0)[::-1],
    )
    columns = _columns(structure, until.column_rotations[NEAR_COLLAPSE] if until else np.inf)
    beams = _beams(structure, until.beam_rotations[NEAR_COLLAPSE] if until else np.inf)
    return Frames(columns, beams, _struts(case), storeys)
