"""A method's results for laboratory specimens, some of which it may refuse."""

import numpy as np

from infillnet.methods.method import Method
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array
from infillnet.tables.problems import Problems


def results_of(method: Method, frames: FrameTable) -> dict[str, Array]:
    """The result columns of these regular frames; empty cells for those that the method refuses."""
    problems = Problems(len(frames))
    method.check(frames, problems)
    taken = frames[~problems.bad]
    results = {}
    for name, cells in method.present(taken, method.analyze(taken))[0].items():
        results[name] = np.full(len(problems.bad), None if cells.dtype == object else np.nan)
        results[name][~problems.bad] = cells
    return results
