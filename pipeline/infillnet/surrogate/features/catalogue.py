"""The feature sets by name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features import frame_v1, nica2023_v1, sway_v1, table_v1, truss_v1
from infillnet.surrogate.features.storeys_v1 import features as storeys_v1
from infillnet.surrogate.storey_network import StoreyEstimates
from infillnet.tables.schema import Schema


@dataclass(frozen=True)
class FeatureSet:
    constants: Callable[[Schema, Values], dict[str, Any]]
    """What the manifest stores, from the schema and the training rows."""
    compute: Callable[[Values, dict[str, Any]], tuple[list[Array], dict[str, Array]]]
    """The features, and for some learned quantities the log of a scale: the network learns the ratio to it."""
    takes_lists: bool = False
    """Whether it sees each member. A feature may then not exist, as for a bare frame's walls, and counts as usual."""


@dataclass(frozen=True)
class StoreyFeatureSet:
    """For a network that works storey by storey."""

    constants: Callable[[Schema, Values], dict[str, Any]]
    compute: Callable[[Sequence[Structure], dict[str, Any]], StoreyEstimates]
    pooling: Mapping[str, float]
    """For the quantities that are not taken from the weakest storeys: how the storeys' values are pooled."""


STOREY_FEATURE_SETS = {"storeys/1": StoreyFeatureSet(storeys_v1.constants, storeys_v1.compute, storeys_v1.POOLING)}
FEATURE_SETS = {
    "truss/1": FeatureSet(truss_v1.constants, truss_v1.compute),
    "sway/1": FeatureSet(sway_v1.constants, sway_v1.compute),
    "table/1": FeatureSet(table_v1.constants, table_v1.compute),
    "frame/1": FeatureSet(frame_v1.constants, frame_v1.compute, takes_lists=True),
    "nica2023/1": FeatureSet(nica2023_v1.constants, nica2023_v1.compute),
}
