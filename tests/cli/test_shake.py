"""`shake`, from the command line and from Python."""

import io
import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tomlkit

import infillnet
from infillnet import InputError
from tests.helpers import BLOCK, EXAMPLES, IRREGULAR, PORTAL, REFERENCE
from tests.helpers import infillnet as command
from tests.motions.real import far_field_records, strong_part, write_at2

pytestmark = pytest.mark.slow
BUILDING = REFERENCE / "buildings" / "gld7_4st_infilled.toml"
RESULTS = ["peak_drift_percent", "failing_storey", "peak_roof_mm", "residual_drift_percent", "limit_state", "collapsed"]
RECORD = strong_part(far_field_records()[0])


@pytest.fixture
def records():
    return [write_at2(strong_part(record), "records") for record in far_field_records()[:3]]


def rows_of(*arguments):
    return pd.read_csv(io.StringIO(command("shake", *arguments, "--format", "csv").stdout))


def write_frames(*frames):
    pd.DataFrame(frames).to_csv("frames.csv", index=False)
    return "frames.csv"


def test_each_frame_gets_a_row_for_each_record_and_scale(records):
    frames = [BLOCK | {"id": "block"}, PORTAL | {"id": "portal", "floor_load_kn_per_m": 50}, BLOCK | {"id": "again"}]
    rows = rows_of(write_frames(*frames), *records[:2], "--scale", 0.5, "--scale", 2)
    assert rows.id.tolist() == np.repeat(["block", "portal", "again"], 4).tolist()
    assert rows.record.tolist() == 3 * ["p695-1a.AT2", "p695-1a.AT2", "p695-1b.AT2", "p695-1b.AT2"]
    assert rows.scale.tolist() == 6 * [0.5, 2]
    for row, frame in zip(rows.iloc[[1, 6, 11]].itertuples(), frames, strict=True):
        alone = infillnet.shake(frame, Path("records", row.record), scale=row.scale).iloc[0]
        assert row.peak_drift_percent == pytest.approx(alone.peak_drift_percent, rel=1e-9)
        assert max(json.loads(row.storey_drifts_percent)) == pytest.approx(row.peak_drift_percent, abs=1e-6)
    assert (rows.peak_drift_percent[1::2].to_numpy() > 2 * rows.peak_drift_percent[::2].to_numpy()).all()


def test_a_record_gives_the_same_in_every_form(records):
    in_cm = 100 * RECORD.accelerations_m_per_s2
    np.savetxt("one.txt", in_cm)
    np.savetxt("two.csv", np.column_stack([RECORD.time_step_s * np.arange(len(in_cm)), in_cm]), delimiter=",")
    expected = rows_of(BUILDING, records[0], "--scale", 0.5).peak_drift_percent[0]
    columns = rows_of(BUILDING, "one.txt", "two.csv", "--unit", "cm/s2", "--time-step-s", 0.01, "--scale", 0.5)
    arrays = infillnet.shake(BUILDING, {"mine": in_cm / 2}, unit="Gal", time_step_s=0.01)
    assert [*columns.peak_drift_percent, *arrays.peak_drift_percent] == pytest.approx(3 * [expected], rel=1e-3)
    assert rows_of(BUILDING, "records").record.tolist() == rows_of(BUILDING, "records/*.AT2").record.tolist()


def two_directions():
    building = tomllib.loads((EXAMPLES / "building.toml").read_text())
    along_x = [frame for frame in building["frames"] if frame.get("direction", "x") == "x"]
    bare = [frame | {"name": frame["name"] + "y", "direction": "y", "masonry": "no-wall"} for frame in along_x]
    return building | {"frames": along_x + [{k: v for k, v in frame.items() if "load" not in k} for frame in bare]}


def test_a_building_gets_a_row_for_each_direction(records):
    Path("both.toml").write_text(tomlkit.dumps(two_directions()))
    rows = rows_of("both.toml", records[0])
    assert rows.direction.tolist() == ["x", "y"] and set(RESULTS) < set(rows)
    assert rows.peak_drift_percent[1] > 3 * rows.peak_drift_percent[0]  # the bare frames


