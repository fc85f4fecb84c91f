"""A model's results for frames, each in the load case that governs it."""

from collections.abc import Mapping

import numpy as np

from infillnet.methods.load_cases import LoadCases
from infillnet.methods.method import Method
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.domain import OUTSIDE
from infillnet.surrogate.model import NetworkOutput, Surrogate
from infillnet.surrogate.results import only_known_numbers
from infillnet.tables.row_warnings import RowWarning

Prediction = tuple[dict[str, Array], list[RowWarning], list[RowWarning]]
"""The results with their intervals, the warnings on them, and why rows are outside the domain."""
_PEAK = "capacity_kn"
_OPEN_WITHIN = 0.7  # of the peak's half width. A network errs alike in both cases, so it knows their difference better


def _outside_the_domain(intervals: Values, rows: Array) -> dict[str, Array]:
    """The intervals without those of some rows, and `in_domain` to match."""
    emptied = {name: np.where(rows, np.nan, ends) for name, ends in intervals.items()}
    return emptied | {"in_domain": intervals["in_domain"] & ~rows}


def _around_results(intervals: Values, results: Values, schema: Schema) -> dict[str, Array]:
    """A method may have moved a result, or left it empty. Its interval then still holds it, or is empty too."""
    moved = dict(intervals)
    for target in schema.targets:
        if target.interval and target.name in results:
            low, high = target.interval
            moved[low] = np.minimum(intervals[low], results[target.name])
            moved[high] = np.maximum(intervals[high], results[target.name])
    return moved


def _allowing_for_the_other_case(output: NetworkOutput, cases: LoadCases) -> NetworkOutput:
    """Where both load cases have about the same peak, either may govern, so each interval reaches for the other's."""
    if not len(cases.mirrored) or _PEAK not in output.half_widths:
        return output
    right = cases.mirrored
    left = len(cases.frames) + np.arange(len(right))

    def distance(name: str) -> Array:
        with np.errstate(all="ignore"):
            return abs(np.log(output.results[name][right] / output.results[name][left]))

    of_peaks = (output.half_widths[_PEAK][right] + output.half_widths[_PEAK][left]) / 2
    is_open = np.exp(-((distance(_PEAK) / (_OPEN_WITHIN * of_peaks)) ** 2))
    half_widths = {name: widths.copy() for name, widths in output.half_widths.items()}
    for name in half_widths.keys() - {_PEAK}:  # the peak is the lower of both, whichever that is
        reach = is_open * distance(name)
        for rows in (right, left):
            half_widths[name][rows] = np.hypot(half_widths[name][rows], reach)
    return output._replace(half_widths=half_widths)


def _only_what_is_known(schema: Schema, results: Values, estimates: Values) -> dict[str, Array]:
    """Where a target has no number, no part governs it either."""
    known = only_known_numbers(schema, results, estimates, results["in_domain"])
    for target in schema.targets:
        if target.absent_with and target.label_column:
            known[target.label_column] = np.where(
                np.isnan(known[target.name]), np.array(None), known[target.label_column]
            )
    return known


def prediction_of(method: Method, model: Surrogate, frames: FrameTable, exceeds: Mapping[str, float]) -> Prediction:
    """For each result in `exceeds`, the chance of exceeding its value is added."""
    cases = method.load_cases(frames)
    of_all_cases = _allowing_for_the_other_case(model.run(cases.to_calculate()), cases)
    governing, directions = cases.governing(of_all_cases.results)
    estimates, intervals, outside = model.checked(frames, of_all_cases.of_rows(governing), exceeds)
    results, warnings = method.present(frames, estimates | directions)
    intervals = _around_results(intervals, results, model.schema)
    unlearned = method.beyond_any_model(frames)
    for warning in warnings:
        if warning.code in method.warnings_beyond_a_model and warning.rows.any():
            unlearned.append(RowWarning(OUTSIDE, f"{warning.message}, and there a model errs too much", warning.rows))
    for warning in unlearned:
        intervals = _outside_the_domain(intervals, warning.rows)
    return _only_what_is_known(model.schema, results | intervals, estimates), warnings, outside + unlearned


def prediction_in_bulk(
    method: Method, model: Surrogate, frames: FrameTable, exceeds: Mapping[str, float]
) -> Prediction:
    """The same by the compiled network, for a helper process that keeps it loaded."""
    from infillnet.surrogate.compiled_network import compiled

    return prediction_of(method, compiled(model), frames, exceeds)
