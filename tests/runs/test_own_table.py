import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from tests.helpers import IRREGULAR, ROOT, SHARED, needs_shared
from tests.runs.own_analyses import generate, table_config

QUICK = {"tuning": {"trials": 0}, "training": {"learner": "network", "steps": 1000, "layers": 2, "width": 24}}


def own_results(count=240):
    """A power law with 1 % noise, in which the span grows with the storeys."""
    random = np.random.default_rng(7)
    storeys, soft = random.integers(1, 9, count), random.random(count) < 0.5
    span = (2 + 0.5 * storeys + random.random(count)).round(2)
    period = 0.1 * storeys**0.9 * span**0.2 * np.where(soft, 1.5, 1) * np.exp(random.normal(0, 0.01, count))
    columns = {"Storeys": storeys, "Span [m]": span, "wall": np.where(soft, "soft", "<b>stiff$")}
    return pd.DataFrame(columns | {"period_s": period, "site": np.arange(count) // 6})


TABLE = {"path": "own.csv", "inputs": ["Storeys", "Span [m]", "wall"], "targets": ["period_s"], "group": "site"}


@pytest.mark.slow
def test_a_small_table_gets_folds_intervals_a_guard_and_an_honest_report():
    own_results().to_csv("own.csv", sep=";", decimal=",", index=False)
    tuning = {"trials": 1, "steps": 250, "search": {"width": [16]}}
    evaluation = {"baselines": ["linear"], "leave_out": "Storeys"}
    run = infillnet.run(QUICK | {"table": TABLE, "split": {"folds": 2}, "tuning": tuning, "evaluation": evaluation})
    assert run.metrics["test"]["period_s"]["mape_percent"] < 2 and run.metrics["rows"]["test"] % 6 == 0
    assert run.metrics["cross_validation"]["folds"] == run.metrics["left_out"]["folds"] == 2

    asked = {"storeys": [4, 8, 20], "span (m)": [4.5, 2.7, 4.5], "WALL": "Soft"}
    rows = infillnet.predict(asked, run.model)
    assert rows.period_low_s[0] < 0.1 * 4**0.9 * 4.5**0.2 * 1.5 < rows.period_high_s[0]
    assert rows.in_domain.tolist() == [True, False, False] and set(rows.method) == {"table"}
    assert "no training row is near this combination" in rows.warnings[1]
    assert "Storeys is outside the trained range, 1 to 8" in rows.warnings[2]
    assert "input_period_s" in infillnet.predict("own.csv", run.model)
    with pytest.raises(InputError, match=r"WALL is 'glass'.*allowed: <b>stiff"):
        infillnet.predict(asked | {"WALL": "glass"}, run.model)

    own_results(246).to_csv("own.csv", index=False)
    with pytest.raises(InputError, match=r"different config: the rows of the table own\.csv have changed"):
        infillnet.run({"table": TABLE})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"targets": ["period"]}, r"a column in table.targets is 'period' \(did you mean 'period_s'"),
        ({"targets": ["Storeys"]}, "named twice"),
        ({"path": "absent.csv"}, "cannot read absent.csv"),
    ],
)
def test_a_bad_table_is_refused_before_anything_is_written(change, message):
    own_results().to_csv("own.csv", index=False)
    with pytest.raises(InputError, match=message):
        infillnet.run({"table": TABLE | change})
    assert not Path("runs").exists()


@needs_shared("periods")
@pytest.mark.slow
def test_the_published_periods():
    changes = {"table": {"path": str(SHARED / "periods/infilled_frames.xlsx")}, "tuning": {"trials": 0}}
    changes |= {"training": {"learner": "network", "steps": 6000}}
    changes |= {"evaluation": {"leave_out": None, "baselines": []}}
    run = infillnet.run(ROOT / "docs/periods.toml", overrides=changes)
    assert json.loads((run.folder / "metrics.json").read_text())["test"]["VI"]["r2"] >= 0.999


def test_only_the_rows_beyond_the_bounds_are_said_to_be_outside_and_not_all_whose_members_differ():
    frames = pd.DataFrame([IRREGULAR | {"steel_fyk_mpa": steel, "peak_kn": steel} for steel in range(400, 460, 10)])
    frames.to_csv("own.csv", index=False)
    _, told = generate(table_config(inputs="frame", targets=["peak_kn"], bounds={"steel_fyk_mpa": [400, 435]}))
    assert told.count("stay outside the domain") == 1
    assert "2 rows are learned, but stay outside the domain: steel_fyk_mpa" in told
