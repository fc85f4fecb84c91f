"""What goes into a time history and what comes out of it, in N, mm, t and s. This file needs no Numba."""

from enum import IntEnum
from typing import NamedTuple

from infillnet.support.arrays import Array

COLLAPSE_DRIFT = 0.1
"""A storey with a larger drift ratio has collapsed."""


class Excitation(NamedTuple):
    """The matrices are in the storeys' sways, and indexed [storey, storey]."""

    mass: Array
    damping: Array
    ground: Array
    """Its acceleration at each step. The structure is at rest at the first."""
    time_step: float
    reference_force: float
    """The unbalance of a state may be a small share of this."""
    last_drift: float
    """The analysis ends once a storey is beyond this drift ratio."""


class Outcome(IntEnum):
    """Why a time history ended."""

    FINISHED = 0
    LAST_DRIFT = 1
    COLUMN_CRUSHED = 2
    NOT_CONVERGED = 3
    GRAVITY_FAILED = 4
    OUT_OF_ROOM = 5
    """For the members' extremes. `shake` then starts again with more."""


class Motion(NamedTuple):
    """Each array is indexed [step, storey]."""

    drifts: Array
    """The drift ratio since gravity."""
    shears: Array
    """What the members resist with, less P-delta. The damping is not in it."""
    accelerations: Array
    """Of the floor on top, with the ground's."""
