"""The columns that a time history gives."""

from typing import TYPE_CHECKING

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.support.arrays import Array
from infillnet.tables.table import objects

if TYPE_CHECKING:
    from infillnet.methods.drift.histories import TimeHistory

PEAK_DRIFT = "peak_drift_percent"
COLLAPSED = "collapsed"
NO, YES = "false", "true"
"""The classes of `COLLAPSED`."""
NUMBERS = (PEAK_DRIFT, "failing_storey", "peak_roof_mm", "residual_drift_percent", "peak_floor_acceleration_m_per_s2")


def results_of(history: "TimeHistory | str") -> dict[str, Array]:
    """One row, from a time history or from the reason why there is none. A collapse leaves no residual drift."""
    failure = history if isinstance(history, str) else history.failure
    numbers = [np.nan] * len(NUMBERS)
    collapsed = ""
    if not (isinstance(history, str) or failure):
        numbers = [
            100 * history.peak_drifts.max(),
            history.peak_drifts.argmax() + 1,
            abs(history.roof_mm).max(),
            np.nan if history.has_collapsed else 100 * history.residual_drifts.max(),
            history.peak_accelerations_m_per_s2.max(),
        ]
        collapsed = YES if history.has_collapsed else NO
    columns = {name: np.array([value], dtype=float) for name, value in zip(NUMBERS, numbers, strict=True)}
    return columns | {COLLAPSED: objects([collapsed]), FAILURE: objects([failure])}
