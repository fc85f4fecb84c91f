"""`frame/1`: one row of physical features for any frame, for results that the user calculated.

They are the features of `storeys/1` in the weakest storeys, its hand estimates for the whole frame, and the inputs.
"""

import itertools
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.group import FrameGroup
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features.scales import closest_estimate
from infillnet.surrogate.features.storeys_v1 import features as storeys_v1

_ESTIMATES = (
    *("capacity_kn", "displacement_mm", "stiffness_kn_per_mm", "period_s", "storey_drift_percent"),
    "roof_at_near_collapse_drift_mm",
)
_MAY_BE_ZERO = (
    *("floor_load_kn_per_m", "column_load_kn", "opening_ratio", "open_ground_storey", "seismic_detailing"),
    *("infill_thickness_mm", "stirrups_mm2_per_m"),
)
_WEAKEST_WITHIN = 0.06  # as a logarithm of the strength
_ABSENT_STIRRUPS_MM2_PER_M = 400.0


def _pooled(by_storey: Array, t: float) -> Array:
    """The frame's value from its storeys' logarithms; `storey_network.py` explains t."""
    return t * np.logaddexp.reduce(by_storey / t, axis=0)


def _with_stirrups(group: FrameGroup) -> FrameGroup:
    """The hand estimates need stirrups, so a frame with none that are known gets usual ones."""
    name = "stirrups_mm2_per_m"
    return group.with_values({name: np.where(group.largest(name) > 0, group.values[name], _ABSENT_STIRRUPS_MM2_PER_M)})


def _of_frames(frames: FrameTable, constants: dict[str, Any]) -> Array:
    """The estimates, and then the weakest storeys' features, indexed [quantity, row]."""
    if not len(frames):
        return np.empty((len(_ESTIMATES) + constants["storey_features"], 0))
    blocks = []
    for _, groups in itertools.groupby(frames.groups, lambda group: group.storeys):
        features, estimates = storeys_v1.compute([_with_stirrups(g).astype(np.float32) for g in groups], constants)
        strengths = estimates["capacity_kn"]
        weights = np.exp((strengths.min(axis=0) - strengths) / _WEAKEST_WITHIN)
        of_weakest = (features * weights).sum(axis=1) / weights.sum(axis=0)
        pooled = [_pooled(estimates[name], storeys_v1.POOLING[name]) for name in _ESTIMATES]
        blocks.append(np.vstack([*pooled, of_weakest]))
    return np.hstack(blocks)[:, np.argsort(np.concatenate([group.rows for group in frames.groups]))]


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """Those of `storeys/1`, and the estimate of which each target is learned as a correction."""
    of_storeys: dict[str, Any] = storeys_v1.constants(schema, rows) | {"measured": []}
    with np.errstate(all="ignore"):
        quantities = _of_frames(frames_in(rows), of_storeys)
        estimates = dict(zip(_ESTIMATES, quantities, strict=False))
        logs = {target.name: np.log(rows[target.name]) for target in schema.targets if target.logarithmic}
    scales = {name: closest_estimate(values, estimates) for name, values in logs.items()}
    storey_features = len(quantities) - len(_ESTIMATES)
    return of_storeys | {"inputs": list(schema.inputs), "storey_features": storey_features, "scales": scales}


def compute(frames: FrameTable, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    """Of an input in which members differ, the features hold the largest value."""
    quantities = _of_frames(frames, constants)
    values = frames.largest
    inputs = [values[name] if name in _MAY_BE_ZERO else np.log(values[name]) for name in constants["inputs"]]
    estimates = dict(zip(_ESTIMATES, quantities, strict=False))
    scales = {name: estimates[estimate] for name, estimate in constants["scales"].items() if estimate}
    return [*quantities, *inputs], scales
