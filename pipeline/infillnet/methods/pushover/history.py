"""What the solver hands back from one push."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from infillnet.support.arrays import Array


class Status(StrEnum):
    """How a push ended."""

    PEAK_PASSED = "peak_passed"
    DRIFT_LIMIT = "drift_limit"
    NO_PEAK = "no_peak"
    STUCK_AFTER_NEAR_COLLAPSE = "stuck_after_near_collapse"
    """It stopped converging before the load had fallen far enough, but beyond every limit state."""
    STUCK_AFTER_PEAK = "stuck_after_peak"
    """It stopped converging between the peak's passing and near collapse."""
    NOT_CONVERGED = "not_converged"
    GRAVITY_FAILED = "gravity_failed"
    TIMED_OUT = "timed_out"
    CRASHED = "crashed"


def fallen_steps(shears: Array, share: float) -> Array:
    """Where the load is below this share of its largest so far. A dip that the next step undoes is the solver's."""
    is_below = shears < share * np.maximum.accumulate(shears)
    return is_below & np.append(is_below[1:], True)


@dataclass(frozen=True)
class History:
    """What the solver recorded, in N and mm. Arrays are indexed [step, storey, position from the left]."""

    status: Status
    base_shear: Array
    floor_displacement: Array
    column_compression: Array
    column_shear: Array
    strut_compression: Array
    last_uplift: Array
    """How far the joint on top of each column has risen at the end, indexed [storey, column line]."""

    @classmethod
    def failed(cls, status: Status) -> "History":
        return cls(status, *[np.empty(0)] * 6)