def test_the_masses_and_the_damping_are_those_of_the_building(records):
    building = tomllib.loads(BUILDING.read_text())
    heavier = building | {"building": building["building"] | {"floor_masses_t": [120, 120, 120, 120]}}
    damped = building | {"site": building["site"] | {"damping_percent": 10}}
    slow = 0.05 * np.sin(np.linspace(0, np.pi, 1000))  # which only loads it, in proportion to its mass
    usual, of_heavier = infillnet.shake([building, heavier], slow, unit="m/s2", time_step_s=0.02).peak_roof_mm
    assert of_heavier / usual == pytest.approx(120 / 98, rel=0.01)
    usual, of_damped = infillnet.shake([building, damped], records[0], scale=0.3).peak_roof_mm
    assert infillnet.shake(building, records[0], scale=0.3, damping_percent=10).peak_roof_mm[0] == of_damped < usual


def test_a_stock_keeps_its_own_columns_and_its_bad_rows(records):
    Path("stock.csv").write_text(
        f"name,based_on,street,frames.concrete_fck_mpa\nA,{BUILDING},High,\nB,{BUILDING},Low,-3\n"
    )
    assert "concrete_fck_mpa" in command("shake", "stock.csv", records[0], expect=2).stderr
    rows = rows_of("stock.csv", *records[:2], "--keep-going")
    assert rows.street.tolist() == ["High", "High", "Low", "Low"]
    assert rows.peak_drift_percent.notna().tolist() == [True, True, False, False] and "bad_row" in rows.warnings[3]


def test_a_collapse_is_a_result_and_a_frame_that_does_not_stand_is_none(records):
    leaning = PORTAL | {"column_depth_mm": 150, "storey_height_mm": 8000, "column_load_kn": 900}
    rows = infillnet.shake([BLOCK | {"column_load_kn": 0}, leaning], records[0], scale=10)
    assert rows.collapsed.tolist() == [True, None] and rows.limit_state[0] == "near_collapse"
    assert rows.peak_drift_percent[0] > 10 and np.isnan(rows.residual_drift_percent[0]) and rows.warnings[0] == ""
    assert np.isnan(rows.peak_drift_percent[1]) and "does not stand" in rows.warnings[1]
    estimated = infillnet.shake([leaning], records[0], model="drift").iloc[0]
    assert np.isnan(estimated.peak_drift_percent) and "does not stand" in estimated.warnings


def test_the_workers_and_a_cluster_change_nothing(records):
    from distributed import LocalCluster

    arguments = (write_frames(BLOCK, BLOCK | {"storeys": 2}), "records")
    alone = rows_of(*arguments, "--workers", 1)
    pd.testing.assert_frame_equal(rows_of(*arguments, "--workers", 3), alone)
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None) as own:
        pd.testing.assert_frame_equal(rows_of(*arguments, "--scheduler", own.scheduler_address), alone)


def test_the_sheet_has_its_plots_and_keeps_a_name_as_text(records):
    name = "<script>$x$ & y"
    Path("b.toml").write_text(tomlkit.dumps({"based_on": str(BUILDING), "name": name}))
    command("shake", "b.toml", *records[:2], "--scale", 0.5, "--sheet", "sheet.html", "--export-opensees", "scripts")
    page = Path("sheet.html").read_text()
    assert page.count("<img") == 3 and "<script>" not in page and "&lt;script&gt;$x$ &amp; y" in page
    assert "shaking table" in page and "5 % damping" in page
    assert sorted(path.name for path in Path("scripts").iterdir()) == ["shake-1.py", "shake-2.py"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--scale", "0"], "scale is 0.0"),
        (["--scale", "nan"], "scale is nan"),
        (["--damping-percent", "0.05"], "Write 5 for 5 %"),
        (["--unit", "m/s2"], "states the unit"),
        (["--model", "pushover"], "has not learned time histories"),
        (["--model", "drift", "--sheet", "s.html"], "leave out --model"),
        (["--outside", "guess"], "outside is 'guess'"),
        (["--config", "strut"], "must name the method"),
        (["--config", "pushover"], "its own file"),
    ],
)
def test_a_bad_option_is_refused(records, options, message):
    assert message in command("shake", BUILDING, records[0], *options, expect=2).stderr


