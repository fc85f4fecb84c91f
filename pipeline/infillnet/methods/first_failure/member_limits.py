"""The calculation behind `thesis` and `strut`: strut, truss, then resistance over demand for every member."""

from typing import NamedTuple

import numpy as np

from infillnet.mechanics import sections, stafford_smith
from infillnet.mechanics.truss import TrussForces, solve_truss
from infillnet.methods.first_failure.modes import FLEXIBILITY, LIMITS, MODES, NO_DEMAND, SOFTENING, STRUT_TENSION
from infillnet.structure.regular import beam_of, column_of, dead_load, panel_of
from infillnet.support.arrays import Array, Values, take

_FORCES_AT_ONCE = 2_000_000  # bounds the memory for large frames
_SIZE_BASE = 256  # above the most storeys, so that bays and storeys make one sortable number
_QUANTITIES = (*LIMITS, FLEXIBILITY, SOFTENING, STRUT_TENSION)
_LABELS = np.array(MODES, dtype=object)


class Workings(NamedTuple):
    """Every intermediate value of one frame, for its calculation sheet."""

    members: dict[str, float]
    forces: TrussForces
    dead_loads: Array
    demands: dict[str, float]
    limits: dict[str, float]
    results: dict[str, Array]


def _member_properties(frames: Values) -> dict[str, Array]:
    """The stiffnesses, loads and resistances (by their mode's name) that do not depend on the frame's size."""
    panel = panel_of(frames)
    column = column_of(frames)
    beam = beam_of(frames)
    inertia = sections.transformed_inertia(column)
    lam_h = stafford_smith.relative_stiffness(panel, column.modulus * inertia)
    area_0 = stafford_smith.initial_area(panel, lam_h)
    area_1 = stafford_smith.crushing_area(panel, lam_h)
    members = {
        "column_inertia": inertia,
        "lam_h": lam_h,
        "area_0": area_0,
        "area_1": area_1,
        "cos_theta": panel.bay / panel.joint_diagonal,
        "sin_theta": panel.storey / panel.joint_diagonal,
        "column_stiffness": column.modulus * column.area / panel.storey,
        "beam_stiffness": beam.modulus * beam.area / panel.bay,
        "strut_stiffness": panel.modulus * area_0 / panel.joint_diagonal,
        "added_flexibility": stafford_smith.added_flexibility(panel, area_0, area_1),
        "column_shear": sections.stirrup_resistance(column, frames["stirrups_mm2_per_m"]),
        "infill_crushing": stafford_smith.crushing_force(panel, lam_h, frames["masonry_fk_mpa"]),
        "infill_sliding": stafford_smith.sliding_force(panel, lam_h, frames["masonry_fvk_mpa"]),
        "infill_diagonal_cracking": stafford_smith.diagonal_cracking_force(panel, lam_h, frames["masonry_ftk_mpa"]),
    }
    for name, section in (("column", column), ("beam", beam)):
        members[f"{name}_cracking"] = sections.cracking_resistance(section)
        members[f"{name}_yield"] = sections.yield_resistance(section)
        members[f"{name}_bond"] = sections.bond_resistance(section)
        members[f"{name}_crushing"] = sections.crushing_resistance(section)
    for name, span in (("outer", panel.bay / 2), ("inner", panel.bay)):
        members[f"{name}_top_load"] = dead_load(frames, span, 0)
        members[f"{name}_load_per_storey"] = dead_load(frames, span, 1) - members[f"{name}_top_load"]
    return members


def _solve(bays: int, storeys: int, members: Values) -> TrussForces:
    stiffnesses = (members["column_stiffness"], members["beam_stiffness"], members["strut_stiffness"])
    return solve_truss(bays, storeys, members["cos_theta"], members["sin_theta"], stiffnesses)


def _dead_loads(storeys: int, members: Values, line: str) -> Array:
    """The dead load of an "outer" or an "inner" column, indexed [storey, frame]."""
    above = np.arange(storeys - 1, -1, -1)[:, None]
    return members[f"{line}_top_load"] + above * members[f"{line}_load_per_storey"]


def _limit(resistance: Array, demand: Array) -> Array:
    """The load at which a resistance is used up; infinite for a member that is not loaded that way."""
    with np.errstate(divide="ignore"):
        return resistance / np.where(demand > NO_DEMAND, demand, 0.0)


