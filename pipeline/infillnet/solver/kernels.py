"""How the solver's inner functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any
"""One entry of a structured array. Compiled code reads its fields as attributes."""

# Sums may be reordered, so that loops run in SIMD lanes. NaN must survive: it tells of an iteration that diverged.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A function that makes no arrays. So it need not count references to them, at every call."""
    return register_jitable(**_OPTIONS, _nrt=False)(function)


def formula(function: Function) -> Function:
    """A small kernel that is written into its callers."""
    return register_jitable(**_OPTIONS, _nrt=False, forceinline=True)(function)


def builder(function: Function) -> Function:
    """A function that makes arrays."""
    return register_jitable(**_OPTIONS)(function)


def indices(*names: str) -> list[tuple[str, type]]:
    """Fields of a record that each hold a position in an array. Being unsigned, they need no test for wrapping."""
    return [(name, np.uint32) for name in names]
