import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from infillnet import analyze
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.reading.fresco import FRAME_OR_FRESCO_COLUMNS
from infillnet.studies.laboratory import HAND, LEFT_OUT, TO_SHEAR, score, validate
from infillnet.support.progress import SILENT
from infillnet.tables.readers.files import read_table
from tests.helpers import ROOT, SHARED, infillnet, needs_shared

INVENTED = ROOT / "tests/structure/invented_specimens.csv"


def test_scores_by_hand():
    expected = {"specimens": 3, "median_ratio": 1, "mean_error_percent": 50, "sd_of_log": np.log(2)}
    assert score(np.array([0.5, 1, 2, np.nan])) == pytest.approx(expected)


@pytest.mark.slow
def test_a_study_has_no_say_in_its_own_prediction():
    table = read_table(INVENTED, FRAME_OR_FRESCO_COLUMNS)
    peaks = table.columns["glb_peak_lateral_load"].copy()
    peaks[:2] = ["280", "350"]
    doubled = replace(table, columns=table.columns | {"glb_peak_lateral_load": peaks})
    before, after = (validate(each, Pushover(), SILENT).specimens for each in (table, doubled))
    own = before["source"] == "invented study A"
    for name in (f"{LEFT_OUT}_kn", f"{HAND}_kn"):
        np.testing.assert_array_equal(before[name][own], after[name][own])
        assert np.nanmax(after[name][~own] / before[name][~own]) > 1.1


@pytest.mark.slow
def test_the_capacity_that_a_verdict_counts_on_is_the_one_that_analyze_gives():
    settings = {"thrust_share": 1}  # so that some of the specimens fail in shear
    specimens = validate(read_table(INVENTED, FRAME_OR_FRESCO_COLUMNS), Pushover(settings), SILENT).specimens
    rows = analyze(INVENTED, "pushover", settings=settings).astype({"entry_id": str})
    rows = rows.set_index("entry_id").loc[specimens["entry_id"]]
    expected = rows.capacity_kn.mask(rows.failure_mode == "column_shear", rows.column_shear_kn)
    expected = expected.mask(rows.stirrups_mm2_per_m == 0)
    assert (expected < rows.capacity_kn).any() and (expected == rows.capacity_kn).any()
    np.testing.assert_allclose(specimens[f"{TO_SHEAR}_kn"], expected)


@pytest.mark.slow
def test_the_command_lists_exclusions_and_writes_its_report_and_its_run():
    from mlflow import MlflowClient

    shown = infillnet("validate", INVENTED).stdout
    assert "retrofitted or repaired" in shown and "stopped at its peak" in shown
    stored = json.loads(Path("runs/validation/validation.json").read_text())
    assert list(stored["excluded"]) == ["7", "8", "9", "10", "11", "12"]
    assert stored["scores"]["solid"]["strut"]["specimens"] == 3
    client = MlflowClient(f"sqlite:///{Path('runs/mlflow.db').resolve()}")
    (run,) = client.search_runs([client.get_experiment_by_name("infillnet-validation").experiment_id])
    assert run.data.metrics["solid.strut.median_ratio"] == stored["scores"]["solid"]["strut"]["median_ratio"]
    assert "figures/laboratory.png" in [file.path for file in client.list_artifacts(run.info.run_id, "figures")]


@needs_shared("fresco")
@pytest.mark.slow
def test_the_default_strut_is_what_the_published_tests_give():
    defaults = Pushover().chosen
    validation = validate(read_table(SHARED / "fresco/fresco_v1.csv", FRAME_OR_FRESCO_COLUMNS), Pushover(), SILENT)
    assert validation.fitted["tau_factor"] == pytest.approx(defaults.tau_factor, abs=0.003)
    assert validation.fitted["confinement_exponent"] == pytest.approx(defaults.confinement_exponent, abs=0.01)
    for kind, ends in defaults.test_ranges.items():
        assert validation.fitted["test_ranges"][kind] == pytest.approx(ends, abs=0.03)
    left_out = validation.scores["solid"][LEFT_OUT]
    assert left_out["specimens"] == 61 and 0.9 <= left_out["median_ratio"] <= 1.1
    assert left_out["mean_error_percent"] <= 20.5 and left_out["sd_of_log"] <= 0.30
    assert validation.scores["bare"][LEFT_OUT]["median_ratio"] >= 0.77
    openings = validation.scores["opening"][LEFT_OUT]
    # The aim for the median is at least 0.85. docs/figures.md reports the 0.84 that holds.
    assert openings["mean_error_percent"] <= 25 and openings["median_ratio"] == pytest.approx(0.836, abs=0.005)
    solid, failed = validation.shear["solid"], validation.shear["failed_in_shear_at_peak"]
    assert (solid["specimens"], failed["specimens"]) == (51, 13) and solid["flagged"] <= 13 and failed["flagged"] >= 11
    assert validation.drift["range_low"] < 1 < validation.drift["range_high"]
