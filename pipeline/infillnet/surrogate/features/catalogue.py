"""The feature sets by name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features import nica2023_v1, sway_v1, table_v1, truss_v1
from infillnet.tables.schema import Schema


@dataclass(frozen=True)
class FeatureSet:
    constants: Callable[[Schema, Values], dict[str, Any]]
    """What the manifest stores, from the schema and the training rows."""
    compute: Callable[[Values, dict[str, Any]], tuple[list[Array], dict[str, Array]]]
    """The features, and for some learned quantities the log of a scale: the network learns the ratio to it."""


FEATURE_SETS = {
    "truss/1": FeatureSet(truss_v1.constants, truss_v1.compute),
    "sway/1": FeatureSet(sway_v1.constants, sway_v1.compute),
    "table/1": FeatureSet(table_v1.constants, table_v1.compute),
    "nica2023/1": FeatureSet(nica2023_v1.constants, nica2023_v1.compute),
}
