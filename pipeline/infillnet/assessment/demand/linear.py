"""The linear analysis: periods, storey shears and each frame's share. It serves torsion and the panels' loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from infillnet.assessment.demand.torsion import Torsion, radius_of_gyration_m, torsion_of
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
_MASS_JUMP = 1.5
_SOFT_STOREY_STIFFNESS = 0.7
_MASSES_DIFFER = Notice("mass_jump", "a floor's mass differs from the one below by more than half, a light roof apart")
_SOFT_STOREY = Notice("soft_storey", "a storey has less than 70 % of the stiffness of the one above")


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
    stiffnesses_kn_per_m: Array
    torsion: Torsion
    frame_shears_kn: Array
    strut_forces_kn: Array


def _linear_model(case: PushoverCase) -> PlaneFrame:
    """The frame with Mainstone's cracked strut wherever the pushover has one."""
    structure = case.structure
    panel = structure.panels.panel
    with np.errstate(all="ignore"):  # where there is no wall
        widths = mainstone_1974(structure.panels) * decanini(structure.walls.opening_ratio)
        struts = np.where(case.has_strut, panel.modulus * widths * panel.thickness / panel.joint_diagonal, 0.0)
    return PlaneFrame(structure.bay_lengths_mm, structure.storey_heights_mm, structure.columns, structure.beams, struts)


def _irregularities(direction: Direction, stiffnesses: Array) -> list[Notice]:
    """What makes the building irregular in elevation."""
    building = direction.building
    mass_ratios = building.masses_t[1:] / building.masses_t[:-1]
    has_mass_jump = np.any(mass_ratios > _MASS_JUMP) or np.any(mass_ratios[:-1] < 1 / _MASS_JUMP)
    has_open_ground_storey = any(case.has_strut.any() and not case.has_strut[0].any() for case in direction.cases)
    conditions = {
        Notice("declared_irregular", "regular_in_elevation is false"): not building.system.regular_in_elevation,
        Notice("open_ground_storey", "the infill does not reach the foundation"): has_open_ground_storey,
        _MASSES_DIFFER: has_mass_jump,
        _SOFT_STOREY: np.any(stiffnesses[:-1] < _SOFT_STOREY_STIFFNESS * stiffnesses[1:]),
    }
    return applicable(conditions)


def _response(building: Building, modes: seismic.Modes, behaviour_factor: float, is_regular: bool) -> tuple[str, Array]:
    """The method's name and the storey shears. Modes are combined last."""
    spectrum = building.site.spectrum
    masses = building.masses_t
    accelerations = spectrum.design(modes.periods, behaviour_factor)
    forces = seismic.modal_forces(modes, masses, accelerations)
    if is_regular:
        correction = seismic.mass_correction(modes.periods[0], spectrum.tc, len(masses))
        forces = seismic.floor_forces(masses, building.levels_m, accelerations[0], correction)[:, None]
        name = "lateral force method"
        correlation = np.eye(1)
    elif seismic.modes_are_independent(modes.periods):
        name = "modal method, all modes, SRSS"
        correlation = np.eye(len(masses))
    else:
        name = "modal method, all modes, CQC"
        correlation = seismic.modal_correlation(modes.periods, spectrum.damping_percent / 100)
    return name, seismic.combined(seismic.storey_shears(forces), correlation)


def _demand(direction: Direction, models: Sequence[PlaneFrame], storey_stiffnesses: Array, torsion: Torsion) -> Demand:
    """The stiffnesses are indexed [frame, storey]. Their N/mm are kN/m."""
    building = direction.building
    stiffness = np.sum([model.lateral_stiffness for model in models], axis=0)
    modes = seismic.natural_modes(stiffness, building.masses_t)
    bare_models = [replace(model, strut_stiffnesses=np.zeros_like(model.strut_stiffnesses)) for model in models]
    bare_stiffness = np.sum([model.lateral_stiffness for model in bare_models], axis=0)

    irregularities = _irregularities(direction, storey_stiffnesses.sum(axis=0))
    behaviour_factor = building.system.behaviour_factor
    if irregularities:
        behaviour_factor = seismic.behaviour_factor_if_irregular(behaviour_factor)
    longest_period_s = seismic.lateral_force_limit(building.site.spectrum.tc)
    if modes.periods[0] > longest_period_s:
        irregularities.insert(0, Notice("long_period", f"the period exceeds {longest_period_s:g} s"))
    method, shears = _response(building, modes, behaviour_factor, not irregularities)

    frame_shears = seismic.frame_shares(shears, storey_stiffnesses) * torsion.factors
    pattern = building.masses_t * building.levels_m
    strut_forces = np.array([model.largest_strut_forces(pattern) for model in models])
    return Demand(
        period_s=float(modes.periods[0]),
        bare_period_s=float(seismic.natural_modes(bare_stiffness, building.masses_t).periods[0]),
        modes=modes,
        method=method,
        irregularities=irregularities,
        behaviour_factor=behaviour_factor,
        shears_kn=shears,
        stiffnesses_kn_per_m=storey_stiffnesses,
        torsion=torsion,
        frame_shears_kn=frame_shears,
        strut_forces_kn=strut_forces / seismic.storey_shears(pattern) * frame_shears,
    )


def linear_demands(building: Building, directions: Sequence[Direction]) -> list[Demand]:
    """The demand in each direction. They are found together, because all frames resist a twist."""
    pattern = building.masses_t * building.levels_m
    models = {direction.name: list(map(_linear_model, direction.cases)) for direction in directions}
    stiffnesses = {
        name: np.array([seismic.storey_shears(pattern) / model.drifts(pattern) for model in own])
        for name, own in models.items()
    }
    gyration_radius_m = radius_of_gyration_m(directions)
    torsions = {name: torsion_of(building, name, stiffnesses, gyration_radius_m) for name in models}
    return [_demand(each, models[each.name], stiffnesses[each.name], torsions[each.name]) for each in directions]
