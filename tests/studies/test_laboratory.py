import json
import math
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from infillnet import analyze
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.registry import method_named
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
    before = validate(table, Pushover(), SILENT).specimens
    after = validate(doubled, Pushover(), SILENT).specimens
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


@pytest.fixture(scope="module")
def published():
    return validate(read_table(SHARED / "fresco/fresco_v1.csv", FRAME_OR_FRESCO_COLUMNS), Pushover(), SILENT)


def scores_by_hand(validation, kind):
    """From each specimen's own peaks, with its study left out of the fit."""
    own = validation.specimens["specimen_kind"] == kind
    ratios = (validation.specimens[f"{LEFT_OUT}_kn"] / validation.specimens["measured_peak_kn"])[own].tolist()
    return {
        "specimens": len(ratios),
        "median_ratio": statistics.median(ratios),
        "mean_error_percent": 100 * statistics.mean(abs(ratio - 1) for ratio in ratios),
        "sd_of_log": statistics.stdev(map(math.log, ratios)),
    }


@needs_shared("fresco")
@pytest.mark.slow
class TestThePublishedDatabase:
    def test_the_default_strut_is_what_it_gives(self, published):
        defaults = Pushover().chosen
        assert published.fitted["tau_factor"] == pytest.approx(defaults.tau_factor, abs=0.003)
        assert published.fitted["confinement_exponent"] == pytest.approx(defaults.confinement_exponent, abs=0.01)
        for kind, ends in defaults.test_ranges.items():
            assert published.fitted["test_ranges"][kind] == pytest.approx(ends, abs=0.03)

    def test_the_scores_follow_from_all_its_specimens(self, published):
        for kind, count in {"solid": 61, "opening": 9, "bare": 21}.items():
            by_hand = scores_by_hand(published, kind)
            assert by_hand["specimens"] == count and published.scores[kind][LEFT_OUT] == pytest.approx(by_hand)
        assert published.drift["range_low"] < 1 < published.drift["range_high"]

    def test_the_strut_method_states_the_share_of_the_peak_that_it_gives(self, published):
        solid = published.specimens["specimen_kind"] == "solid"
        percent = 100 * (published.specimens["strut_kn"] / published.specimens["measured_peak_kn"])[solid]
        assert f"{np.nanmin(percent):.0f} to {np.nanmax(percent):.0f} % of the peak" in method_named("strut").meaning

    def test_the_peaks_meet_their_targets(self, published):
        solid = scores_by_hand(published, "solid")
        assert 0.9 <= solid["median_ratio"] <= 1.1
        assert solid["mean_error_percent"] <= 20.5 and solid["sd_of_log"] <= 0.30
        assert scores_by_hand(published, "opening")["mean_error_percent"] <= 25
        assert scores_by_hand(published, "bare")["median_ratio"] >= 0.77

    @pytest.mark.xfail(strict=True, raises=AssertionError, reason="the nine specimens with openings come out too low")
    def test_the_median_of_openings_meets_its_target(self, published):
        assert scores_by_hand(published, "opening")["median_ratio"] >= 0.85

    def test_the_shear_check_meets_its_targets(self, published):
        solid = published.shear["solid"]
        assert solid["specimens"] == 51 and solid["flagged"] <= 13
        failed = published.shear["failed_in_shear_at_peak"]
        assert failed["specimens"] == 13 and failed["flagged"] >= 11
