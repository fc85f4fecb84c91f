import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.pushover.outcome import first_peak_steps
from tests.helpers import BLOCK, INFILLED, PORTAL, ROOT


def pushed(frame, **options):
    return infillnet.analyze(frame, "pushover", **options).iloc[0]


def hand_moment(depth, steel, load=0):
    """Half the bars at yield, against a block of concrete or the bars opposite."""
    return steel / 2 * 500 * (depth - 60) + load * (depth - load / (30 * 300)) / 2


@pytest.mark.parametrize(
    "change",
    [{}, {"column_load_kn": 300}, {"column_depth_mm": 500, "beam_depth_mm": 300, "beam_steel_mm2": 800}],
    ids=["weak columns", "loaded columns", "weak beam"],
)
def test_a_bare_portal_reaches_its_plastic_mechanism(change):
    """The hinges lie at the faces of the joints."""
    frame = PORTAL | change
    column = hand_moment(frame["column_depth_mm"], 1200, 1000 * frame.get("column_load_kn", 0))
    beam = hand_moment(frame["beam_depth_mm"], frame["beam_steel_mm2"])
    row = pushed(frame)
    clear_height = 3000 - frame["beam_depth_mm"] / 2
    clear_span = 4000 - frame["column_depth_mm"]
    by_hand = min(4 * column / clear_height, 2 * (column + beam * 4000 / clear_span) / 3000)
    assert row.capacity_kn == pytest.approx(by_hand / 1000, rel=0.10)
    assert row.failure_mode == "frame_hinging" and np.isnan(row.column_shear_kn)


def test_a_soft_wall_adds_its_strength_to_the_frames():
    wall = INFILLED | {"masonry_ftk_mpa": 0.2, "masonry_e_mpa": 300}
    row = pushed(wall, settings={"strengths": "measured"})
    bare = pushed(PORTAL, curves=True)
    frames_share = np.interp(row.displacement_mm, bare.curve_displacement_mm, bare.curve_shear_kn)
    assert row.capacity_kn == pytest.approx(frames_share + 0.2 * 120 * 3.7, rel=0.05)
    assert np.isnan(row.real_peak_low_kn) and "not_calibrated" in row.warnings


def test_a_wall_adds_its_fitted_strength_at_its_peak_drift():
    """The frame's own mechanism over 0.15*sqrt(fk)*t*l is the confinement."""
    bare, wall = (pushed(frame, curves=True) for frame in (PORTAL, INFILLED | {"opening_ratio": 0.1}))
    section_kn = np.sqrt(2.5) * 120 * 3.7
    confinement = 4 * hand_moment(300, 1200, 14_000) / 2500 / 1000 / (0.15 * section_kn)
    at_peak_drift = [np.interp(15, row.curve_displacement_mm, row.curve_shear_kn) for row in (bare, wall)]
    assert np.diff(at_peak_drift).item() == pytest.approx(0.8 * 0.235 * confinement**0.452 * section_kn, rel=0.1)


def test_openings_and_ground_storeys_weaken_in_order():
    changes = [{}, {"opening_ratio": 0.2}, {"open_ground_storey": True}]
    changes.append({"open_ground_storey": True, "ground_storey_height_mm": 4200})
    rows = infillnet.analyze([BLOCK | change for change in changes], "pushover")
    assert rows.capacity_kn.is_monotonic_decreasing and rows.period_s.is_monotonic_increasing
    assert rows.critical_storey.tolist()[2:] == [1, 1]
    assert rows.capacity_kn[3] / rows.capacity_kn[2] == pytest.approx(3000 / 4200, rel=0.07)
    assert rows.real_peak_low_kn.notna().tolist() == [True, True, False, False]
    assert rows.warnings.str.contains("open_ground_storey").tolist() == [False, False, True, True]


def test_the_results_are_those_of_the_curve():
    row = pushed(BLOCK, curves=True)
    roof, shear = np.array(row.curve_displacement_mm), np.array(row.curve_shear_kn)
    assert (row.capacity_kn, row.displacement_mm) == (shear.max(), roof[shear.argmax()])
    assert row.solver_status == "peak_passed" and shear[-1] < 0.8 * shear.max()
    assert roof[-2] < row.near_collapse_mm <= roof[-1]
    assert row.stiffness_kn_per_mm == pytest.approx(shear[2] / roof[2], rel=0.05)
    assert row.storey_drift_percent > row.drift_percent == pytest.approx(row.displacement_mm / 90)


@pytest.mark.parametrize("thrust_share", [1, 0.5])
def test_a_brittle_frame_says_so_first(thrust_share):
    frame = INFILLED | {"infill_thickness_mm": 300, "masonry_fk_mpa": 6, "stirrups_mm2_per_m": 200}
    row = pushed(frame, settings={"thrust_share": thrust_share})
    assert row.failure_mode == "column_shear" and row.warnings.startswith("column_shear_first")
    # In tension, the windward column has stirrups of 0.2*500*240 and concrete of 0.25*sqrt(30)*72000.
    by_hand_kn = (24_000 + 98_590) / 1000 / thrust_share
    assert by_hand_kn < row.column_shear_kn < 1.15 * by_hand_kn < row.capacity_kn


def test_unknown_stirrups_are_not_checked_and_say_so():
    row = pushed(INFILLED | {"stirrups_mm2_per_m": 0})
    assert row.capacity_kn > 0 and np.isnan(row.column_shear_kn) and "shear_not_checked" in row.warnings


def test_a_leap_to_a_far_equilibrium_is_no_peak():
    """A plain Newton step sends this frame's roof metres away, at two thirds of the load that its neighbours carry."""
    frame = pd.read_csv(ROOT / "tests/methods/leaping_frame.csv")
    row = pushed(frame, curves=True)
    assert np.diff(row.curve_displacement_mm).max() < 100
    assert row.capacity_kn == pytest.approx(
        pushed(frame.assign(bay_length_mm=1.01 * frame.bay_length_mm)).capacity_kn, rel=0.02
    )


def test_a_step_over_the_peak_is_taken_again():
    """At the first try, these frames jump to their falling branch at 62 % of the load that their neighbours carry."""
    frames = pd.read_csv(ROOT / "tests/methods/frames_that_leap_over_their_peak.csv")
    neighbours = infillnet.analyze(frames.assign(bay_length_mm=1.01 * frames.bay_length_mm), "pushover")
    peaks = infillnet.analyze(frames, "pushover").capacity_kn
    assert peaks.tolist() == pytest.approx(neighbours.capacity_kn.tolist(), rel=0.02)


def test_a_dip_of_one_step_is_no_fall():
    assert first_peak_steps(np.array([[0, 10, 7, 11, 8, 7, 12], [0, 10, 7, 7, 11, 11, 11]])).tolist() == [3, 1]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"widht": "holmes"}, "did you mean 'width'"),
        ({"backbone": "fardis"}, "allowed: de_risi"),
        ({"tau_factor": -1}, "tau_factor is -1; allowed: 0.01 to 2"),
        ({"strengths": "measured"}, "missing column: masonry_ftk_mpa"),
        ({"backbone": "panagiotakos_fardis", "width": "dawe_seah", "peak_factor": 1}, "does not apply"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError, match=message):
        pushed(INFILLED | {"bay_length_mm": 2000, "column_depth_mm": 700}, settings=settings)
