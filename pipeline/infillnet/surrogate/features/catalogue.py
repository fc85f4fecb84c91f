"""The feature sets by name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.structure.frame_table import FrameTable, with_largest
from infillnet.structure.group import FrameGroup
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features import (
    drift_v1,
    frame_v1,
    frame_v2,
    nica2023_v1,
    sway_v1,
    table_v1,
    table_v2,
    truss_v1,
)
from infillnet.surrogate.features.storeys_v1 import features as storeys_v1
from infillnet.surrogate.features.storeys_v2 import features as storeys_v2
from infillnet.surrogate.storey_network import StoreyEstimates


@dataclass(frozen=True)
class FeatureSet:
    """For a learner that sees one row of features."""

    constants: Callable[[Schema, Values], dict[str, Any]]
    """What the manifest stores, from the schema and the training rows."""
    compute: Callable[[Any, dict[str, Any]], tuple[list[Array], dict[str, Array]]]
    """From `view`: the features, and for some learned quantities the log of a scale, to which a ratio is learned."""
    takes_lists: bool = False
    """Whether it sees each member. A feature may then not exist, as for a bare frame's walls, and counts as usual."""
    precision: type = np.float32
    """That of its inputs, features and scales, until they are standardised."""

    def view(self, frames: FrameTable, schema: Schema) -> FrameTable | Values:
        """The frames themselves, or else one number for each input."""
        if self.takes_lists:
            return frames
        matrix: Array = np.array([frames.largest[name] for name in schema.inputs], dtype=self.precision)
        return dict(zip(schema.inputs, matrix, strict=True))

    def constants_for(self, schema: Schema, rows: Values) -> dict[str, Any]:
        """The constants for these training rows."""
        return self.constants(schema, rows if self.takes_lists else with_largest(rows))


@dataclass(frozen=True)
class StoreyFeatureSet:
    """For a network that works storey by storey."""

    constants: Callable[[Schema, Values], dict[str, Any]]
    compute: Callable[[Sequence[FrameGroup], dict[str, Any]], StoreyEstimates]
    pooling: Mapping[str, float]
    """For the quantities that are not taken from the weakest storeys: how the storeys' values are pooled."""
    takes_double_precision: bool = True


TABLE_FEATURES = "table/2"
"""The feature set that a user's own inputs get."""
STOREY_FEATURE_SETS = {
    "storeys/1": StoreyFeatureSet(
        storeys_v1.constants, storeys_v1.compute, storeys_v1.POOLING, takes_double_precision=False
    ),
    "storeys/2": StoreyFeatureSet(storeys_v2.constants, storeys_v2.compute, storeys_v2.POOLING),
}
FEATURE_SETS = {
    "truss/1": FeatureSet(truss_v1.constants, truss_v1.compute),
    "sway/1": FeatureSet(sway_v1.constants, sway_v1.compute),
    "table/1": FeatureSet(table_v1.constants, table_v1.compute),
    "table/2": FeatureSet(table_v2.constants, table_v2.compute, precision=np.float64),
    "frame/1": FeatureSet(frame_v1.constants, frame_v1.compute, takes_lists=True),
    "frame/2": FeatureSet(frame_v2.constants, frame_v2.compute, takes_lists=True),
    "drift/1": FeatureSet(drift_v1.constants, drift_v1.compute, takes_lists=True),
    "nica2023/1": FeatureSet(nica2023_v1.constants, nica2023_v1.compute),
}
