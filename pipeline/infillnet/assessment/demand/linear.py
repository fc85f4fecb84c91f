"""The linear analysis: periods, storey shears, each frame's share with torsion, soft storeys and drift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from infillnet.assessment.checks import Basis, Check, make_check
from infillnet.assessment.demand.torsion import Torsion, torsion_of
from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.resolved_building import Direction
from infillnet.mechanics import seismic
from infillnet.mechanics.openings import decanini
from infillnet.mechanics.plane_frame import PlaneFrame
from infillnet.mechanics.widths import mainstone_1974
from infillnet.methods.pushover.case import PushoverCase
from infillnet.support.arrays import Array
from infillnet.support.notices import Notice, applicable

# Where the standard asks for judgement, these are our own thresholds.
_MASS_JUMP, _SOFT_STOREY_STIFFNESS = 1.5, 0.7
_DRIFT_LIMITS = {"brittle": 0.005, "ductile": 0.0075, "isolated": 0.010}
_DRIFT = Basis(
    "damage limitation",
    "EN 1998-1, 4.4.3.2",
    "Linear analysis with half the gross bending stiffness and cracked struts; the worst frame, with torsion.",
    decides=False,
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
    behaviour_factor: float
    """The one entered, less a fifth if the building is irregular in elevation."""
    shears_kn: Array
    drifts_mm: Array
    stiffnesses_kn_per_m: Array
    torsion: Torsion
    frame_shears_kn: Array
    wall_strengths_kn: Array
    soft_storey_factors: Array
    strut_forces_kn: Array

    @property
    def unchecked(self) -> dict[Notice, bool]:
        """What plane models leave out of the whole building."""
        message = "the plan is so eccentric that it needs a three-dimensional model"
        return {Notice("too_eccentric", message): self.torsion.is_too_eccentric}

    @property
    def design_shears_kn(self) -> Array:
        """What each frame's storeys are checked for: their shear with torsion, raised where a storey is soft."""
        return self.frame_shears_kn * self.soft_storey_factors


def _linear_model(case: PushoverCase) -> PlaneFrame:
    """The frame with Mainstone's cracked strut wherever the pushover has one."""
    structure, panel = case.structure, case.structure.panels.panel
    with np.errstate(all="ignore"):  # where there is no wall
        widths = mainstone_1974(structure.panels) * decanini(structure.walls.opening_ratio)
        struts = np.where(case.has_strut, panel.modulus * widths * panel.thickness / panel.joint_diagonal, 0.0)
    return PlaneFrame(structure.bay_lengths_mm, structure.storey_heights_mm, structure.columns, structure.beams, struts)


def _irregularities(building: Building, cases: Sequence[PushoverCase], stiffnesses: Array) -> list[Notice]:
    """What makes the building irregular in elevation."""
    masses = building.masses_t
    steps = masses[1:] / masses[:-1]
    return applicable(
        {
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


def _response(
    building: Building, stiffness: Array, modes: seismic.Modes, behaviour_factor: float, is_regular: bool
) -> tuple[str, Array, Array]:
    """The method's name, the storey shears and the storey drifts in metres. Modes are combined last."""
    spectrum, masses = building.site.spectrum, building.masses_t
    accelerations = spectrum.design(modes.periods, behaviour_factor)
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


def _demand(
    building: Building,
    cases: Sequence[PushoverCase],
    models: Sequence[PlaneFrame],
    storey_stiffnesses: Array,
    torsion: Torsion,
) -> Demand:
    bare = [replace(model, strut_stiffnesses=0 * model.strut_stiffnesses) for model in models]
    stiffness, bare_stiffness = (np.sum([m.lateral_stiffness for m in group], axis=0) for group in (models, bare))
    modes, bare_modes = (seismic.natural_modes(k, building.masses_t) for k in (stiffness, bare_stiffness))  # in kN/m

    irregularities, factor = (
        _irregularities(building, cases, storey_stiffnesses.sum(axis=0)),
        building.system.behaviour_factor,
    )
    if irregularities:
        factor = seismic.behaviour_factor_if_irregular(factor)
    if modes.periods[0] > (limit := seismic.lateral_force_limit(building.site.spectrum.tc)):
        irregularities.insert(0, Notice("long_period", f"the period exceeds {limit:g} s"))
    method, shears, drifts = _response(building, stiffness, modes, factor, not irregularities)
    frame_shears = seismic.frame_shares(shears, storey_stiffnesses) * torsion.factors
    walls, pattern = np.sum([case.wall_strengths_kn for case in cases], axis=0), building.masses_t * building.levels_m
    struts = np.array([model.largest_strut_forces(pattern) for model in models]) / seismic.storey_shears(pattern)
    return Demand(
        period_s=float(modes.periods[0]),
        bare_period_s=float(bare_modes.periods[0]),
        modes=modes,
        method=method,
        irregularities=irregularities,
        behaviour_factor=factor,
        shears_kn=shears,
        drifts_mm=1000 * factor * drifts * torsion.factors.max(axis=0),
        stiffnesses_kn_per_m=storey_stiffnesses,
        torsion=torsion,
        frame_shears_kn=frame_shears,
        wall_strengths_kn=walls,
        soft_storey_factors=seismic.soft_storey_factor(np.append(np.diff(walls), 0.0), shears, factor),
        strut_forces_kn=struts * frame_shears,
    )


def linear_demands(building: Building, directions: Sequence[Direction]) -> list[Demand]:
    """The demand in each direction. They are found together, because all frames resist a twist."""
    pattern = building.masses_t * building.levels_m
    models = {direction.name: list(map(_linear_model, direction.cases)) for direction in directions}
    stiffnesses = {
        name: np.array([seismic.storey_shears(pattern) / model.drifts(pattern) for model in own])
        for name, own in models.items()
    }
    return [
        _demand(
            building,
            each.cases,
            models[each.name],
            stiffnesses[each.name],
            torsion_of(building, each.name, stiffnesses),
        )
        for each in directions
    ]


def drift_check(building: Building, demand: Demand) -> Check:
    reduction = 0.5 if building.site.importance_class in ("I", "II") else 0.4
    limit = _DRIFT_LIMITS[building.system.non_structural_parts]
    ratios = reduction * demand.drifts_mm / building.heights_mm
    values = {"storey": int(ratios.argmax()) + 1, "nu": reduction, "nu_drift_percent": 100 * float(ratios.max())}
    values["limit_percent"] = 100 * limit
    return make_check(_DRIFT, "building", float(ratios.max() / limit), {}, values, unchecked=demand.unchecked)
