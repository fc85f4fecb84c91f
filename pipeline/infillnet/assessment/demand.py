"""The linear analysis: periods, storey shears, each frame's share with torsion, soft storeys and drift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from infillnet.assessment.building import Building
from infillnet.assessment.checks import Basis, Check, make_check
from infillnet.mechanics import seismic
from infillnet.mechanics.openings import decanini
from infillnet.mechanics.plane_frame import PlaneFrame
from infillnet.mechanics.widths import mainstone_1974
from infillnet.methods.pushover.case import PushoverCase
from infillnet.structure.members import bay_of
from infillnet.support.arrays import Array, Values
from infillnet.support.notices import Notice, applicable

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
    """What the earthquake asks of the building. Arrays are indexed [storey] or [frame, storey]."""

    period_s: float
    bare_period_s: float
    modes: seismic.Modes
    method: str
    irregularities: list[Notice]
    """Why the lateral force method does not hold."""
    shears_kn: Array
    drifts_mm: Array
    torsion: Array
    torsion_rule: str
    frame_shears_kn: Array
    soft_storey_factors: Array
    strut_forces_kn: Array
    outside: dict[Notice, bool]
    """What would put the whole building beyond plane models."""

    @property
    def design_shears_kn(self) -> Array:
        """What each frame's storeys are checked for: their shear with torsion, raised where a storey is soft."""
        return self.frame_shears_kn * self.soft_storey_factors


def _linear_model(frame: Values, case: PushoverCase) -> PlaneFrame:
    """The frame with Mainstone's cracked strut wherever the pushover has one."""

    def strut_stiffness(storey: int) -> float:
        bay = bay_of(frame, storey)
        width = mainstone_1974(bay) * decanini(frame["opening_ratio"])
        return float(bay.panel.modulus * width * bay.panel.thickness / bay.panel.joint_diagonal)

    structure, has_strut = case.structure, case.has_strut
    struts = np.zeros(has_strut.shape)
    for storey in np.flatnonzero(has_strut.any(axis=1)).tolist():
        struts[storey, has_strut[storey]] = strut_stiffness(storey)
    return PlaneFrame(structure.bay_lengths_mm, structure.storey_heights_mm, structure.columns, structure.beams, struts)


def _torsion(building: Building, stiffnesses: Array) -> tuple[Array, str, bool]:
    """For one storey: each frame's factor, the rule used, and whether the plan is too uneven for either rule."""
    positions, system = building.positions_m, building.system
    if not np.ptp(positions):
        return np.ones(len(positions)), "not applicable: all frames lie in one line", False
    stiffness_centre = float(np.average(positions, weights=stiffnesses))
    arms, eccentricity = positions - stiffness_centre, building.mass_centre_m - stiffness_centre
    doubling = 2 if system.plane_models else 1
    if abs(eccentricity) <= _NEARLY_SYMMETRIC * building.width_m:
        offsets = positions - building.mass_centre_m
        return (
            seismic.accidental_torsion(offsets, float(np.ptp(positions)), 0.6 * doubling),
            "nearly symmetric plan",
            False,
        )
    radius = system.torsional_radius_m or float(np.sqrt(np.average(arms**2, weights=stiffnesses)))
    factors = seismic.eccentric_torsion(arms, eccentricity, 0.05 * doubling * building.width_m, radius**2)
    return np.maximum(factors, 1.0), "eccentric plan", abs(eccentricity) > _STRONGLY_ECCENTRIC * radius


def _irregularities(
    building: Building, cases: Sequence[PushoverCase], stiffnesses: Array, period: float
) -> list[Notice]:
    masses, limit = building.masses_t, seismic.lateral_force_limit(building.site.spectrum.tc)
    steps = masses[1:] / masses[:-1]
    return applicable(
        {
            Notice("long_period", f"the period exceeds {limit:g} s"): period > limit,
            Notice("declared_irregular", "regular_in_elevation is false"): not building.system.regular_in_elevation,
            Notice("open_ground_storey", "the infill does not reach the foundation"): any(
                case.has_strut.any() and not case.has_strut[0].any() for case in cases
            ),
            Notice("mass_jump", "a floor's mass differs from the one below by more than half, a light roof apart"): (
                np.any(steps > _MASS_JUMP) or np.any(steps[:-1] < 1 / _MASS_JUMP)
            ),
            Notice("soft_storey", "a storey has less than 70 % of the stiffness of the one above"): np.any(
                stiffnesses[:-1] < _SOFT_STOREY_STIFFNESS * stiffnesses[1:]
            ),
        }
    )


def _response(building: Building, stiffness: Array, modes: seismic.Modes, is_regular: bool) -> tuple[str, Array, Array]:
    """The method's name, the storey shears and the storey drifts in metres. Modes are combined last."""
    spectrum, masses = building.site.spectrum, building.masses_t
    accelerations = spectrum.design(modes.periods, building.system.behaviour_factor)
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


def linear_demand(building: Building, frames: Sequence[Values], cases: Sequence[PushoverCase]) -> Demand:
    models = list(map(_linear_model, frames, cases))
    bare = [replace(model, strut_stiffnesses=0 * model.strut_stiffnesses) for model in models]
    stiffness, bare_stiffness = (sum(m.lateral_stiffness for m in group) for group in (models, bare))  # N/mm = kN/m
    modes, bare_modes = (seismic.natural_modes(np.asarray(k), building.masses_t) for k in (stiffness, bare_stiffness))
    pattern = building.masses_t * building.levels_m
    storey_stiffnesses = np.array([seismic.storey_shears(pattern) / model.drifts(pattern) for model in models])

    irregularities = _irregularities(building, cases, storey_stiffnesses.sum(axis=0), modes.periods[0])
    method, shears, drifts = _response(building, np.asarray(stiffness), modes, not irregularities)
    factors, rules, uneven = zip(*(_torsion(building, storey) for storey in storey_stiffnesses.T), strict=True)
    torsion = np.array(factors).T
    frame_shears = seismic.frame_shares(shears, storey_stiffnesses) * torsion
    walls = np.sum([case.wall_strengths_kn for case in cases], axis=0)
    soft = seismic.soft_storey_factor(np.append(np.diff(walls), 0.0), shears, building.system.behaviour_factor)
    struts = np.array([model.largest_strut_forces(pattern) for model in models]) / seismic.storey_shears(pattern)
    return Demand(
        period_s=float(modes.periods[0]),
        bare_period_s=float(bare_modes.periods[0]),
        modes=modes,
        method=method,
        irregularities=irregularities,
        shears_kn=shears,
        drifts_mm=1000 * building.system.behaviour_factor * drifts * torsion.max(axis=0),
        torsion=torsion,
        torsion_rule=" and ".join(dict.fromkeys(rules)),
        frame_shears_kn=frame_shears,
        soft_storey_factors=soft,
        strut_forces_kn=struts * frame_shears,
        outside={
            Notice("too_eccentric", "the plan is so eccentric that it needs a three-dimensional model"): any(uneven)
        },
    )


def drift_check(building: Building, demand: Demand) -> Check:
    reduction = 0.5 if building.site.importance_class in ("I", "II") else 0.4
    limit = _DRIFT_LIMITS[building.system.non_structural_parts]
    ratios = reduction * demand.drifts_mm / building.heights_mm
    values = {"storey": int(ratios.argmax()) + 1, "nu": reduction, "nu_drift_percent": 100 * float(ratios.max())}
    return make_check(
        _DRIFT, "building", float(ratios.max() / limit), demand.outside, values | {"limit_percent": 100 * limit}
    )
