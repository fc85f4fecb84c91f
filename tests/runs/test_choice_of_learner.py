"""When a default run tunes a network, and the user's own regressor beside it."""

from pathlib import Path

import numpy as np
import pytest
from sklearn.neighbors import KNeighborsRegressor

import infillnet
from infillnet import InputError
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import RecordedProgress
from infillnet.surrogate import storage
from infillnet.training import tuning
from tests.runs.own_analyses import beam_results, generate, noisy_beams, table_config, trained

pytestmark = pytest.mark.slow
NO_COMPARISONS = {"evaluation": {"baselines": [], "size_curve": False}}
NEIGHBOUR = "from sklearn.neighbors import KNeighborsRegressor\ndef make():\n    return KNeighborsRegressor(1)\n"


class TuningBegan(Exception):
    pass


@pytest.fixture
def _no_tuning(monkeypatch):
    def run(*_):
        raise TuningBegan

    monkeypatch.setattr(tuning.Study, "run", run)


@pytest.mark.usefixtures("_no_tuning")
@pytest.mark.parametrize("rows", [beam_results(100), noisy_beams(200, seed=1)[0]], ids=["exact", "noisy"])
def test_a_default_run_tunes_no_network_that_could_not_win(rows):
    rows.to_csv("own.csv", index=False)
    choice = storage.load(trained(table_config())).about["training"]["learner"]
    assert choice["chosen"] == "gaussian_process" and "short_trial" in choice
    progress = RecordedProgress()
    run_stages(table_config(), None, "train", {}, Workers(), False, progress)
    assert any("model in runs/custom/model is up to date" in message for message in progress.messages)
    with pytest.raises(TuningBegan):
        run_stages(table_config(), None, "tune", {}, Workers(), False, progress)


@pytest.mark.usefixtures("_no_tuning")
def test_a_network_is_tuned_where_its_short_trial_does_well_or_the_config_asks_for_it():
    rows = beam_results(200)
    rows.assign(moment_knm=np.minimum(rows.moment_knm, 400 / rows.span_m)).to_csv("own.csv", index=False)
    with pytest.raises(TuningBegan):
        trained(table_config(), folder=Path("kink"))
    rows.to_csv("own.csv", index=False)
    with pytest.raises(TuningBegan):
        trained(table_config() | {"tuning": {"trials": 2}})


def test_an_own_regressor_is_scored_on_the_same_rows_and_is_no_part_of_the_model():
    beam_results(80).to_csv("own.csv", index=False)
    Path("mine.py").write_text(NEIGHBOUR)
    config = table_config() | NO_COMPARISONS | {"training": {"learner": "mine.py:make"}}
    run = infillnet.run(config)

    rows, _ = generate(config)
    logs = np.log(rows[["span_m", "load_kn"]])
    is_test = rows.split == "test"
    logs = (logs - logs[~is_test].mean()) / logs[~is_test].std()
    nearest = KNeighborsRegressor(1).fit(logs[~is_test], rows.moment_knm[~is_test]).predict(logs[is_test])
    expected = 100 * abs(nearest / rows.moment_knm[is_test] - 1).mean()
    assert run.metrics["baselines"]["mine.py:make"]["moment_knm"]["mape_percent"] == pytest.approx(expected, rel=1e-3)
    assert 2 < run.metrics["cross_validation"]["baselines"]["mine.py:make"]["moment_knm"]["mape_percent"] < 30
    assert "Your learner" in run.report.read_text(encoding="utf-8")

    Path("mine.py").write_text(NEIGHBOUR.replace("(1)", "(3)"))
    with pytest.raises(InputError, match=r"metrics\.json was made from a different config"):
        infillnet.run(config)
    Path("mine.py").unlink()
    assert infillnet.predict({"span_m": 4, "load_kn": 50}, run.model).moment_knm[0] == pytest.approx(50, rel=1e-3)


@pytest.mark.parametrize(
    ("learner", "code", "message"),
    [
        ("absent.py:make", "", "FileNotFoundError"),
        ("mine.py:other", NEIGHBOUR, "mine.py defines no other"),
        ("mine.py:make", "def make(): return 3", "no regressor with fit and predict"),
        ("mine.py:make", "import sys; sys.exit(1)", "SystemExit"),
        ("netwrok", "", "did you mean 'network'"),
    ],
)
def test_a_learner_that_cannot_work_is_refused_before_any_work(learner, code, message):
    beam_results(20).to_csv("own.csv", index=False)
    Path("mine.py").write_text(code)
    with pytest.raises(InputError, match=message):
        infillnet.run(table_config() | {"training": {"learner": learner}})
    assert not Path("runs").exists()
