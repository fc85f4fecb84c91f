"""A dataset's pushes as a model learns them, and is scored on them."""

import numpy as np

from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.results.columns import combined_results
from infillnet.methods.pushover.status import Status
from infillnet.structure.frame_table import frames_in
from infillnet.structure.limit_states import LIMIT_STATES, NEAR_COLLAPSE
from infillnet.support.arrays import Array, Values

_AT_THE_END = (
    "failing_storey",
    quantities.LAST_DRIFT,
    *quantities.MECHANISM_SIGNS,
    *quantities.FALLING_POINTS,
    *(names.utilisation for names in quantities.SHEAR.values()),
)
_ROOFS = (quantities.ROOF_AT, quantities.DUCTILE_ROOF_AT, quantities.LIMIT_STATE_MM)


def _only_bounds(rows: Values) -> dict[str, Array]:
    """For some results, the rows that were stuck before near collapse, and so do not tell them."""
    is_stuck = rows["solver_status"] == Status.STUCK_AFTER_PEAK.value
    end = rows[quantities.ROOF_AT[NEAR_COLLAPSE]]
    unknown = dict.fromkeys(_AT_THE_END, is_stuck)
    for state in LIMIT_STATES:
        held = [names[state] for names in _ROOFS if names[state] in rows]  # an earlier revision has no parts
        unknown |= {name: is_stuck & (rows[name] >= end) for name in held}
        unknown[quantities.STOREY_AT[state]] = unknown[quantities.ROOF_AT[state]]
    return unknown


def learnable_pushes(rows: Values) -> dict[str, Array]:
    """The rows with the results that combine several causes, and with NaN for those that are only bounds."""
    rows = {**rows, **combined_results(frames_in(rows), rows)}
    return rows | {name: np.where(where, np.nan, rows[name]) for name, where in _only_bounds(rows).items()}
