"""log2 and exp2 of all lanes at once, in single precision. The C library has them for one number at a time only."""

import math

import numpy as np

from infillnet.solver.kernels import formula
from infillnet.solver.simd import Lanes, ldexp, maximum, nearest_exponent, rounded

_LEAST_EXPONENT = -60


def _fitted(function: np.ufunc, reach: float, degree: int) -> list[float]:
    """The coefficients of the polynomial that meets a function at Chebyshev's points within +-reach."""
    points = reach * np.cos(np.pi * (np.arange(degree + 1) + 0.5) / (degree + 1))
    return np.linalg.solve(np.vander(points, increasing=True), function(points)).tolist()


_EXP2 = tuple(_fitted(np.exp2, 0.5, degree=6))
_ARTANH = _fitted(np.arctanh, 3 - 2 * math.sqrt(2), degree=5)[1::2]
_LOG2 = tuple(2 / math.log(2) * coefficient for coefficient in _ARTANH)


@formula
def log2(value: Lanes) -> Lanes:
    """Of singles of zero or more. Zero gives -127."""
    exponent = nearest_exponent(value)
    near_one = ldexp(value, 0.0 - exponent)
    x = (near_one - 1.0) / (near_one + 1.0)  # whose inverse tanh is half the natural logarithm
    x2 = x * x
    return exponent + x * (_LOG2[0] + x2 * (_LOG2[1] + x2 * _LOG2[2]))


@formula
def exp2(value: Lanes) -> Lanes:
    """Of singles of zero or less."""
    value = maximum(value, _LEAST_EXPONENT)
    whole = rounded(value)
    x = value - whole
    x2 = x * x
    c = _EXP2
    return ldexp(c[0] + c[1] * x + x2 * (c[2] + c[3] * x) + x2 * x2 * (c[4] + c[5] * x + c[6] * x2), whole)
