"""Simple models on the plain inputs, fitted to the network's training rows."""

from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from infillnet.structure.frame_table import with_largest
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values, length_of
from infillnet.surrogate.features import table_v2


def _regressor(name: str, row_count: int, seed: int) -> Any:
    if name == "linear":
        return make_pipeline(StandardScaler(), LinearRegression())  # unscaled, it takes a tiny input for rounding
    rows_in_a_leaf = int(np.clip(row_count // 200, 2, 20))  # the default of 20 would leave a small table few leaves
    return HistGradientBoostingRegressor(max_iter=500, min_samples_leaf=rows_in_a_leaf, random_state=seed)


def predict_baseline(name: str, schema: Schema, train: Values, test: Values, seed: int) -> dict[str, Array]:
    """A baseline's predictions for the test rows. `linear` is linear in the logs of what is positive: a power law."""
    constants = table_v2.constants(schema, with_largest(train))

    def features(rows: Values) -> Array:
        with np.errstate(all="ignore"):
            columns, _ = table_v2.compute(with_largest(rows), constants)
            return np.nan_to_num(np.array(columns, dtype=float).T, neginf=0)

    predicted = {}
    for target in schema.main_targets:
        wanted = np.log(train[target.name]) if target.logarithmic else train[target.name]
        values = _regressor(name, length_of(train), seed).fit(features(train), wanted).predict(features(test))
        predicted[target.name] = np.exp(values) if target.logarithmic else values
    return predicted
