"""An array that NumPy's functions accept, and that records what they do to it as ONNX operators.

So the features, the decoding and the Gaussian process are exported from the code that `predict` runs.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import ndonnx as ndx
import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

_OTHER_NAMES = {
    "absolute": "abs",
    "power": "pow",
    "invert": "logical_not",
    "bitwise_and": "logical_and",
    "bitwise_or": "logical_or",
}


def _graph(value: Any, dtype: Any = None) -> ndx.Array:
    """A traced or a constant value, in a NumPy type if one is given."""
    if not isinstance(value, Traced):
        return ndx.asarray(np.asarray(value, dtype))
    return value.graph if dtype is None else ndx.astype(value.graph, ndx.from_numpy_dtype(np.dtype(dtype)))


def _common(values: Sequence[Any]) -> list[ndx.Array]:
    """The values in the type that NumPy would give to all."""
    dtype = np.result_type(*(value.dtype if isinstance(value, Traced) else value for value in values))
    return [_graph(value, dtype) for value in values]


class Traced(NDArrayOperatorsMixin):
    """It has no length and no values, so code that asks for either fails at once."""

    def __init__(self, graph: ndx.Array) -> None:
        self.graph = graph

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.graph.dtype.unwrap_numpy()

    def __bool__(self) -> bool:
        raise TypeError("a traced array has no value")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        if ufunc is np.cbrt:
            return self ** (1 / 3)
        if ufunc is np.power and isinstance(inputs[1], int) and inputs[1] > 0:
            return reduce(operator.mul, [self] * inputs[1])
        operands = _common(inputs)
        return Traced(getattr(ndx, _OTHER_NAMES.get(ufunc.__name__, ufunc.__name__))(*operands))

    def __array_function__(self, function: Any, _types: Any, arguments: Any, options: Any) -> Any:
        return Traced(_FUNCTIONS[function](*arguments, **options)) if function in _FUNCTIONS else NotImplemented

    def __getitem__(self, key: Any) -> "Traced":
        keys = key if isinstance(key, tuple) else (key,)
        return Traced(self.graph[(*keys, ...)])

    @property
    def T(self) -> "Traced":
        return Traced(ndx.matrix_transpose(self.graph))

    def astype(self, dtype: Any) -> "Traced":
        return Traced(_graph(self, dtype))

    def clip(self, low: float, high: float) -> Any:
        traced: Any = self
        return np.minimum(np.maximum(traced, low), high)

    def __getattr__(self, name: str) -> Callable[..., "Traced"]:
        if name not in ("sum", "mean", "min", "max", "argmin", "argmax", "any", "all"):
            raise AttributeError(name)
        return lambda axis: Traced(getattr(ndx, name)(self.graph, axis=axis))


def _filled_like(value: float, like: Traced, dtype: Any = None) -> ndx.Array:
    return ndx.full_like(_graph(like, dtype), value)


def _is_in(values: Traced, among: Sequence[float]) -> ndx.Array:
    return reduce(ndx.logical_or, [values.graph == float(each) for each in among], _filled_like(False, values, bool))


_FUNCTIONS: dict[Any, Callable[..., ndx.Array]] = {
    np.where: lambda condition, *values: ndx.where(_graph(condition), *_common(values)),
    np.stack: lambda values: ndx.stack(_common(values)),
    np.concatenate: lambda values: ndx.concat(_common(values)),
    np.zeros_like: partial(_filled_like, 0.0),
    np.ones_like: partial(_filled_like, 1.0),
    np.nan_to_num: lambda values: ndx.where(ndx.isnan(values.graph), _filled_like(0.0, values), values.graph),
    np.isin: _is_in,
}


def numbers_of_rows() -> Any:
    """An input of the graph."""
    return Traced(ndx.argument(shape=("rows",), dtype=ndx.float64))


def texts_of_rows(choices: Sequence[str]) -> tuple[Any, Any]:
    """An input of the graph, and the position of each of its texts among the choices. Another text gives NaN."""
    texts = ndx.argument(shape=("rows",), dtype=ndx.utf8)
    positions = ndx.extensions.static_map(texts, {text: at for at, text in enumerate(choices)}, default=-1)
    numbers: Any = Traced(positions).astype(float)
    return Traced(texts), np.where(numbers < 0, np.nan, numbers)


def looked_up(labels: Sequence[Any], positions: Any) -> Any:
    """The label at each position."""
    return Traced(ndx.take(_graph(labels), _graph(positions, np.int64), axis=0))
