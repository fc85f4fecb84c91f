"""A model's results for frames, each in the load case that governs it."""

import numpy as np

from infillnet.methods.method import Method
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.domain import OUTSIDE
from infillnet.surrogate.model import Surrogate
from infillnet.tables.row_warnings import RowWarning

Prediction = tuple[dict[str, Array], list[RowWarning], list[RowWarning]]
"""The results with their intervals, the warnings on them, and why rows are outside the domain."""


def _outside_the_domain(intervals: Values, rows: Array) -> dict[str, Array]:
    """The intervals without those of some rows, and `in_domain` to match."""
    emptied = {name: np.where(rows, np.nan, ends) for name, ends in intervals.items()}
    return emptied | {"in_domain": intervals["in_domain"] & ~rows}


def prediction_of(method: Method, model: Surrogate, frames: FrameTable) -> Prediction:
    cases = method.load_cases(frames)
    of_all_cases = model.run(cases.to_calculate())
    governing, directions = cases.governing(of_all_cases.results)
    estimates, intervals, outside = model.checked(frames, of_all_cases.of_rows(governing))
    results, warnings = method.present(frames, estimates | directions)
    unlearned = method.beyond_any_model(frames)
    for warning in warnings:
        if warning.code in method.warnings_beyond_a_model and warning.rows.any():
            unlearned.append(RowWarning(OUTSIDE, f"{warning.message}, and there a model errs too much", warning.rows))
    for warning in unlearned:
        intervals = _outside_the_domain(intervals, warning.rows)
    return results | intervals, warnings, outside + unlearned


def prediction_in_bulk(method: Method, model: Surrogate, frames: FrameTable) -> Prediction:
    """The same by the compiled network, for a helper process that keeps it loaded."""
    from infillnet.surrogate.compiled_network import compiled

    return prediction_of(method, compiled(model), frames)
