"""The linear analysis: periods, storey shears, each frame's share with torsion, soft storeys and drift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from infillnet.assessment.building import Building
from infillnet.assessment.checks import Basis, Check, judged, those_that_hold
from infillnet.mechanics import seismic
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.plane_frame import PlaneFrame
from infillnet.mechanics.widths import mainstone_1974
from infillnet.methods.pushover.problem import Structure, bay_of
from infillnet.methods.pushover.settings import Settings
from infillnet.support.arrays import Array, Values

# Where the standard asks for judgement, these are our own thresholds.
_MASS_JUMP, _SOFT_STOREY_STIFFNESS, _NEARLY_SYMMETRIC, _STRONGLY_ECCENTRIC = 1.5, 0.7, 0.05, 0.3
_DRIFT_LIMITS = {"brittle": 0.005, "ductile": 0.0075, "isolated": 0.010}
_DRIFT = Basis(
    "damage limitation",
    "EN 1998-1, 4.4.3.2",
    "Linear analysis with half the gross bending stiffness and cracked struts; the worst frame, with torsion.",
)


@dataclass(frozen=True)
class Demand:
    """Arrays are indexed [storey] or [frame, storey]."""

    period_s: float
    bare_period_s: float
    modes: seismic.Modes
    method: str
    irregularities: list[str]
    """Why the lateral force method does not hold."""
    shears_kn: Array
    drifts_mm: Array
    torsion: Array
    torsion_rule: str
    frame_shears_kn: Array
    soft_storey_factors: Array
    strut_forces_kn: Array
    outside: dict[str, bool]
    """What would put the whole building beyond plane models."""


def plane_frame(frame: Values, structure: Structure, infilled: bool = True) -> PlaneFrame:
    def stiffness(storey: int) -> float:
        if not infilled or structure.struts[storey] is None:
            return 0.0
        bay = bay_of(frame, storey)
        width = mainstone_1974(bay) * OPENINGS[Settings().opening](frame["opening_ratio"])
        return float(bay.panel.modulus * width * bay.panel.thickness / bay.panel.joint_diagonal)

    struts = np.array([stiffness(storey) for storey in range(structure.storeys)])
    return PlaneFrame(structure.bays, structure.bay, structure.heights, structure.column, structure.beam, struts)


def _torsion(building: Building, stiffnesses: Array) -> tuple[Array, str, bool]:
    """For one storey: each frame's factor, the rule used, and whether the plan is too uneven for either rule."""
    positions, floors = building.positions_m, building.building
    if not np.ptp(positions):
        return np.ones(len(positions)), "not applicable: all frames lie in one line", False
    arms = positions - np.average(positions, weights=stiffnesses)
    eccentricity = building.mass_centre_m - float(positions[0] - arms[0])
    doubling = 2 if floors.plane_models else 1
    if abs(eccentricity) <= _NEARLY_SYMMETRIC * building.width_m:
        offsets = positions - building.mass_centre_m
        return (
            seismic.accidental_torsion(offsets, float(np.ptp(positions)), 0.6 * doubling),
            "nearly symmetric plan",
            False,
        )
    radius = floors.torsional_radius_m or float(np.sqrt(np.average(arms**2, weights=stiffnesses)))
    factors = seismic.eccentric_torsion(arms, eccentricity, 0.05 * doubling * building.width_m, radius**2)
    return np.maximum(factors, 1.0), "eccentric plan", abs(eccentricity) > _STRONGLY_ECCENTRIC * radius


def _irregularities(
    building: Building, structures: Sequence[Structure], stiffnesses: Array, period: float
) -> list[str]:
    masses, limit = building.masses_t, seismic.lateral_force_limit(building.site.spectrum.tc)
    steps = masses[1:] / masses[:-1]
    return those_that_hold(
        {
            f"the period exceeds {limit:g} s": period > limit,
            "regular_in_elevation is false": not building.building.regular_in_elevation,
            "the infill does not reach the foundation": any(s.struts[0] is None and any(s.struts) for s in structures),
            "a floor's mass differs from the one below by more than half, a light roof apart": (
                np.any(steps > _MASS_JUMP) or np.any(steps[:-1] < 1 / _MASS_JUMP)
            ),
            "a storey has less than 70 % of the stiffness of the one above": np.any(
                stiffnesses[:-1] < _SOFT_STOREY_STIFFNESS * stiffnesses[1:]
            ),
        }
    )


