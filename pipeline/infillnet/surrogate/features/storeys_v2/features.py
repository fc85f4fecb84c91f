"""What the network sees of each storey, and the hand estimates that it corrects."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from infillnet.structure.group import FLOOR_FORCES, FrameGroup
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values, fill
from infillnet.surrogate.features.storeys_v1 import features as storeys_v1
from infillnet.surrogate.features.storeys_v1.layout import Layout
from infillnet.surrogate.features.storeys_v1.stick import Stick
from infillnet.surrogate.features.storeys_v1.sums import ByHand
from infillnet.surrogate.features.storeys_v2.limits import MemberLimits, StoreyLimits
from infillnet.surrogate.features.storeys_v2.pushed_stick import FEATURE_COUNT, STATES, PushedStick
from infillnet.surrogate.features.storeys_v2.shear import SumsWithShear
from infillnet.surrogate.storey_network import MOST, SUM, StoreyEstimates

_SPACING = "stirrup_spacing_mm"
POOLING = {
    **storeys_v1.POOLING,
    **{f"roof_at_{state}_{cause}_mm": SUM for state in STATES for cause in ("rotation", "thrust")},
    "axial_failure_utilisation": MOST,
    "column_shear_kn": -MOST,
}
"""How the storeys' values make the structure's. The other quantities are taken from the weakest storeys."""


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    return storeys_v1.constants(schema, rows) | {"takes_spacing": _SPACING in schema.inputs}


def _completed(group: FrameGroup, constants: dict[str, Any]) -> FrameGroup:
    """With a triangular load where it has no other, and with no spacing where the model has learned none."""
    absent = {FLOOR_FORCES: np.nan} if FLOOR_FORCES not in group else {}
    if not constants["takes_spacing"]:
        absent[_SPACING] = 0.0
    precision = group.values["bays"].dtype
    return group.with_values({name: np.full((1, 1, 1), value, precision) for name, value in absent.items()})


def _of_members(group: FrameGroup, constants: dict[str, Any]) -> list[Array]:
    """What the stick starts from, and then the features that need no stick."""
    sums = SumsWithShear(Layout(_completed(group, constants)), constants)
    members = MemberLimits(sums)
    limits = members.for_the_stick()
    return [*sums.stick(), *sums.by_hand(), *limits, *sums.features(), *members.features(limits)]


def compute(groups: Sequence[FrameGroup], constants: dict[str, Any]) -> StoreyEstimates:
    """For groups with the same number of storeys, one after the other."""
    counts = [len(group.rows) for group in groups]
    table = np.empty(0)
    for group, end, count in zip(groups, np.cumsum(counts), counts, strict=True):
        rows = _of_members(group, constants)
        if not len(table):  # one array for everything, because copies would take a sixth of the time
            table = np.empty((len(rows) + FEATURE_COUNT, group.storeys, sum(counts)), rows[0].dtype)
        fill(table[: len(rows), :, end - count : end], rows)
    ends = np.cumsum([len(kind._fields) for kind in (Stick, ByHand, StoreyLimits)])
    of_stick, by_hand, limits, features = np.split(table, ends)
    pushed = PushedStick(Stick(*of_stick), ByHand(*by_hand), StoreyLimits(*limits))
    fill(features[-FEATURE_COUNT:], pushed.features())
    return features, pushed.estimates()
