"""The storey network with its activation compiled. Loading Numba takes longer than that saves on a small table."""

from dataclasses import dataclass, replace

import numpy as np

from infillnet.support import compiling
from infillnet.support.arrays import Array
from infillnet.surrogate.model import Surrogate
from infillnet.surrogate.storey_network import StoreyNetwork

_TANH_IS_ONE = np.float32(9)  # in single precision


def _tanh_fraction(levels: int) -> tuple[Array, Array]:
    """tanh(x)/x by Lambert's continued fraction, as two polynomials in x^2 with the highest power first."""
    numerator = np.array([1.0])
    denominator = np.array([2.0 * levels + 1])
    for level in reversed(range(levels)):
        times_x_squared = np.append(numerator, 0)
        numerator = denominator
        denominator = np.polyadd((2 * level + 1) * denominator, times_x_squared)
    return (numerator / denominator[-1]).astype(np.float32), (denominator / denominator[-1]).astype(np.float32)


_NUMERATOR, _DENOMINATOR = _tanh_fraction(14)


@compiling.compiled(fastmath={"contract"})
def add_silu(halves: Array, hidden: Array) -> None:
    """Add silu(2*halves) to `hidden`. Both are flat. Unlike a call of the library's tanh, this runs in SIMD lanes."""
    for at in range(len(halves)):
        half = halves[at]
        x = min(max(half, -_TANH_IS_ONE), _TANH_IS_ONE)
        numerator = _NUMERATOR[0]
        denominator = _DENOMINATOR[0]
        for power in range(1, len(_NUMERATOR)):
            numerator = numerator * (x * x) + _NUMERATOR[power]
            denominator = denominator * (x * x) + _DENOMINATOR[power]
        hidden[at] += half + half * x * numerator / denominator


@dataclass(frozen=True)
class _CompiledSilu(StoreyNetwork):
    def _add_activated(self, sums: Array, hidden: Array) -> None:
        add_silu(sums.reshape(-1), hidden.reshape(-1))


def compiled(model: Surrogate) -> Surrogate:
    """The same model, faster in bulk. Its results differ by rounding."""
    network = model.network
    if not isinstance(network, StoreyNetwork) or network.activation != "silu":
        return model
    return replace(model, network=_CompiledSilu(network.weights, network.activation, network.pooling))
