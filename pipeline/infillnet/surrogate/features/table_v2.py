"""`table/2`: the features of `table/1` in double precision, so that an input keeps a small spread beside its size."""

from typing import Any

import numpy as np

from infillnet.structure.schema import Schema
from infillnet.support.arrays import Values
from infillnet.surrogate.features import table_v1

NARROW = "narrow"
"""The constant that lists the inputs whose values single precision could not tell apart."""
_NARROW_SHARE = 1e-3  # of an input's largest size


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """An input that hardly varies gets no logarithm, which would turn its rounding near 1 into a spread around 0."""
    numbers = [name for name in schema.inputs if name not in schema.choices]
    flat = [name for name in numbers if np.ptp(rows[name]) < _NARROW_SHARE * abs(rows[name]).max()]
    kinds = table_v1.constants(schema, rows)["inputs"] | dict.fromkeys(flat, "linear")
    return {"inputs": kinds, NARROW: [name for name in flat if np.ptp(rows[name])]}


compute = table_v1.compute