def _column_limits(forces: TrussForces, members: Values) -> dict[str, Array]:
    """The load at which each axial mode is first reached in any column.

    In one storey the outer columns have one dead load and the inner ones another, so each group's extremes decide.
    """
    storeys = len(forces.columns)
    groups = {"outer": forces.columns[:, [0, -1]], "inner": forces.columns[:, 1:-1]}
    groups = {line: group for line, group in groups.items() if group.size}
    load = np.concatenate([_dead_loads(storeys, members, line) for line in groups])
    tension = np.concatenate([group.max(axis=1) for group in groups.values()])
    compression = -np.concatenate([group.min(axis=1) for group in groups.values()])
    per_tension = _limit(np.ones(1), tension)
    limits = {
        mode: ((members[mode] + load) * per_tension).min(axis=0)
        for mode in ("column_cracking", "column_yield", "column_bond")
    }
    return limits | {"column_crushing": _limit(members["column_crushing"] - load, compression).min(axis=0)}


def _demands(forces: TrussForces, members: Values, shear_in_every_storey: bool) -> dict[str, Array]:
    """The largest demand per unit load, for the modes whose resistance is the same in every member."""
    struts = np.abs(forces.struts).max(axis=1)
    strut = struts.max(axis=0)
    beam_tension = forces.beams.max(axis=(0, 1))
    return {
        **dict.fromkeys(("beam_cracking", "beam_yield", "beam_bond"), beam_tension),
        "beam_crushing": -forces.beams.min(axis=(0, 1)),
        "column_shear": (strut if shear_in_every_storey else struts[0]) * members["cos_theta"],
        **dict.fromkeys(("infill_crushing", "infill_sliding", "infill_diagonal_cracking"), strut),
    }


def _solve_one_size(bays: int, storeys: int, members: Values, shear_in_every_storey: bool) -> Array:
    """For frames of one size: a row for each of `_QUANTITIES`, in kN and mm."""
    forces = _solve(bays, storeys, members)
    demands = _demands(forces, members, shear_in_every_storey)
    limits = _column_limits(forces, members) | {mode: _limit(members[mode], demands[mode]) for mode in demands}
    limits_kn = {mode: limits[mode] / 1000 for mode in MODES}
    sum_of_squares = np.einsum("ijk,ijk->k", forces.struts, forces.struts)
    softening = sum_of_squares * (1000 * members["added_flexibility"] / (2 * limits_kn["infill_crushing"]))
    strut_tension = forces.struts.max(axis=(0, 1))
    return np.array([*limits_kn.values(), 1000 * forces.flexibility, softening, strut_tension])


def _solve_by_size(frames: Values, shear_in_every_storey: bool) -> Array:
    """Sorts the frames by size, because the solver takes many frames of one size at once."""
    size_codes = (frames["bays"] * _SIZE_BASE + frames["storeys"]).astype(np.uint16)
    order = np.argsort(size_codes, kind="stable")
    members = _member_properties(take(frames, order))
    solved = np.empty((len(_QUANTITIES), len(order)))
    codes, starts, counts = np.unique(size_codes[order], return_index=True, return_counts=True)
    for code, start, count in zip(codes.tolist(), starts.tolist(), counts.tolist(), strict=True):
        bays, storeys = divmod(code, _SIZE_BASE)
        frames_at_once = _FORCES_AT_ONCE // (4 * bays * storeys)
        for first in range(start, start + count, frames_at_once):
            rows = slice(first, min(first + frames_at_once, start + count))
            solved[:, rows] = _solve_one_size(bays, storeys, take(members, rows), shear_in_every_storey)
    sorted_position = np.empty_like(order)
    sorted_position[order] = np.arange(len(order))
    return solved.take(sorted_position, axis=1)


def first_failures(frames: Values, shear_in_every_storey: bool) -> dict[str, Array]:
    """Each frame's capacity, displacement and failure mode, with the quantities that they come from."""
    solved = _solve_by_size(frames, shear_in_every_storey)
    quantities = dict(zip(_QUANTITIES, solved, strict=True))
    limits = solved[: len(MODES)]
    capacity = limits.min(axis=0)
    return {
        "capacity_kn": capacity,
        "displacement_mm": capacity * (quantities[FLEXIBILITY] + capacity * quantities[SOFTENING]),
        "failure_mode": _LABELS[limits.argmin(axis=0)],
        **quantities,
    }


def workings(frame: Values, shear_in_every_storey: bool) -> Workings:
    """The workings of a table of one frame."""
    bays = int(frame["bays"][0])
    storeys = int(frame["storeys"][0])
    members = _member_properties(frame)
    forces = _solve(bays, storeys, members)
    demands = _demands(forces, members, shear_in_every_storey)
    results = first_failures(frame, shear_in_every_storey)
    lines = ["outer", *["inner"] * (bays - 1), "outer"]
    return Workings(
        members={name: float(value[0]) for name, value in members.items()},
        forces=forces,
        dead_loads=np.hstack([_dead_loads(storeys, members, line) for line in lines]),
        demands={mode: float(demand[0]) for mode, demand in demands.items()},
        limits={mode: float(results[limit][0]) for mode, limit in zip(MODES, LIMITS, strict=True)},
        results=results,
    )
