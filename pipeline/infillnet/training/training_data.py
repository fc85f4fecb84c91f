"""Dataset rows as the arrays that the network is fitted to."""

from dataclasses import dataclass, replace

import numpy as np

from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.adapted_encoding import AdaptedEncoding, base_outputs, what_ifs_for
from infillnet.surrogate.classes import is_of_class
from infillnet.surrogate.encoding import Encoding, Scaling
from infillnet.surrogate.features.catalogue import FEATURE_SETS, STOREY_FEATURE_SETS
from infillnet.surrogate.features.scales import closest_estimate
from infillnet.surrogate.model import Surrogate
from infillnet.surrogate.storey_encoding import StoreyEncoding, raw_blocks

FAR = 2.5
"""A part this far from governing, as a log, need only be predicted to be at least that far. It may be infinite."""
_NEAR = 0.2  # a part this far from governing weighs 1/e as much
_LEAST_WEIGHT = 0.03
_SINGLE_ROUNDING = 1e-6  # of a value; a smaller spread is only rounding
_DOUBLE_ROUNDING = 1e-13
_ROUNDING_OF_ESTIMATES = 1e-5
"""Hand estimates are ratios and logarithms near 1. One that is 0 but for rounding must not be scaled up."""
_MOST_ROWS_SCALED_BY = 100_000
_FAVOUR_OF_A_BASE = 1.5
"""A hand estimate may be a little closer by chance, but only a base model also tells how its result would respond."""


@dataclass(frozen=True)
class TrainingData:
    """The arrays of one fit, indexed [row, feature] and [row, learned quantity]."""

    features: Array
    wanted: Array
    """In the network's own scale."""
    weights: Array
    gaps: Array
    """For the parts of a minimum or a maximum: how far each is from governing."""
    units: Array
    """For each quantity: what turns the network's error into a relative one, or into standard deviations."""
    directions: Array
    """For each quantity: 1 in a minimum, -1 in a maximum, else 0."""
    quantiles: Array | None = None
    """For each quantity, if the network is to learn a quantile of the wanted values and not the values."""
    are_logits: Array | None = None
    """For each quantity, whether it is the logit of a class, whose wanted value is 1 or 0."""

    @property
    def parts(self) -> list[tuple[Array, ...]]:
        """What a batch is drawn from."""
        return [(self.features, self.wanted, self.weights, self.gaps)]

    @property
    def wanted_by_quantity(self) -> Array:
        """Indexed [learned quantity, row], with NaN where a row says nothing of a quantity."""
        return np.where(self.weights > 0, self.wanted, np.nan).T


def _direction(target: Target) -> int:
    return {"minimum": 1, "maximum": -1}.get(target.rule, 0)


def _learning_goals(target: Target, rows: Values) -> tuple[Array, Array, Array]:
    """The values to learn, their weights and their gaps, by rows."""
    if target.rule == "class":
        positions = rows[target.name]
        parts = np.where(np.isnan(positions), np.nan, is_of_class(target, positions))
    else:
        parts = np.array([rows[name] for name in target.learned], dtype=float)
    with np.errstate(all="ignore"):
        values = np.log(parts) if target.logarithmic else parts
        gaps = np.zeros_like(values)
        weights = np.ones_like(values)
        if direction := _direction(target):
            governing = np.log(rows[target.name])
            gaps = np.clip(direction * (values - governing), 0, FAR)
            values = governing + direction * gaps
            weights = _LEAST_WEIGHT + np.exp(-gaps / _NEAR)
        elif target.rule == "series":
            powers = np.arange(1, len(parts) + 1)[:, None]
            weights = _LEAST_WEIGHT + parts * rows[target.of] ** powers / rows[target.name]
    known = np.isfinite(values)
    return np.where(known, values, np.nan), np.where(known, target.weight * weights, 0), np.where(known, gaps, 0)


def _stacked(schema: Schema, rows: Values) -> tuple[Array, Array, Array]:
    values, weights, gaps = zip(*(_learning_goals(target, rows) for target in schema.learned_targets), strict=True)
    return np.vstack(values), np.vstack(weights), np.vstack(gaps)


def _are_logits(schema: Schema) -> Array:
    return np.array([target.rule == "class" for target in schema.targets for _ in target.learned])


def _without_unseen_parts(schema: Schema, rows: Values) -> Schema:
    """The schema without the parts that no training row has, such as the drift of a seventh storey."""

    def trimmed(target: Target) -> Target:
        if not _direction(target):
            return target
        seen = [i for i, part in enumerate(target.parts) if np.any(np.isfinite(rows[part]) & (rows[part] > 0))]
        return replace(target, parts=tuple(target.parts[i] for i in seen), labels=tuple(target.labels[i] for i in seen))

    return replace(schema, targets=tuple(map(trimmed, schema.targets)))


