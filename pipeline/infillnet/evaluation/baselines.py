"""Simple models on the plain inputs, fitted to the network's training rows."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression

from infillnet.support.arrays import Array, Values, length_of
from infillnet.surrogate.features import table_v1
from infillnet.tables.schema import Schema


def predict_baseline(name: str, schema: Schema, train: Values, test: Values, seed: int) -> dict[str, Array]:
    """A baseline's predictions for the test rows. `linear` is linear in the logs of what is positive: a power law."""
    constants = table_v1.constants(schema, train)

    def features(rows: Values) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(np.array(table_v1.compute(rows, constants)[0], dtype=float).T, neginf=0)

    predicted = {}
    for target in schema.main_targets:
        if name == "linear":
            model = LinearRegression()
        else:
            rows_in_a_leaf = int(np.clip(length_of(train) // 200, 2, 20))
            model = HistGradientBoostingRegressor(max_iter=500, min_samples_leaf=rows_in_a_leaf, random_state=seed)
        model.fit(features(train), np.log(train[target.name]) if target.logarithmic else train[target.name])
        values = model.predict(features(test))
        predicted[target.name] = np.exp(values) if target.logarithmic else values
    return predicted
