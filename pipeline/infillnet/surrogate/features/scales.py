"""Which of some estimates a target is best learned as a correction of."""

import numpy as np

from infillnet.support.arrays import Array, Values


def closest_estimate(values: Array, estimates: Values, present: Array | float = 0.0, favour: float = 1.0) -> str | None:
    """The estimate whose difference from `values` varies least, or None if none beats the `present` one.

    The variance of that one counts `favour` times.
    """

    def scatter(estimate: Array | float) -> float:
        differences = (values - estimate)[np.isfinite(values)]
        is_known = len(differences) > 1 and np.isfinite(differences).all()
        return float(differences.var()) if is_known else np.inf

    best = min(estimates, key=lambda name: scatter(estimates[name]), default=None)
    return best if best is not None and scatter(estimates[best]) < favour * scatter(present) else None
