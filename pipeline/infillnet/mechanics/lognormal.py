"""Lognormal fragility curves, and the order that the curves of one building must keep."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from infillnet.support.arrays import Array, Real


class Lognormal(NamedTuple):
    """The chance that an intensity reaches one limit state."""

    median: float
    """The intensity that reaches it in half of all earthquakes."""
    beta: float
    """The standard deviation of that intensity's logarithm."""

    def probability_at(self, intensities: Real) -> Real:
        """The intensities have the median's unit."""
        with np.errstate(divide="ignore"):  # an intensity of 0 rightly gives a probability of 0
            return ndtr(np.log(np.divide(intensities, self.median)) / self.beta)


def in_order(curves: Sequence[Lognormal], intensities: Array) -> Array:
    """Probabilities by [state, intensity], from the lightest state, each held to that of the state before.

    Curves with different betas cross somewhere, and beyond that the graver state would be the likelier one.
    """
    return np.minimum.accumulate([curve.probability_at(intensities) for curve in curves], axis=0)
