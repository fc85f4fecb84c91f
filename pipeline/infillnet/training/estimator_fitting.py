"""A model of scikit-learn's estimators. It is only ever scored, and never saved."""

from typing import Any

from threadpoolctl import threadpool_limits

from infillnet.evaluation.baselines import Estimators, Make
from infillnet.surrogate.model import Surrogate
from infillnet.training.fitting import TrainingTask
from infillnet.training.training_data import TrainingData

_ROWS_WORTH_THREADS = 20_000


def fit_estimators(task: TrainingTask, regressor: Make, classifier: Make | None) -> Surrogate:
    data = task.data
    assert isinstance(data, TrainingData)
    wanted = data.wanted_by_quantity
    with threadpool_limits(None if len(data.features) > _ROWS_WORTH_THREADS else 1):
        fitted: Any = Estimators(task.encoding.schema.learned_targets, data.features, wanted, regressor, classifier)
    return Surrogate(task.encoding, fitted)
