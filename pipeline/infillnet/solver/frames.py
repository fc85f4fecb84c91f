"""What goes into the solver and what comes out of it, with the constants of its model. This file needs no Numba."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array

STEEL_HARDENING = 0.001
"""The last slope of steel over its first. With 1 %, bare portals carry a fifth more than their plastic mechanism."""
STEEL_TRANSITION = (18.0, 0.925, 0.15)
"""R0, cR1 and cR2 of Menegotto and Pinto's curve."""
CRUSHED_STRENGTH_SHARE = 0.2
"""What is left of the concrete's strength from `CRUSHED_STRAIN` on."""
CRUSHED_STRAIN = 0.04
LAYER_EDGES = (-0.5, -0.46, -0.4, -0.31, -0.18, 0.0, 0.18, 0.31, 0.4, 0.46, 0.5)
"""Of a column's concrete, as shares of its depth. They are thin near the faces, where the compressed depth lies."""

PEAK_PASSED_SHARE = 0.8
"""The peak is the largest load before the first fall to this share of it."""
DRIFT_LIMIT = 0.04
"""A push stops once a storey has this drift ratio."""
AT_DRIFT_LIMIT = 0.999 * DRIFT_LIMIT
MOST_STEPS = 600
FIRST_DRIFT = 2e-5
"""Of the first step, which gives the initial stiffness."""


def numbers(*names: str) -> list[tuple[str, type]]:
    """Fields of a record that each hold a float."""
    return [(name, np.float64) for name in names]


_MEMBER = numbers(
    "length",  # between the faces of its joints
    "start_offset",  # from the centre of its lower or left joint to that face
    "end_offset",
    "hinge_length",
    "bending_stiffness",  # EI between the hinges
    "ultimate_rotation",  # the push goes on until the chord rotation at the end of a member has reached this
)
COLUMN = np.dtype(
    _MEMBER
    + numbers("depth", "width", "fc", "concrete_modulus", "fy", "steel_modulus")
    + numbers("face_bars_area", "middle_bars_area", "bars_lever")  # the bars of one face lie this far from the middle
    + numbers("weight")  # on the joint at its top
)
BEAM = np.dtype(_MEMBER + numbers("plastic_moment", "hinge_stiffness"))
"""A length of 0 is the gap between two frames of a building. `hinge_stiffness` is the EI of the hinges."""
STRUT = np.dtype(
    numbers("slope")  # the storey's height over the bay's length
    + numbers("cracking_force", "peak_force", "residual_force")  # horizontal; a peak of 0 means no strut
    + numbers("cracking_sway", "peak_sway", "residual_sway")
)
STOREY = np.dtype(numbers("height", "shear_share"))
"""`shear_share` is the storey's shear over the base shear."""


class Frames(NamedTuple):
    """Structures of one shape, as records. Storeys count from the ground, lines and bays from the left."""

    columns: Array
    """Indexed [structure, storey, line]."""
    beams: Array
    """Indexed [structure, storey, bay]. A storey's beams lie on top of it."""
    struts: Array
    """Indexed [structure, storey, bay]. Each runs from its panel's top left joint to the bottom right one."""
    storeys: Array
    """Indexed [structure, storey]."""

    def with_mirror_images_of(self, numbers: Array) -> "Frames":
        """All structures, and then those with these numbers once more, with left and right exchanged."""
        beams = self.beams[numbers, :, ::-1]
        beams["start_offset"], beams["end_offset"] = beams["end_offset"].copy(), beams["start_offset"].copy()
        images = Frames(self.columns[numbers, :, ::-1], beams, self.struts[numbers, :, ::-1], self.storeys[numbers])
        return Frames(*map(np.concatenate, zip(self, images, strict=True)))


class Ending(IntEnum):
    """Why a push ended."""

    PEAK_PASSED = 0
    DRIFT_LIMIT = 1
    STUCK_AFTER_NEAR_COLLAPSE = 2
    STUCK_AFTER_PEAK = 3
    NOT_CONVERGED = 4
    GRAVITY_FAILED = 5
    COLUMN_CRUSHED = 6
    """The structure has no state nearby, because a column gives way under its compression. That is its collapse."""


_ENDS = numbers(
    *("start_moment", "end_moment"),  # at the faces of the joints. Their sum over the length is the shear
    *("start_rotation", "end_rotation"),  # the chord rotations: of each end against the line between both
)
COLUMN_STEP = np.dtype(_ENDS + numbers("compression", "uplift"))
"""`uplift` is how far the joint at its top has risen."""
BAY_STEP = np.dtype(_ENDS + numbers("thrust"))
"""The beam, and the horizontal force of the strut below it. What is not there has zeros."""


class History(NamedTuple):
    """The steps of some pushes, one push after the other. A push's first step is the state under gravity alone.

    Moments and rotations are positive anticlockwise, and a member starts at its lower or left end.
    """

    endings: Array
    """For each push, an `Ending`."""
    step_counts: Array
    """For each push."""
    base_shear: Array
    """For each step."""
    drifts: Array
    """The drift ratio since gravity, indexed [step, storey]."""
    columns: Array
    """Indexed [step, storey, line]."""
    bays: Array
    """Indexed [step, storey, bay]."""

    @classmethod
    def empty(cls, pushes: int, steps: int, storeys: int, lines: int) -> "History":
        """With room for so many pushes, and so many steps in all."""
        return cls(
            endings=np.zeros(pushes, dtype=np.int64),
            step_counts=np.zeros(pushes, dtype=np.int64),
            base_shear=np.empty(steps),
            drifts=np.empty((steps, storeys)),
            columns=np.empty((steps, storeys, lines), COLUMN_STEP),
            bays=np.empty((steps, storeys, lines - 1), BAY_STEP),
        )

    def filled(self, pushes: int) -> "History":
        """Without the room that its first so many pushes have left."""
        endings, step_counts, *of_steps = self
        steps = step_counts[:pushes].sum()
        return History(endings[:pushes], step_counts[:pushes], *(own[:steps] for own in of_steps))

    def by_push(self, of_steps: Array) -> Array:
        """From values by [step, ...] to values by [..., push, step]. A push that has ended repeats its last step."""
        last = np.cumsum(self.step_counts) - 1
        first = last + 1 - self.step_counts
        steps = np.minimum(first[:, None] + np.arange(self.step_counts.max(initial=2)), last[:, None])
        return np.ascontiguousarray(of_steps[steps].transpose(*range(2, of_steps.ndim + 1), 0, 1))
