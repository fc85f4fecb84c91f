"""The pushover of members that differ, both directions, limit states, and buildings."""

import itertools

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet.methods.pushover.analysis.outcome import summarise
from infillnet.methods.pushover.analysis.traces import Traces
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS
from infillnet.methods.pushover.method import Pushover
from infillnet.solver.frames import Ending, History
from infillnet.structure.frame_table import as_column
from infillnet.support.arrays import row_of
from tests.helpers import (
    BLOCK,
    INFILLED,
    IRREGULAR,
    PORTAL,
    REFERENCE_BUILDINGS,
    building_row,
    reference_building,
    resolved_rows,
)
from tests.solver.structures import history_of, solver_frames

BARE = BLOCK | {"infill_thickness_mm": 0}
LIMIT_STATES = ["damage_limitation_mm", "significant_damage_mm", "near_collapse_mm"]


def pushed(*frames, **options):
    return infillnet.analyze(list(frames), "pushover", **options)


def push_of_building(frames, floor_forces):
    return row_of(Pushover().analyze(building_row(frames, floor_forces)), 0)


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCE_BUILDINGS)
def test_a_reference_building_fails_in_the_same_storey_at_a_like_load(case):
    building, expected = reference_building(case)
    found = row_of(Pushover().analyze(building), 0)
    assert found["failing_storey"] == expected.critical_storey
    assert 0.85 <= found["capacity_kn"] / expected.peak_kn <= 1.4


def test_two_equal_frames_under_one_floor_carry_twice_the_load_of_one():
    one, two = pushed(BLOCK).iloc[0], push_of_building([BLOCK, BLOCK], [1, 2, 3])
    assert two["capacity_kn"] == pytest.approx(2 * one.capacity_kn, rel=0.005)
    assert two["period_s"] == pytest.approx(one.period_s, rel=0.005)


def test_the_load_pattern_decides_what_base_shear_a_weak_top_storey_allows():
    """The top storey takes half of a triangular load, and a third of a uniform one."""
    frame = BARE | {"column_depth_mm": [700, 700, 250], "column_steel_mm2": [6000, 6000, 700], "beam_steel_mm2": 6000}
    triangular, uniform = (push_of_building([frame], forces) for forces in ([1, 2, 3], [1, 1, 1]))
    assert triangular["failing_storey"] == uniform["failing_storey"] == 3
    assert uniform["capacity_kn"] / triangular["capacity_kn"] == pytest.approx(1.5, rel=0.02)


def test_a_jacket_moves_the_failure_to_the_storey_above():
    jacket = {"column_depth_mm": [500, 300, 300], "column_width_mm": [500, 300, 300]}
    rows = pushed(BARE, BARE | jacket | {"column_steel_mm2": [4000, 1200, 1200]})
    assert rows.failing_storey.tolist() == [1, 2] and rows.mechanism.tolist() == ["storey_sway"] * 2
    # The second storey takes 5/6 of the base shear. Its columns are shorter, but have less compression to help them.
    assert 1.1 < rows.capacity_kn[1] / rows.capacity_kn[0] < 6 / 5 * 2750 / 2500


def test_a_frame_and_its_mirror_image_give_the_same_in_opposite_directions():
    mirrored = IRREGULAR | {
        "bay_length_mm": [4200, 3000, 5000],
        "column_depth_mm": [[350, 400, 400, 450], 350, 300],
        "infill_thickness_mm": [[120, 0, 240]],
        "opening_ratio": [0, [0, 0, 0.2], 0.1],
    }
    rows = pushed(*(frame | {"stirrups_mm2_per_m": 150} for frame in (IRREGULAR, mirrored)))
    assert rows.capacity_kn[0] == pytest.approx(rows.capacity_kn[1], rel=1e-6)
    assert set(rows.push_direction) == {"left", "right"}
    first, second = (int(place.rpartition(" ")[2]) for place in rows.shear_place)
    assert first + second == 5