def test_no_output_replaces_a_record():
    Path("records").mkdir()
    Path("records/a.csv").write_text("time [s],acc [g]\n0,0\n0.01,0.1\n0.02,0\n")
    assert "is the input" in command("shake", BUILDING, "records", "-o", "records/a.csv", expect=2).stderr
    assert Path("records/a.csv").read_text().startswith("time")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "is empty"),
        (3, "is a int"),
        (np.ones((100, 2)), "without times"),
        (pd.DataFrame({"time": [0, 0.01], "acc": [0, 1]}), "may be times too"),
    ],
)
def test_records_in_python_that_could_be_misread_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        infillnet.shake(BLOCK, given, unit="g", time_step_s=0.01)
    with pytest.raises(InputError, match="`unit` and `time_step_s`"):
        infillnet.shake(BLOCK, [0.0, 0.1, 0.0])


def test_the_network_is_near_the_time_histories_and_knows_its_scatter():
    frames = [BLOCK, IRREGULAR, BLOCK | {"open_ground_storey": True}, BLOCK | {"infill_thickness_mm": 0}]
    real = [write_at2(strong_part(record), "real") for record in far_field_records()[::4]]
    true = infillnet.shake(frames, real)
    estimated = infillnet.shake(frames, real, model="drift")
    assert (estimated.computed_by == "network").mean() > 0.9 and estimated.record.equals(true.record)
    errors = np.log(estimated.peak_drift_percent / true.peak_drift_percent)[~true.collapsed]
    assert abs(errors.median()) < 0.1 and errors.std() < 0.3
    assert (errors.abs() <= 1.645 * estimated.beta[~true.collapsed]).mean() > 0.75
    assert estimated.collapse_probability[~true.collapsed].mean() < 0.05


def test_the_network_follows_a_weak_earthquake_in_proportion(records):
    estimated = infillnet.shake(BLOCK, records[0], scale=[0.001, 0.01], model="drift")
    true = infillnet.shake(BLOCK, records[0], scale=[0.001, 0.01])
    assert estimated.in_domain.all()
    assert estimated.peak_drift_percent.tolist() == pytest.approx(true.peak_drift_percent.tolist(), rel=0.25)


SINE = np.sin(np.arange(2000) * 0.01 * 2 * np.pi / 0.3) * np.hanning(2000)


@pytest.mark.parametrize(
    ("frame", "record", "options", "reason"),
    [
        (BLOCK | {"storeys": 10, "column_depth_mm": 600}, None, {}, "10 storeys"),
        (BLOCK | {"concrete_fck_mpa": 80}, None, {}, "concrete_fck_mpa is outside"),
        (BLOCK, None, {"scale": 40}, "times the yield acceleration"),
        (BLOCK, SINE, {}, "spectrum"),
        (BLOCK, None, {"damping_percent": 2}, "a damping of 5 %"),
        (BLOCK, None, {"settings": {"backbone": "de_risi"}}, "other settings of the struts"),
    ],
)
def test_what_the_network_has_not_learned_is_analysed_flagged_or_refused(frame, record, options, reason):
    ground = RECORD.accelerations_m_per_s2 if record is None else record

    def shaken(**more):
        return infillnet.shake(frame, ground, unit="m/s2", time_step_s=0.01, **options, **more).iloc[0]

    true = shaken()
    analysed = shaken(model="drift")
    assert (analysed.computed_by, analysed.in_domain, analysed.beta) == ("analysis", False, 0)
    assert (analysed.peak_drift_percent, analysed.collapse_probability) == (true.peak_drift_percent, true.collapsed)
    flagged = shaken(model="drift", outside="warn")
    assert reason in flagged.warnings and np.isnan(flagged.beta) and flagged.computed_by == "network"
    with pytest.raises(InputError, match="outside the model's domain"):
        shaken(model="drift", outside="refuse")
