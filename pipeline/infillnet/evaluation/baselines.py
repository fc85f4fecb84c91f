"""Simple scikit-learn models that stand in the place of a network, on its features and for its learned quantities."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.special import logit
from sklearn.dummy import DummyClassifier, DummyRegressor
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression

from infillnet.structure.schema import Target
from infillnet.support.arrays import Array

Make = Callable[[], Any]
"""Gives a new scikit-learn estimator."""
_LEAST_PROBABILITY = 1e-6


def estimators(name: str, row_count: int, seed: int) -> tuple[Make, Make]:
    """A baseline's regressor and its classifier. `linear` is linear in the logs of what is positive: a power law."""
    if name == "linear":
        return LinearRegression, lambda: LogisticRegression(max_iter=1000)
    rows_in_a_leaf = int(np.clip(row_count // 200, 2, 20))  # the default of 20 would leave a small table few leaves
    options = {"min_samples_leaf": rows_in_a_leaf, "random_state": seed}
    return (
        lambda: HistGradientBoostingRegressor(max_iter=500, **options),
        # Its own early stop would split the rows by class, which fails for a class of one row.
        lambda: HistGradientBoostingClassifier(max_iter=60, max_depth=4, early_stopping=False, **options),
    )


class Estimators:
    """One regressor for each learned number, and one classifier for each class target."""

    def __init__(
        self, targets: Sequence[Target], features: Array, wanted: Array, regressor: Make, classifier: Make | None
    ) -> None:
        """`features` is indexed [row, feature], and `wanted` [quantity, row] with NaN where a value is not known."""
        self._fitted: list[tuple[Any, int]] = []
        """Each estimator with its number of classes, which is 0 for a regressor."""
        start = 0
        for target in targets:
            own = wanted[start : start + len(target.learned)]
            start += len(own)
            if target.rule == "class":
                classes = np.where(np.isnan(own[0]), np.nan, own.argmax(axis=0))
                self._fitted.append((_fit(classifier or DummyClassifier, DummyClassifier, features, classes), len(own)))
            else:
                self._fitted += [(_fit(regressor, DummyRegressor, features, values), 0) for values in own]

    def forward(self, features: Array, head: None = None) -> Array:
        """As a network's: numbers, and the logit of each class."""
        rows = np.nan_to_num(features.T.astype(float), posinf=0, neginf=0)
        outputs = []
        for estimator, classes in self._fitted:
            if not classes:
                outputs.append(np.reshape(estimator.predict(rows), (1, len(rows))))
                continue
            probabilities = np.zeros((classes, len(rows)))
            probabilities[estimator.classes_.astype(int)] = estimator.predict_proba(rows).T
            outputs.append(logit(probabilities.clip(_LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)))
        return np.vstack(outputs)


def _fit(make: Make, make_constant: Make, features: Array, values: Array) -> Any:
    is_known = ~np.isnan(values)
    if len(np.unique(values[is_known])) < 2:
        return make_constant().fit(features[:1], np.append(values[is_known], 0)[:1])
    return make().fit(features[is_known].astype(float), values[is_known].astype(float))
