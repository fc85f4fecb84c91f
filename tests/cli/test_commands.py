import io
import json
from pathlib import Path

import pandas as pd
import pytest

import infillnet as package
from tests.helpers import EXAMPLES, WORKED_EXAMPLE, WORKED_FLAGS, errors, infillnet, random_frames

RESULTS = ["capacity_kn", "displacement_mm", "drift_percent", "failure_mode", "method", "computed_by", "warnings"]
INTERVALS = ["capacity_low_kn", "capacity_high_kn", "displacement_low_mm", "displacement_high_mm", "in_domain"]


def test_the_public_names():
    assert package.__all__ == ["InputError", "Model", "Run", "analyze", "assess", "load", "predict", "run", "shake"]
    assert all(callable(getattr(package, name)) for name in package.__all__)


def test_one_frame_from_flags_names_its_method_and_meaning():
    shown = infillnet("analyze", *WORKED_FLAGS)
    assert "272.7" in shown.stdout and "Method strut" in shown.stdout
    assert "8 to 79 % of the peak" in shown.stdout and "--model pushover" in shown.stdout
    assert "floor_load_kn_per_m = 0" in shown.stderr


def test_results_alone_go_to_stdout_in_the_contracts_order():
    (row,) = json.loads(infillnet("predict", *WORKED_FLAGS, "--model", "thesis", "--format", "json").stdout)
    assert list(row) == ["bays", "storeys", "section", "concrete", "masonry", "aspect", *RESULTS, *INTERVALS]
    assert row["capacity_kn"] == pytest.approx(292.17, rel=0.005) and row["in_domain"] is True
    assert list(package.predict(WORKED_EXAMPLE)) == [*WORKED_EXAMPLE, *RESULTS, *INTERVALS]


def test_standard_input_and_a_flag_for_all_rows():
    text = (EXAMPLES / "frames.csv").read_text()
    shown = infillnet("predict", "-", "--model", "pushover", "--open-ground-storey", "--format", "csv", input=text)
    rows = pd.read_csv(io.StringIO(shown.stdout))
    assert rows.id.tolist() == ["house", "1970s block", "school"] and rows.critical_storey.tolist() == [1, 1, 1]
    assert "Method pushover" in shown.stderr and "3 rows have open_ground_storey" in shown.stderr


def test_a_bad_row_leaves_no_output_unless_it_is_to_keep_going():
    Path("frames.csv").write_text("Title\n" + (EXAMPLES / "frames.csv").read_text().replace("school,5", "school,-5"))
    for target in (["-o", "out.xlsx"], ["--format", "csv"]):
        refused = infillnet("analyze", "frames.csv", *target, expect=2)
        assert refused.stderr == "Error: frames.csv: row 5: bays is -5; allowed: a whole number from 1 to 30\n"
        assert not refused.stdout and not Path("out.xlsx").exists()
    assert "1 row has bad_row" in infillnet("analyze", "frames.csv", "--keep-going", "-o", "out.xlsx").stderr
    assert pd.read_excel("out.xlsx").capacity_kn.isna().tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["predict"], "name a file of frames"),
        (["predict", "absent.csv"], "cannot read absent.csv"),
        (["predict", *WORKED_FLAGS, "-o", "out.txt"], "has the ending '.txt'"),
        (["predict", *WORKED_FLAGS, "--format", "yaml"], "--format is 'yaml'"),
        (["predict", *WORKED_FLAGS, "--outside", "ignore"], "allowed: warn, refuse, analyze"),
        (["predict", *WORKED_FLAGS, "--curve", "curve.png"], "only the method and the model 'pushover'"),
        (["analyze", *WORKED_FLAGS, "--method", "struts"], "did you mean 'strut'"),
        (["analyze", EXAMPLES / "frames.csv", "-o", EXAMPLES / "frames.csv"], "is the input file"),
        (["run", "theis"], "did you mean 'thesis'"),
        (["evaluate", "--model", "strut"], "both --model and --data"),
        (["validate", EXAMPLES / "frames.csv"], "is not the FRESCO database"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(arguments, message):
    refused = infillnet(*arguments, expect=2)
    assert message in refused.stderr and not refused.stdout


def test_init_writes_files_that_run_and_keeps_the_users_own():
    Path("config.toml").write_text("mine")
    assert "config.toml exists and was kept" in infillnet("init").stderr
    assert Path("config.toml").read_text() == "mine"
    assert package.predict("frames.csv").in_domain.all() and Path("building.toml").exists()


def test_models_lists_domain_and_error():
    shown = infillnet("models").stdout
    assert all(f"Method {name}" in shown for name in ("thesis", "strut", "pushover")) and "2500 to 8000" in shown
    listed = {model["name"]: model for model in json.loads(infillnet("models", "--format", "json").stdout)}
    frames = random_frames(1000, seed=3)
    measured = errors(package.predict(frames), package.analyze(frames), "capacity_kn").mean()
    stated = listed["strut"]["metrics"]["test"]["capacity_kn"]["mape_percent"]
    assert stated == pytest.approx(measured, rel=0.15) and f" {stated:.3g} " in shown


@pytest.mark.parametrize(
    "command", [["predict"], ["struts"], ["sensitivity", "--samples", 8], ["evaluate", "--model", "strut", "--data"]]
)
def test_every_command_tells_what_the_reader_left_out(command):
    rows = [{"id": "a"} | WORKED_EXAMPLE | {"capacity_kn": 270, "displacement_mm": 5}, {"id": "Total", "bays": 2}]
    pd.DataFrame(rows).to_csv("frames.csv", index=False)
    assert "Note: row 3 is a row of totals" in infillnet(*command, "frames.csv").stderr


def test_a_routine_prediction_notes_only_a_missing_load_and_points_to_the_peak():
    unloaded = infillnet("predict", *WORKED_FLAGS)
    assert unloaded.stderr == "Note: from default: floor_load_kn_per_m = 0\n" and "--model pushover" in unloaded.stdout
    flags = ["--floor-load-kn-per-m", 20, "--stirrups-mm2-per-m", 1500, "--infill-thickness-mm", 80]
    loaded = infillnet("predict", *WORKED_FLAGS, *flags, "--model", "pushover")
    assert not loaded.stderr and "Warning" not in loaded.stdout