def _response(building: Building, stiffness: Array, modes: seismic.Modes, is_regular: bool) -> tuple[str, Array, Array]:
    """The method's name, the storey shears and the storey drifts in metres. Modes are combined last."""
    spectrum, masses = building.site.spectrum, building.masses_t
    accelerations = spectrum.design(modes.periods, building.building.behaviour_factor)
    if is_regular:
        correction = seismic.mass_correction(modes.periods[0], spectrum.tc, len(masses))
        forces = seismic.floor_forces(masses, building.levels_m, accelerations[0], correction)[:, None]
        name, correlation = "lateral force method", np.eye(1)
    else:
        forces = seismic.modal_forces(modes, masses, accelerations)
        name, correlation = "modal method, all modes, SRSS", np.eye(len(masses))
        if not seismic.modes_are_independent(modes.periods):
            name = "modal method, all modes, CQC"
            correlation = seismic.modal_correlation(modes.periods, spectrum.damping_percent / 100)
    drifts = np.diff(np.linalg.solve(stiffness, forces), axis=0, prepend=0.0)
    return name, seismic.combined(seismic.storey_shears(forces), correlation), seismic.combined(drifts, correlation)


def linear_demand(building: Building, frames: Sequence[Values], structures: Sequence[Structure]) -> Demand:
    models = list(map(plane_frame, frames, structures))
    bare = [replace(model, strut_stiffnesses=0 * model.strut_stiffnesses) for model in models]
    stiffness, bare_stiffness = (sum(m.lateral_stiffness for m in group) for group in (models, bare))  # N/mm = kN/m
    modes, bare_modes = (seismic.natural_modes(np.asarray(k), building.masses_t) for k in (stiffness, bare_stiffness))
    pattern = building.masses_t * building.levels_m
    storey_stiffnesses = np.array([seismic.storey_shears(pattern) / model.drifts(pattern) for model in models])

    irregularities = _irregularities(building, structures, storey_stiffnesses.sum(axis=0), modes.periods[0])
    method, shears, drifts = _response(building, np.asarray(stiffness), modes, not irregularities)
    factors, rules, uneven = zip(*(_torsion(building, storey) for storey in storey_stiffnesses.T), strict=True)
    torsion = np.array(factors).T
    frame_shears = seismic.frame_shares(shears, storey_stiffnesses) * torsion
    walls = np.sum([[s.bays * b.forces[1] / 1000 if b else 0.0 for b in s.struts] for s in structures], axis=0)
    soft = seismic.soft_storey_factor(np.append(np.diff(walls), 0.0), shears, building.building.behaviour_factor)
    struts = np.array([model.largest_strut_forces(pattern) for model in models]) / seismic.storey_shears(pattern)
    return Demand(
        period_s=float(modes.periods[0]),
        bare_period_s=float(bare_modes.periods[0]),
        modes=modes,
        method=method,
        irregularities=irregularities,
        shears_kn=shears,
        drifts_mm=1000 * building.building.behaviour_factor * drifts * torsion.max(axis=0),
        torsion=torsion,
        torsion_rule=" and ".join(dict.fromkeys(rules)),
        frame_shears_kn=frame_shears,
        soft_storey_factors=soft,
        strut_forces_kn=struts * frame_shears,
        outside={"the plan is so eccentric that it needs a three-dimensional model": any(uneven)},
    )


def drift_check(building: Building, demand: Demand) -> Check:
    reduction = 0.5 if building.site.importance_class in ("I", "II") else 0.4
    limit = _DRIFT_LIMITS[building.building.non_structural_parts]
    ratios = reduction * demand.drifts_mm / building.heights_mm
    values = {"storey": int(ratios.argmax()) + 1, "nu": reduction, "nu_drift_percent": 100 * float(ratios.max())}
    return judged(
        _DRIFT, "building", float(ratios.max() / limit), demand.outside, values | {"limit_percent": 100 * limit}
    )
