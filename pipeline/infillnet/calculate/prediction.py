"""A model's results for frames, each in the load case that governs it."""

from infillnet.methods.method import Method
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array
from infillnet.surrogate.model import Surrogate
from infillnet.tables.row_warnings import RowWarning

Prediction = tuple[dict[str, Array], list[RowWarning], list[RowWarning]]
"""The results with their intervals, the warnings on them, and why rows are outside the domain."""


def prediction_of(method: Method, model: Surrogate, frames: FrameTable) -> Prediction:
    cases = method.load_cases(frames)
    of_all_cases = model.run(cases.to_calculate())
    governing, directions = cases.governing(of_all_cases.results)
    estimates, intervals, outside = model.checked(frames, of_all_cases.of_rows(governing))
    results, warnings = method.present(frames, estimates | directions)
    return results | intervals, warnings, outside


def prediction_in_bulk(method: Method, model: Surrogate, frames: FrameTable) -> Prediction:
    """The same by the compiled network, for a helper process that keeps it loaded."""
    from infillnet.surrogate.compiled_network import compiled

    return prediction_of(method, compiled(model), frames)
