import numpy as np
import pytest
from sklearn.metrics import mean_absolute_percentage_error, r2_score

from infillnet.evaluation.metrics import target_metrics
from infillnet.structure.schema import Target

TARGET = Target("y", interval=("low", "high"))


def test_metrics_agree_with_scikit_learn():
    true, predicted = np.array([10.0, 20, 40, 80]), np.array([11.0, 20, 30, 82])
    ends = {"low": np.array([9, 21, 25, np.nan]), "high": np.array([12, 22, 45, np.nan])}
    metrics = target_metrics(TARGET, {"y": predicted} | ends, {"y": true})
    assert metrics["r2"] == pytest.approx(r2_score(true, predicted))
    assert metrics["mape_percent"] == pytest.approx(100 * mean_absolute_percentage_error(true, predicted))
    assert (metrics["max_percent"], metrics["coverage"]) == (25, pytest.approx(2 / 3))


def test_the_percentiles_are_those_of_the_errors_sizes_and_a_true_zero_has_no_relative_error():
    errors_percent = np.arange(101) * np.resize([1, -1], 101)
    true, predicted = np.append(np.full(101, 200.0), 0), np.append(200 + 2.0 * errors_percent, 7)
    metrics = target_metrics(TARGET, {"y": predicted}, {"y": true})
    assert [metrics[f"{name}_percent"] for name in ("median", "p95", "p99", "max")] == pytest.approx([50, 95, 99, 100])
    assert metrics["coverage"] is None
