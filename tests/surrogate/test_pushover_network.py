"""The shipped network of the pushover, on structures that it never saw."""

import contextlib

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet.calculate import batches, calculation
from infillnet.surrogate import storage
from infillnet.surrogate.compiled_network import add_silu
from infillnet.surrogate.model import Surrogate
from tests.helpers import (
    BLOCK,
    IRREGULAR,
    PUSHED_EXAMPLE,
    REFERENCE_BUILDINGS,
    building_row,
    errors,
    random_irregular_frames,
    random_pushover_frames,
    reference_building,
)

LIMIT_STATES = ["damage_limitation_mm", "significant_damage_mm", "near_collapse_mm"]


@pytest.fixture(scope="module")
def model():
    return storage.load(storage.model_folder("pushover"))


@pytest.fixture(scope="module")
def fresh_pushovers(tmp_path_factory):
    """Frames, their analyses on the workers, and the folder in which those ran."""
    frames = pd.concat([random_pushover_frames(60, seed=12), random_irregular_frames(40, seed=13)], ignore_index=True)
    folder = tmp_path_factory.mktemp("pushovers")
    with contextlib.chdir(folder):
        return frames, infillnet.analyze(frames, "pushover"), folder


@pytest.mark.slow
@pytest.mark.xdist_group("pushovers")
def test_many_frames_reach_a_stop_rule_on_the_workers_and_leave_nothing_behind(fresh_pushovers):
    frames, rows, folder = fresh_pushovers
    assert rows.solver_status.isin(["peak_passed", "drift_limit", "no_peak"]).mean() >= 0.95
    assert rows.capacity_kn[77] == infillnet.analyze(frames.iloc[[77]], "pushover").capacity_kn[77]
    assert not list(folder.iterdir())


@pytest.mark.slow
@pytest.mark.xdist_group("pushovers")
def test_it_agrees_with_the_analysis_on_fresh_frames(fresh_pushovers):
    frames, rows, _ = fresh_pushovers
    true = rows.dropna(subset="capacity_kn")
    predicted = infillnet.predict(frames, "pushover").loc[true.index]
    assert errors(predicted, true, "capacity_kn").mean() <= 1.2
    assert errors(predicted, true, "capacity_kn").quantile(0.95) <= 4
    assert max(errors(predicted, true, name).mean() for name in ("stiffness_kn_per_mm", "period_s")) <= 2
    assert errors(predicted, true, "displacement_mm").median() <= 5
    for name in ("failure_mode", "failing_storey", "mechanism"):
        assert (predicted[name] == true[name]).mean() >= 0.9


@pytest.mark.slow
@pytest.mark.xdist_group("pushovers")
@pytest.mark.xfail(strict=True, raises=AssertionError, reason="it learned limit states by storey drift, not by members")
def test_its_limit_states_agree_with_the_analysis_on_fresh_frames(fresh_pushovers):
    frames, rows, _ = fresh_pushovers
    true = rows.dropna(subset="capacity_kn")
    predicted = infillnet.predict(frames, "pushover").loc[true.index]
    assert max(errors(predicted, true, name).median() for name in LIMIT_STATES) <= 2.5


@pytest.mark.parametrize("case", REFERENCE_BUILDINGS)
def test_it_fails_a_reference_building_in_the_same_storey_at_a_like_load(model, case):
    building, expected = reference_building(case)
    found, _, outside = model.predict(building)
    assert not outside and found["failing_storey"].item() == expected.critical_storey
    assert 0.85 <= found["capacity_kn"].item() / expected.peak_kn <= 1.4


def test_two_equal_frames_under_one_floor_carry_twice_the_load_of_one(model):
    one, two = (model.predict(building_row([IRREGULAR] * count, [1, 2, 3]))[0] for count in (1, 2))
    assert two["capacity_kn"] == pytest.approx(2 * one["capacity_kn"], rel=0.015)


