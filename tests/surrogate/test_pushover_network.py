"""The shipped network of the pushover, on structures that it never saw."""

import contextlib
import itertools
from functools import partial

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet.calculate import batches, calculation
from infillnet.structure.schema import interval_columns
from infillnet.surrogate import storage, storey_encoding
from infillnet.surrogate.compiled_network import add_silu
from infillnet.surrogate.model import Surrogate
from tests.helpers import (
    BLOCK,
    IRREGULAR,
    PUSHED_EXAMPLE,
    REFERENCE_BUILDINGS,
    building_row,
    elasticities,
    errors,
    random_irregular_frames,
    random_pushover_frames,
    reference_building,
)

LIMIT_STATES = ["damage_limitation_mm", "significant_damage_mm", "near_collapse_mm"]
SQUAT = BLOCK | {"infill_thickness_mm": 0, "column_steel_mm2": 3200}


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
def test_its_limit_states_agree_with_the_analysis_on_fresh_frames(fresh_pushovers):
    frames, rows, _ = fresh_pushovers
    true = rows.dropna(subset="capacity_kn")
    predicted = infillnet.predict(frames, "pushover").loc[true.index]
    assert max(errors(predicted, true, name).median() for name in LIMIT_STATES) <= 2.5


def test_its_intervals_hold_the_analysis_of_frames_that_are_pushed_both_ways():
    frames = random_irregular_frames(600, seed=17)
    rows, true = infillnet.predict(frames, "pushover", outside="warn"), infillnet.analyze(frames, "pushover")
    for name in ("capacity_kn", *LIMIT_STATES, "column_shear_kn"):
        low, high = (rows[end] for end in interval_columns(name))
        is_given = rows.in_domain & rows[name].notna()
        assert (low.notna() == is_given).all() and rows[name].between(low, high)[is_given].all()
        assert 0.91 <= true[name].between(low, high)[is_given & true[name].notna()].mean() <= 0.99


def test_an_interval_widens_where_a_columns_shear_takes_over():
    """Less than so many stirrups let the columns fail in shear, long before their rotation would."""
    frames = pd.DataFrame([SQUAT | {"stirrups_mm2_per_m": area} for area in np.geomspace(150, 1600, 60)])
    rows, true = infillnet.predict(frames, "pushover", outside="warn"), infillnet.analyze(frames, "pushover")
    widths = np.log(rows.near_collapse_high_mm / rows.near_collapse_low_mm)
    steepest = np.log(true.near_collapse_mm).diff().idxmax()
    assert widths[steepest] > 2 * widths.iloc[-1]


@pytest.mark.parametrize("name", ["column_depth_mm", "column_steel_mm2", "infill_thickness_mm"])
def test_a_tiny_step_gives_the_gradient_of_the_analysis(name):
    frames = random_pushover_frames(150, seed=18).query("infill_thickness_mm > 0 and not open_ground_storey")
    predicted = partial(infillnet.predict, model="pushover", outside="warn")
    tiny, small = (elasticities(predicted, frames, name, step) for step in (1e-8, 1e-5))
    true = elasticities(partial(infillnet.analyze, method="pushover"), frames, name, 0.02)
    assert (tiny != 0).all(axis=None) and (tiny - small).abs().quantile(0.98).max() < 1e-3
    assert (tiny - true).capacity_kn.abs().median() < 0.15 * true.capacity_kn.abs().median()
    assert tiny.corrwith(true, method="spearman").min() > 0.6


def test_a_large_table_in_single_precision_gets_the_same_results(monkeypatch):
    frames = random_irregular_frames(200, seed=19)
    exact = infillnet.predict(frames, "pushover", outside="warn")
    monkeypatch.setattr(storey_encoding, "MOST_ROWS_IN_DOUBLE_PRECISION", 0)
    quick = infillnet.predict(frames, "pushover", outside="warn")
    assert 0 < errors(quick, exact, "capacity_kn").max() < 0.01 and errors(quick, exact, "near_collapse_mm").max() < 0.1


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


def test_its_domain_holds_nearly_all_frames_whose_stirrups_are_only_an_area():
    frames = random_pushover_frames(5000, seed=16)
    rows = infillnet.predict(frames, "pushover", outside="warn")
    hardly_stands = rows.period_s > 4
    assert rows.in_domain.mean() >= 0.98 and not rows.in_domain[hardly_stands].any()
    assert rows.warnings[~rows.in_domain & ~hardly_stands].str.contains("at times far off").all()


def test_it_flags_members_that_are_each_in_range_but_unlike_any_trained_combination():
    checkered = [[800, 200, 800, 200], [200, 800, 200, 800], [800, 200, 800, 200]]
    frame = BLOCK | {"column_depth_mm": checkered, "column_width_mm": checkered}
    frame["column_steel_mm2"] = (0.02 * np.square(checkered)).tolist()
    usual, unusual = infillnet.predict([IRREGULAR, frame], "pushover").itertuples()
    assert usual.in_domain and not unusual.in_domain and np.isnan(unusual.capacity_low_kn)
    assert "no training row is near this combination" in unusual.warnings


def test_no_frame_whose_strong_columns_stand_on_weak_ones_gets_an_interval():
    """The storeys' sums are usual, but such columns cannot pass their strength on."""
    random, frames = np.random.default_rng(20), []
    for storeys, bays in itertools.product(range(2, 6), range(1, 5)):
        is_weak = np.add.outer(np.arange(storeys), np.arange(bays + 1)) % 2
        sizes = np.where(is_weak, random.uniform(200, 300), random.uniform(550, 800))
        columns = {"column_depth_mm": sizes, "column_width_mm": sizes, "column_steel_mm2": 0.015 * sizes**2}
        frames.append(
            BLOCK | {"storeys": storeys, "bays": bays} | {name: own.tolist() for name, own in columns.items()}
        )
    assert not infillnet.predict(frames, "pushover", outside="warn").in_domain.any()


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