def test_the_weaker_direction_is_the_one_reported():
    """A strut lifts its windward column, and a lightly reinforced one gives way."""
    frame = INFILLED | {"storeys": 3, "bay_length_mm": 2500, "infill_thickness_mm": 300, "masonry_fk_mpa": 8}
    rows = pushed(frame | {"column_steel_mm2": [[400, 2400]]}, frame | {"column_steel_mm2": [[2400, 400]]})
    assert rows.push_direction.tolist() == ["right", "left"]


def test_a_slender_wall_overturns_at_the_load_that_yields_its_windward_column():
    tower = INFILLED | {"storeys": 5, "bay_length_mm": 2500, "infill_thickness_mm": 300, "masonry_fk_mpa": 10}
    row = pushed(tower | {"column_steel_mm2": 600, "beam_depth_mm": 300, "beam_steel_mm2": 600}).iloc[0]
    weight_kn = 5 * (25 * 0.09 * 3 + 25 * 0.09 * 1.25) + 4 * 12 * 0.3 * 3 * 1.25
    # The ground storey's strut bears on the base. Those above lift the column, and the load's lever is 11 m.
    by_hand_kn = (600 * 500 / 1000 + weight_kn) * 2.5 / 11
    assert row.mechanism == "overturning" and by_hand_kn < row.capacity_kn < 1.35 * by_hand_kn


def test_weak_beams_between_strong_columns_make_all_storeys_sway():
    frame = BARE | {"column_depth_mm": 700, "column_steel_mm2": 4000, "beam_depth_mm": 300, "beam_steel_mm2": 800}
    assert pushed(frame).mechanism[0] == "multi_storey_sway"


RIGID_BEAM = {"beam_depth_mm": 500, "beam_width_mm": 3000, "beam_steel_mm2": 150_000}


@pytest.mark.parametrize(("has_detailing", "rotation"), [(True, 0.02460), (False, 0.02460 / 1.2)])
def test_the_limit_states_of_a_portal_by_hand(has_detailing, rotation):
    """Columns of 300 by 400 with fc = 20, 600 kN and a clear height of 3 m have this rotation at near collapse.

    Under a rigid beam, the roof moves by the chord rotation times the clear height.
    """
    own_weight_kn = 25 * (0.12 * 3.25 + 1.5 * 2)
    frame = PORTAL | RIGID_BEAM | {"column_depth_mm": 400, "concrete_fck_mpa": 20, "storey_height_mm": 3250}
    frame |= {"column_load_kn": 600 - own_weight_kn, "seismic_detailing": has_detailing}
    at_yield = 2.1 * 500 / 210_000 / 400 * 1500 / 3 + 0.0014 * (1 + 1.5 * 400 / 1500)
    expected = 3000 * np.array([at_yield, 0.75 * rotation, rotation])
    assert pushed(frame).iloc[0][LIMIT_STATES].tolist() == pytest.approx(expected, rel=0.01)


def test_a_short_beam_between_strong_columns_reaches_the_limit_states():
    """The columns turn almost as a whole, so the beam's chord rotation is the drift times the bay over its length."""
    frame = PORTAL | {"bay_length_mm": 1600, "column_depth_mm": 400, "column_steel_mm2": 6000, "storeys": 1}
    frame |= {"beam_depth_mm": 600, "beam_steel_mm2": 300, "stirrups_mm2_per_m": 5000, "column_width_mm": 2000}
    ultimate = 0.016 * 30**0.225 / 1.5 / 1.2  # its shear span is its depth
    assert pushed(frame).near_collapse_mm[0] == pytest.approx(ultimate * 1200 / 1600 * 3000, rel=0.1)


def test_a_wall_limits_damage_at_its_own_peak():
    assert pushed(INFILLED).damage_limitation_mm[0] == pytest.approx(0.0046 * 3000)


def test_a_columns_own_shear_reaches_all_limit_states_and_leaves_the_peak():
    squat = PORTAL | {"storey_height_mm": 2200, "column_depth_mm": [[300, 600]], "column_steel_mm2": [[1200, 7000]]}
    ductile, brittle = pushed(squat | {"stirrups_mm2_per_m": 8000}, squat | {"stirrups_mm2_per_m": 100}).itertuples()
    assert (brittle.shear_cause, brittle.shear_place) == ("own_shear", "storey 1, column 2")
    assert brittle.failure_mode == "column_shear" and brittle.column_shear_kn < brittle.capacity_kn
    assert brittle.capacity_kn == ductile.capacity_kn and pd.isna(ductile.shear_cause)
    assert brittle.significant_damage_mm == brittle.near_collapse_mm < brittle.displacement_mm