def test_its_results_are_in_order_and_do_not_depend_on_the_other_rows():
    frames = pd.concat([random_pushover_frames(500, seed=14), random_irregular_frames(500, seed=15)], ignore_index=True)
    rows = infillnet.predict(frames, "pushover", curves=True)
    assert (np.diff(rows[LIMIT_STATES], axis=1) >= 0).all() and (rows.failing_storey <= rows.storeys).all()
    for row in rows.itertuples():
        assert row.curve_displacement_mm == sorted(row.curve_displacement_mm)
        assert max(row.curve_shear_kn) == row.capacity_kn
        assert row.curve_displacement_mm[-1] >= max(row.displacement_mm, row.near_collapse_mm) - 1e-6
    for row in (3, 700):
        alone = infillnet.predict(frames.iloc[[row]], "pushover")
        assert alone.capacity_kn.item() == pytest.approx(rows.capacity_kn[row], rel=1e-4)


def test_its_domain_holds_that_of_the_first_network():
    frames = random_pushover_frames(5000, seed=16)
    rows = infillnet.predict(frames, "pushover", outside="warn")
    hardly_stands = rows.period_s > 4
    assert (rows.in_domain == ~hardly_stands).all() and hardly_stands.mean() < 0.005


def test_it_flags_members_that_are_each_in_range_but_unlike_any_trained_combination():
    checkered = [[800, 200, 800, 200], [200, 800, 200, 800], [800, 200, 800, 200]]
    frame = BLOCK | {"column_depth_mm": checkered, "column_width_mm": checkered}
    frame["column_steel_mm2"] = (0.02 * np.square(checkered)).tolist()
    usual, unusual = infillnet.predict([IRREGULAR, frame], "pushover").itertuples()
    assert usual.in_domain and not unusual.in_domain and np.isnan(unusual.capacity_low_kn)
    assert "no training row is near this combination" in unusual.warnings


def test_a_frame_that_hardly_stands_is_left_to_the_analysis():
    slender = {"storeys": 6, "aspect": 2.5, "section": 1, "infill_thickness_mm": 0, "floor_load_kn_per_m": 6}
    frames = [PUSHED_EXAMPLE, PUSHED_EXAMPLE | slender]
    rows = infillnet.predict(frames, "pushover")
    assert rows.warnings.str.contains("nearly_unstable").tolist() == [False, True]
    assert rows.in_domain.tolist() == rows.capacity_low_kn.notna().tolist() == [True, False]
    assert rows.capacity_kn[1] == infillnet.analyze(frames[1], "pushover").capacity_kn[0]
    with pytest.raises(infillnet.InputError, match="row 2: with a period above 4 s"):
        infillnet.predict(frames, "pushover", outside="refuse")


def test_the_masonry_of_a_bare_frame_does_not_matter():
    bare = PUSHED_EXAMPLE | {"infill_thickness_mm": 0}
    rows = infillnet.predict([bare, bare | {"masonry": None}, bare | {"masonry_fk_mpa": 40}], "pushover")
    assert rows.in_domain.all() and rows.capacity_kn.tolist() == pytest.approx([rows.capacity_kn[0]] * 3, rel=1e-5)


def test_the_compiled_activation_is_silu():
    values = np.append(np.linspace(-60, 60, 10_001), np.nan).astype(np.float32)
    sums = np.ones_like(values)
    add_silu(values / 2, sums)
    np.testing.assert_allclose(sums, 1 + values / (1 + np.exp(-values.astype(float))), rtol=1e-6, atol=1e-5)


def test_a_large_table_gets_the_same_results_from_helper_processes(monkeypatch):
    frames = random_irregular_frames(40, seed=5)
    here = infillnet.predict(frames, "pushover")
    monkeypatch.setitem(calculation._ROWS_PER_THREAD, "network by storey", 15)
    monkeypatch.setattr(batches, "core_count", lambda: 2)
    monkeypatch.delattr(Surrogate, "run")  # so no network can run in this process
    pd.testing.assert_frame_equal(infillnet.predict(frames, "pushover"), here, rtol=1e-3)
