"""Frames of which some are calculated twice, such as once in each direction."""

from dataclasses import dataclass

import numpy as np

from infillnet.support.arrays import Array, Values, length_of


@dataclass(frozen=True)
class LoadCases:
    """The rows to calculate: first one for each frame, then a second one for the frames in `repeated`."""

    rows: Values
    repeated: Array

    def governing(self, results: Values) -> Array | slice:
        """For each frame, the case with the lower capacity. A case without a result governs, since it may be lower."""
        count = length_of(self.rows) - len(self.repeated)
        if not len(self.repeated):
            return slice(None)
        chosen, capacity = np.arange(count), np.nan_to_num(results["capacity_kn"], nan=-np.inf)
        is_lower = capacity[count:] < capacity[self.repeated]
        chosen[self.repeated[is_lower]] = count + np.flatnonzero(is_lower)
        return chosen
