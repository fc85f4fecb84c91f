"""How sure a score is, and when a baseline counts as the better."""

import numpy as np
import pytest
from scipy.stats import sem

from infillnet.evaluation.bootstrap import Bootstrap
from infillnet.structure.schema import Target

TARGET = Target("y", interval=("low", "high"))
ROWS = 400
TRUE = {"y": np.linspace(10, 20, ROWS)}


def off_by(percent, seed):
    return {"y": TRUE["y"] * (1 + percent / 100 * np.random.default_rng(seed).normal(size=ROWS))}


def test_the_interval_of_a_mean_is_that_of_its_standard_error_and_copies_of_a_row_do_not_narrow_it():
    predicted = off_by(5, seed=1)
    errors = abs(predicted["y"] - TRUE["y"])
    expected = pytest.approx(errors.mean() + 1.96 * sem(errors) * np.array([-1, 1]), rel=0.015)
    assert Bootstrap(np.arange(ROWS)).intervals(TARGET, predicted, TRUE)["mean_absolute_error"] == expected
    copied = [{"y": np.tile(rows["y"], 9)} for rows in (predicted, TRUE)]
    assert Bootstrap(np.tile(np.arange(ROWS), 9)).intervals(TARGET, *copied)["mean_absolute_error"] == expected


def test_a_baseline_wins_only_beyond_chance_and_rounding():
    bootstrap = Bootstrap(np.arange(ROWS))
    assert bootstrap.beats(TARGET, off_by(3, seed=1), off_by(5, seed=2), TRUE)
    assert not bootstrap.beats(TARGET, off_by(1e-7, seed=1), off_by(1e-5, seed=2), TRUE)
    assert sum(bootstrap.beats(TARGET, off_by(5, seed), off_by(5, seed + 100), TRUE) for seed in range(100)) <= 3
