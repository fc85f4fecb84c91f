"""`frame/2`: the features of `frame/1`, and those of `table/2` for the user's own inputs beside the frame."""

from dataclasses import replace
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable, with_largest
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features import frame_v1, table_v2


def _own_features(values: Values, constants: dict[str, Any]) -> Array:
    return np.array(table_v2.compute(values, constants)[0], dtype=float)


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """The own features are standardised here already, since those of a frame have only single precision."""
    values = with_largest(rows)
    own = table_v2.constants(replace(schema, inputs=schema.beside_frames), values)
    features = _own_features(values, own)
    spreads = np.where(np.ptp(features, axis=1) > 0, features.std(axis=1), 1.0)
    return {
        "frame": frame_v1.constants(replace(schema, inputs=schema.frame_inputs), rows),
        "own": own | {"means": features.mean(axis=1).tolist(), "spreads": spreads.tolist()},
        table_v2.NARROW: own[table_v2.NARROW],
    }


def compute(frames: FrameTable, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    features, scales = frame_v1.compute(frames, constants["frame"])
    own = constants["own"]
    standardised = (_own_features(frames.largest, own).T - own["means"]) / own["spreads"]
    return [*features, *standardised.T], scales
