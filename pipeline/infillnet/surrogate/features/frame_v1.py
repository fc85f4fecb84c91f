"""`frame/1`: one row of physical features for any frame, for results that the user calculated.

They are the features of `storeys/1` in the weakest storeys, its hand estimates for the whole frame, and the inputs.
"""

import itertools
from typing import Any

import numpy as np

from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Values, length_of
from infillnet.surrogate.features.scales import closest_estimate
from infillnet.surrogate.features.storeys_v1 import features as storeys_v1
from infillnet.tables.schema import Schema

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


def _of_structures(rows: Values, k: dict[str, Any]) -> Array:
    """The estimates, and then the weakest storeys' features, indexed [quantity, row]."""
    stirrups = rows["stirrups_mm2_per_m"]
    rows = {**rows, "stirrups_mm2_per_m": np.where(stirrups > 0, stirrups, _ABSENT_STIRRUPS_MM2_PER_M)}
    blocks: list[Array] = []
    positions: list[Array] = []
    for _, groups in itertools.groupby(Structure.groups_of(rows, dtype=np.float32), lambda group: group[1].storeys):
        own_positions, structures = zip(*groups, strict=True)
        features, estimates = storeys_v1.compute(structures, k)
        strengths = estimates["capacity_kn"]
        weights = np.exp((strengths.min(axis=0) - strengths) / _WEAKEST_WITHIN)
        of_weakest = (features * weights).sum(axis=1) / weights.sum(axis=0)
        blocks.append(np.vstack([*(_pooled(estimates[n], storeys_v1.POOLING[n]) for n in _ESTIMATES), of_weakest]))
        positions += own_positions
    if not blocks:
        return np.empty((len(_ESTIMATES) + k["storey_features"], length_of(rows)))
    return np.hstack(blocks)[:, np.argsort(np.concatenate(positions))]


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    k: dict[str, Any] = storeys_v1.constants(schema, rows) | {"measured": []}
    with np.errstate(all="ignore"):
        quantities = _of_structures(rows, k)
        estimates = dict(zip(_ESTIMATES, quantities, strict=False))
        logs = {target.name: np.log(rows[target.name]) for target in schema.targets if target.logarithmic}
    scales = {name: closest_estimate(values, estimates) for name, values in logs.items()}
    return k | {"inputs": list(schema.inputs), "storey_features": len(quantities) - len(_ESTIMATES), "scales": scales}


def compute(rows: Values, k: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    quantities = _of_structures(rows, k)
    inputs = [rows[name] if name in _MAY_BE_ZERO else np.log(rows[name]) for name in k["inputs"]]
    scales = {name: quantities[_ESTIMATES.index(estimate)] for name, estimate in k["scales"].items() if estimate}
    return [*quantities, *inputs], scales
