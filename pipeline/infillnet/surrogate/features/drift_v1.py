"""`drift/1`: what stands beside the frame, which is its push and a spectrum. Of the frame, only its storeys count."""

from dataclasses import replace
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable, with_largest
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features import table_v1

_SHARES = ("load_at_", "ground_", "failing_", "top_", "second_", "upper_")
"""How the names start of what lies between 0 and about 1, and so gets no logarithm."""


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    names = ("storeys", *schema.beside_frames)
    shares = tuple(name for name in names if name.startswith(_SHARES))
    return table_v1.constants(replace(schema, inputs=names, not_positive=shares), with_largest(rows))


def compute(frames: FrameTable, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    features, _ = table_v1.compute(frames.largest, constants)
    return features, {"peak_drift_percent": np.log(frames.largest["elastic_drift_percent"])}
