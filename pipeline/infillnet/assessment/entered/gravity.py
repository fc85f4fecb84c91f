"""The frames of each direction carry the floor masses: loads that are left out follow from them, others must agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from infillnet.assessment.entered.building import Building, Frame
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.structure.group import FrameGroup
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.support.text import listed

FLOOR_LOAD = "floor_load_kn_per_m"
COLUMN_LOAD = "column_load_kn"
_LIGHTEST = 2 / 3
_HEAVIEST = 1.3
"""The frames' weight over a floor's mass. Engineers count imposed loads and walls differently in the two."""
_LEAST_SHARE_LEFT = 0.5  # of its share of the plan, for a frame without a load beside frames that state theirs


def states_load(frame: Frame) -> bool:
    return FLOOR_LOAD in frame.cells or COLUMN_LOAD in frame.cells


@dataclass(frozen=True)
class Weights:
    """What the frames of one direction weigh at each floor, in tonnes."""

    own_t: Array
    """The floor's beams, the columns below it and the walls that stand on it."""
    loads_t: Array

    @classmethod
    def of(cls, frames: Sequence[FrameGroup], structures: Sequence[Structure]) -> "Weights":
        loads_kn = np.sum([(frame[FLOOR_LOAD] * frame["bay_length_mm"]).sum(axis=1) for frame in frames], axis=0) / 1000
        loads_kn[-1] += sum(frame[COLUMN_LOAD].sum() for frame in frames)
        loads_t = loads_kn / GRAVITY_M_PER_S2
        total_t = np.sum([structure.floor_masses_t for structure in structures], axis=0)
        return cls(total_t - loads_t, loads_t)

    @property
    def total_t(self) -> Array:
        return self.own_t + self.loads_t


def strip_widths_m(building: Building, direction: str) -> Array:
    """The width of floor that each frame carries: halfway to the next line of frames, or to the building's edge."""
    lines_m, line_of_frame = np.unique(building.positions_m(direction), return_inverse=True)
    if len(lines_m) == 1:
        return np.ones(len(line_of_frame))  # only the ratios count
    overhang_m = (building.width_m(direction) - np.ptp(lines_m)) / 2
    midways_m = (lines_m[:-1] + lines_m[1:]) / 2
    edges_m = np.concatenate([[lines_m[0] - overhang_m], midways_m, [lines_m[-1] + overhang_m]])
    return np.diff(edges_m)[line_of_frame]


def derived_loads(building: Building, direction: str, frames: Sequence[FrameGroup]) -> dict[str, list[float]]:
    """The load on each floor's beams, in kN/m, for each frame that states none. In `frames` these have a load of 0.

    Members and walls weigh on their own frame. The rest of a floor's mass is spread evenly over the plan.
    """
    entered = building.frames_of(direction)
    unloaded = [row for row, frame in enumerate(entered) if not states_load(frame)]
    if not unloaded:
        return {}
    weights = Weights.of(frames, [Structure.of(frame) for frame in frames])
    widths_m = strip_widths_m(building, direction)
    areas_m2 = widths_m * [frame["bay_length_mm"].sum() / 1000 for frame in frames]
    slabs_t = np.maximum(building.masses_t - weights.own_t, 0)
    left_t = np.maximum(slabs_t - weights.loads_t, 0)
    by_plan_t = slabs_t * areas_m2[unloaded].sum() / areas_m2.sum()
    if (is_starved := left_t < _LEAST_SHARE_LEFT * by_plan_t).any():
        floor = int(is_starved.argmax())
        raise InputError(
            f"the loads of the other frames leave {left_t[floor]:.1f} t of floor {floor + 1} for "
            f"{listed('frame', [entered[row].name for row in unloaded])}, whose share of the plan is "
            f"{by_plan_t[floor]:.1f} t; give {FLOOR_LOAD} for every frame of direction {direction}, or for none"
        )
    kn_per_m2 = left_t * GRAVITY_M_PER_S2 / areas_m2[unloaded].sum()
    return {entered[row].name: (kn_per_m2 * widths_m[row]).tolist() for row in unloaded}


def require_agreement(building: Building, direction: str, weights: Weights) -> None:
    """Refuse frames that weigh much more or less than a floor's mass: one of the two must be wrong."""
    ratios = weights.total_t / building.masses_t
    disagrees = (ratios > _HEAVIEST) | (ratios < _LIGHTEST)
    if not disagrees.any():
        return
    floor = int(disagrees.argmax())
    all_weights = ", ".join(f"{weight:.1f}" for weight in weights.total_t)
    remedy = f"Correct floor_masses_t; the frames weigh [{all_weights}]"
    if any(map(states_load, building.frames_of(direction))):
        remedy += (
            f". Or correct {FLOOR_LOAD}, which takes a list by floor, so that the frames of each direction carry "
            f"the whole floor. Or give no frame a {FLOOR_LOAD} or a {COLUMN_LOAD}, and the loads follow from the masses"
        )
    raise InputError(
        f"floor {floor + 1} has a mass of {building.masses_t[floor]:g} t, but the frames in direction {direction} "
        f"weigh {weights.total_t[floor]:.1f} t there: {weights.own_t[floor]:.1f} t of members and walls, and "
        f"{weights.loads_t[floor]:.1f} t of loads; allowed: two thirds of the mass to {_HEAVIEST} times it. {remedy}"
    )
