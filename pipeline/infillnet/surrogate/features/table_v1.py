"""`table/1`: the inputs as they are, positive ones as logarithms, text as one column for each value."""

from typing import Any

import numpy as np

from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """How each input is encoded: "log", "linear", or the number of its texts."""

    def kind(name: str) -> str | int:
        if name in schema.choices:
            return len(schema.choices[name])
        return "log" if name not in schema.not_positive and np.all(rows[name] > 0) else "linear"

    return {"inputs": {name: kind(name) for name in schema.inputs}}


def compute(rows: Values, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    features = []
    for name, kind in constants["inputs"].items():
        if isinstance(kind, int):
            features += [rows[name] == position for position in range(kind)]
        else:
            features.append(np.log(rows[name]) if kind == "log" else rows[name])
    return features, {}