def _rounding_of(values: Array) -> float:
    return _SINGLE_ROUNDING if values.dtype == np.float32 else _DOUBLE_ROUNDING


def _mean_and_spread(values: Array) -> tuple[float, float]:
    known = values[np.isfinite(values)].astype(float)
    return (known.mean(), known.std()) if len(known) else (0.0, 0.0)


def scaling_of(by_rows: Array, least_spread: float = 0.0, rounding: Array | float = _SINGLE_ROUNDING) -> Scaling:
    """The mean and spread of each quantity. NaN counts as absent, and what does not vary is only centred."""
    mean, spread = np.array([_mean_and_spread(values) for values in by_rows]).T  # one at a time saves memory
    varies = spread > np.maximum(rounding * abs(mean), least_spread)
    return Scaling.of(mean, np.where(varies, spread, np.maximum(1.0, abs(mean))))


def _fit_storey_encoding(schema: Schema, rows: Values) -> StoreyEncoding:
    constants = STOREY_FEATURE_SETS[schema.features].constants(schema, rows)
    blocks = raw_blocks(schema, constants, frames_in(rows)[:_MOST_ROWS_SCALED_BY])
    features = np.hstack([block.features.reshape(len(block.features), -1) for block in blocks])
    unscaled = Scaling.of([0.0] * len(schema.learned), [1.0] * len(schema.learned))
    return StoreyEncoding(schema, constants, scaling_of(features, _ROUNDING_OF_ESTIMATES), unscaled)


def _corrected(base: Surrogate, schema: Schema, rows: Values, offsets: Array) -> dict[str, str]:
    """For each target that is learned as it is: the base model's result that is closest to it, if any helps."""
    outputs = base_outputs(base, schema, frames_in(rows))
    values, _, _ = _stacked(schema, rows)
    is_logarithm = {target.name: target.logarithmic for target in base.schema.targets}
    corrected = {}
    for target in schema.targets:
        if target.rule == "direct":
            position = schema.learned.index(target.name)
            alike = {name: cells for name, cells in outputs.items() if is_logarithm[name] == target.logarithmic}
            if result := closest_estimate(values[position], alike, offsets[position], _FAVOUR_OF_A_BASE):
                corrected[target.name] = result
    return corrected


def fit_encoding(schema: Schema, rows: Values, base: Surrogate | None = None) -> Encoding:
    """The encoding for these training rows. With a `base` model, what is learned is a correction of that."""
    if schema.features in STOREY_FEATURE_SETS:
        return _fit_storey_encoding(schema, rows)
    schema = _without_unseen_parts(schema, rows)
    frames = frames_in(rows)
    unscaled = Scaling.of(0, 1)
    constants = FEATURE_SETS[schema.features].constants_for(schema, rows)
    encoding = Encoding(schema, constants, unscaled, unscaled)
    if base is not None:
        corrected = _corrected(base, schema, rows, encoding.raw(frames)[1])
        what_ifs = what_ifs_for(base.schema, schema)
        encoding = AdaptedEncoding(schema, constants, unscaled, unscaled, base, corrected, what_ifs)
    features, offsets = encoding.raw(frames)
    values, _, gaps = _stacked(schema, rows)
    exact = (gaps < FAR) | (gaps >= FAR).all(axis=1, keepdims=True)
    rounding = np.where(offsets.any(axis=1), _rounding_of(offsets), _rounding_of(values))
    is_scaled = exact & ~_are_logits(schema)[:, None]
    outputs = scaling_of(np.where(is_scaled, values - offsets, np.nan), rounding=rounding)
    least_spread = _ROUNDING_OF_ESTIMATES if FEATURE_SETS[schema.features].takes_lists else 0.0
    return replace(encoding, features=scaling_of(features, least_spread, _rounding_of(features)), outputs=outputs)


def training_data_of(encoding: Encoding, rows: Values) -> TrainingData:
    """The arrays for these rows. A value that is unknown, or whose row lacks a feature, gets no weight."""
    features, offsets = encoding.encode(frames_in(rows))
    values, weights, gaps = _stacked(encoding.schema, rows)
    wanted = (values - offsets - encoding.outputs.mean) / encoding.outputs.spread
    usable = np.isfinite(wanted) & np.isfinite(features).all(axis=0)
    targets = [target for target in encoding.schema.targets for _ in target.learned]
    units = np.where([target.logarithmic for target in targets], encoding.outputs.spread.ravel(), 1.0)

    def by_row_in_float32(array: Array) -> Array:
        by_row = np.array(array.T, dtype=np.float32, order="C")
        by_row[~np.isfinite(by_row)] = 0
        return by_row

    directions = np.array([_direction(target) for target in targets])
    arrays = (features, wanted, weights * usable, gaps, units, directions)
    return replace(TrainingData(*map(by_row_in_float32, arrays)), are_logits=_are_logits(encoding.schema))
