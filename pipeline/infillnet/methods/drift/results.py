"""The columns that a time history gives."""

from typing import TYPE_CHECKING

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.support.arrays import Array, take
from infillnet.tables.table import objects

if TYPE_CHECKING:
    from infillnet.methods.drift.histories import TimeHistory

PEAK_DRIFT = "peak_drift_percent"
COLLAPSED = "collapsed"
NO, YES = "false", "true"
"""The classes of `COLLAPSED`."""
NUMBERS = (PEAK_DRIFT, "failing_storey", "peak_roof_mm", "residual_drift_percent", "peak_floor_acceleration_m_per_s2")
OF_EACH_STOREY = ("storey_drifts_percent", "floor_accelerations_m_per_s2")
_DETAILS = ("limit_state", *OF_EACH_STOREY)
_DECIMALS_IN_A_LIST = 6
BETA = "beta"
COLLAPSE_PROBABILITY = "collapse_probability"
ESTIMATES = (PEAK_DRIFT, BETA, COLLAPSE_PROBABILITY)
"""What a network gives."""


def results_of(history: "TimeHistory | str") -> dict[str, Array]:
    """One row, from a time history or from the reason why there is none. A collapse leaves no residual drift."""
    failure = history if isinstance(history, str) else history.failure
    numbers = [np.nan] * len(NUMBERS)
    collapsed = ""
    if not (isinstance(history, str) or failure):
        numbers = [
            100 * history.peak_drifts.max(),
            int(history.peak_drifts.argmax()) + 1,
            abs(history.roof_mm).max(),
            np.nan if history.has_collapsed else 100 * history.residual_drifts.max(),
            history.peak_accelerations_m_per_s2.max(),
        ]
        collapsed = YES if history.has_collapsed else NO
    columns = {name: np.array([value], dtype=float) for name, value in zip(NUMBERS, numbers, strict=True)}
    return columns | {COLLAPSED: objects([collapsed]), FAILURE: objects([failure])}


def detailed_results_of(history: "TimeHistory | str") -> dict[str, Array]:
    """The same with the limit state, for which the members must have been recorded, and with each storey's values."""
    results = results_of(history)
    details: list[object] = [None] * len(_DETAILS)
    if not (isinstance(history, str) or history.failure):
        details = [
            history.limit_state,
            (100 * history.peak_drifts).round(_DECIMALS_IN_A_LIST).tolist(),
            history.peak_accelerations_m_per_s2.round(_DECIMALS_IN_A_LIST).tolist(),
        ]
    return results | {name: objects([cell]) for name, cell in zip(_DETAILS, details, strict=True)}


def no_details() -> dict[str, Array]:
    """The same columns without rows."""
    return take(detailed_results_of("no row"), slice(0))


def as_flags(collapsed: Array) -> Array:
    """The cells of `COLLAPSED` as a user sees them. One without a result is None."""
    return objects([{NO: False, YES: True}.get(text) for text in collapsed])
