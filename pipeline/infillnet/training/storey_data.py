"""Dataset rows as the arrays that a network is fitted to storey by storey."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.storey_encoding import StoreyEncoding
from infillnet.surrogate.storey_network import SUM

_MOST_PARTS = 3  # each takes seconds to compile
_FEWEST_ROWS_TO_PART = 5000
_FEWEST_STOREYS = 2  # to pass anything between
_ROWS_AT_ONCE = 50_000
_LEAST_SHARE = 0.03  # of the largest storey's value
_LEAST_WEIGHT = 0.25
_NEAR = 0.2  # so far from governing or from its threshold, as a logarithm, a value weighs 1/e as much


class StoreyPart(NamedTuple):
    """Rows of about the same height. A storey that a row lacks is padding."""

    features: Array
    """Indexed [row, storey, input]: a 1 if the row has that storey, its features, and its hand estimates."""
    wanted: Array
    weights: Array
    """These two are indexed [row, quantity]."""
    by_storey: Array
    """Indexed [row, storey, listed quantity]: a share of a sum, or else the log of its own value. NaN is unknown."""


@dataclass(frozen=True)
class StoreyData:
    """The arrays of one fit. They are in parts, since padding all rows to the tallest would double the work."""

    parts: list[StoreyPart]
    pooling: tuple[float | None, ...]
    listed: list[int]
    """The quantities whose value in each storey is known."""


def _heights_of_parts(storeys: Array) -> Sequence[int]:
    """The numbers of storeys to pad to, so that there is the least padding."""
    *lower, tallest = np.unique(np.maximum(storeys, _FEWEST_STOREYS)).tolist()
    if len(storeys) < _FEWEST_ROWS_TO_PART:
        return [tallest]
    own, counts = np.unique(storeys, return_counts=True)
    choices = [np.array([*some, tallest]) for some in itertools.combinations(lower, min(len(lower), _MOST_PARTS - 1))]
    return min(choices, key=lambda heights: heights[np.searchsorted(heights, own)] @ counts).tolist()


def _padded_inputs(encoding: StoreyEncoding, frames: FrameTable, own: Array, storeys: int) -> Array:
    """Those of the rows `own`."""
    inputs = 1 + len(encoding.features.mean) + len(encoding.pooling)
    padded = np.zeros((len(own), storeys, inputs), dtype=np.float32)
    for start in range(0, len(own), _ROWS_AT_ONCE):
        for rows, features, estimates in encoding.encode(frames[own[start : start + _ROWS_AT_ONCE]])[0]:
            padded[start + rows, : features.shape[1]] = np.vstack([np.ones_like(features[:1]), features, estimates]).T
    return padded


def _padded_lists(lists: Array, storeys: int, are_shares: bool) -> Array:
    """Storeys that hardly move, or move backwards, all count as having a small share of the largest value."""
    padded = np.full((len(lists), storeys), np.nan)
    lengths = np.fromiter(map(len, lists), int)
    padded[np.arange(storeys) < lengths[:, None]] = np.array(list(itertools.chain.from_iterable(lists)), dtype=float)
    if are_shares:
        return padded
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(padded, _LEAST_SHARE * np.fmax.reduce(padded, axis=1, keepdims=True)))


def _weights(target: Target, schema: Schema, rows: Values) -> Array:
    """A value weighs most where it decides a result: as the earliest of some parts, or near its threshold."""
    values = rows[target.name]
    decisive = [rows[other.name] for other in schema.targets if target.name in other.parts]
    if target.threshold is not None and target.logarithmic:
        decisive.append(np.array(target.threshold))
    if not decisive:
        return np.full(len(values), target.weight)
    gaps = np.minimum.reduce([abs(np.log(values / other)) for other in decisive])
    return target.weight * (_LEAST_WEIGHT + np.exp(-gaps / _NEAR))


def _goals(schema: Schema, rows: Values) -> tuple[Array, Array]:
    """The values to learn and their weights, indexed [row, quantity]."""
    targets = schema.learned_targets
    with np.errstate(all="ignore"):
        wanted = np.array([np.log(rows[t.name]) if t.logarithmic else rows[t.name] for t in targets], dtype=np.float32)
        weights = np.array([_weights(target, schema, rows) for target in targets], dtype=np.float32)
    is_known = np.isfinite(wanted) & np.isfinite(weights)
    return np.where(is_known, wanted, 0).T, np.where(is_known, weights, 0).T


def storey_data_of(encoding: StoreyEncoding, rows: Values) -> StoreyData:
    """The arrays for these rows. A value that is unknown, or whose row lacks a feature, gets no weight."""
    frames = frames_in(rows)
    targets = encoding.schema.learned_targets
    listed = [position for position, target in enumerate(targets) if target.by_storey in rows]
    wanted, weights = _goals(encoding.schema, rows)
    storeys = frames.largest["storeys"].astype(int)
    heights = _heights_of_parts(storeys)
    parts = []
    for number, height in enumerate(heights):
        own = np.flatnonzero(np.searchsorted(heights, storeys) == number)
        inputs = _padded_inputs(encoding, frames, own, height)
        is_usable: Array = np.asarray(np.isfinite(inputs).all(axis=(1, 2)))
        inputs[~is_usable, :, 1:] = 0
        by_storey = np.empty((len(own), height, len(listed)), dtype=np.float32)
        for place, position in enumerate(listed):
            lists = rows[targets[position].by_storey][own]
            by_storey[..., place] = _padded_lists(lists, height, are_shares=encoding.pooling[position] == SUM)
        parts.append(StoreyPart(inputs, wanted[own], weights[own] * is_usable[:, None], by_storey))
    return StoreyData(parts, encoding.pooling, listed)