def test_a_struts_thrust_limits_the_drift_to_that_of_axial_failure():
    wall = INFILLED | {"infill_thickness_mm": 300, "masonry_fk_mpa": 6, "column_load_kn": 500}
    wall |= {"column_steel_mm2": 400}  # so that its own shear stays low
    sound, sheared = pushed(wall | {"stirrups_mm2_per_m": 8000}, wall | {"stirrups_mm2_per_m": 200}).itertuples()
    assert sheared.shear_cause == "strut_thrust" and "a strut's thrust" in sheared.warnings
    load_n = 500_000 + 25_000 * (0.09 * 3 + 0.15 * 2)
    drift = 0.04 * 5.59891 / (2.14451 + load_n / (0.2 * 500 * 240 * 2.14451)) / 1.5
    assert [sheared.significant_damage_mm, sheared.near_collapse_mm] == pytest.approx(
        [0.75 * drift * 3000, drift * 3000], rel=1e-4
    )
    assert sheared.near_collapse_mm < sound.near_collapse_mm and sheared.capacity_kn == sound.capacity_kn


@pytest.mark.slow
def test_ordinary_old_frames_reach_near_collapse():
    old = {"storeys": 4, "storey_height_mm": 3000, "bays": 2, "column_depth_mm": 250, "column_width_mm": 250}
    old |= {"column_steel_mm2": 558, "beam_depth_mm": 550, "beam_width_mm": 300, "stirrups_mm2_per_m": 280}
    old |= {"concrete_fck_mpa": 15, "steel_fyk_mpa": 280, "masonry": "hollow-clay-strong", "bay_length_mm": 2750}
    variants = itertools.product((20, 25), (900, 1700), (0.75, 1), (30, 40))
    names = ("floor_load_kn_per_m", "beam_steel_mm2", "column_face_steel_share", "cover_mm")
    rows = pushed(*(old | dict(zip(names, values, strict=True)) for values in variants))
    assert rows.solver_status.isin(["peak_passed", "drift_limit"]).all() and rows.near_collapse_mm.notna().all()


@pytest.mark.parametrize(("steps", "ending"), [(12, Ending.NOT_CONVERGED), (None, Ending.STUCK_AFTER_PEAK)])
def test_a_push_that_is_stuck_gives_its_curve_so_far_and_the_reason(steps, ending):
    method, status = Pushover().with_curves(), ending.name.lower()
    rows = resolved_rows([INFILLED | {"infill_thickness_mm": 300, "seismic_detailing": True}])
    (group,) = rows.groups
    history = history_of(*solver_frames(rows))
    whole = history.base_shear
    steps = steps or int(np.argmax(whole < 0.8 * np.maximum.accumulate(whole)))
    stuck = History(np.array([ending]), np.array([steps + 1]), *(own[: steps + 1] for own in history[2:]))
    computed = summarise(
        Traces.of(Capacities(method.case_of(group), OF_RESULT_COLUMNS), slice(1), stuck), with_curves=True
    )
    results, warnings = method.present(rows, computed)
    assert results["solver_status"][0] == status and len(results["curve_shear_kn"][0]) == steps + 1 < len(whole)
    if ending == Ending.NOT_CONVERGED:
        assert np.isnan(results["capacity_kn"][0]) and "stopped converging" in computed["failure"][0]
    else:
        assert results["near_collapse_mm"][0] == pytest.approx(results["curve_displacement_mm"][0][-1])
        assert [warning.rows[0] for warning in warnings if warning.code == "lower_bounds"] == [True]
        learnable = method.learnable(as_column(rows) | computed)
        assert np.isnan([learnable[name] for name in ("roof_at_near_collapse_rotation_mm", "near_collapse_mm")]).all()
