import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.pushover.analysis.curves import first_peak_steps
from tests.helpers import BLOCK, INFILLED, PORTAL, ROOT


def pushed(frame, **options):
    return infillnet.analyze(frame, "pushover", **options).iloc[0]


def walls_share_kn(frame, settings):
    """The roof's displacements, and what a portal carries at each beyond the bare one."""
    bare = pushed(PORTAL, curves=True)
    row = pushed(frame, settings=settings, curves=True)
    roof = np.array(row.curve_displacement_mm)
    return roof, row.curve_shear_kn - np.interp(roof, bare.curve_displacement_mm, bare.curve_shear_kn)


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
    roof, share = walls_share_kn(INFILLED | {"opening_ratio": 0.1}, {})
    section_kn = np.sqrt(2.5) * 120 * 3.7
    confinement = 4 * hand_moment(300, 1200, 14_000) / 2500 / 1000 / (0.15 * section_kn)
    strut_kn = 0.8 * 0.235 * confinement**0.452 * section_kn
    # The strut lifts the windward column, which then carries a little less than in the bare frame.
    assert 0.92 * strut_kn < share.max() < strut_kn
    assert 0.0046 * 3000 <= roof[share.argmax()] < 15  # that column also stretches


# The clear panel is 3700 by 2500 by 120 mm, with Em = 1500, ftk = 0.2 and fvk = 0.1 MPa, and a fifth of it is open.
# So ftk*t*l is 88.8 kN, and a strut as wide as the diagonal would have a stiffness of Em*t*cos^2 = 123.6 kN/mm.
# Bertoldi's weakest mode is sliding, at (1.2*sin + 0.45*cos)*fvk*t*l = 46.4 kN.
@pytest.mark.parametrize(
    ("backbone", "width", "opening", "solid_kn", "secant_kn_per_mm", "opening_factor"),
    [
        ("de_risi", "holmes", "papia", 88.8, 0.8 * 123.6 / 3, 0.446),
        ("de_risi", "stafford_smith_simple", "decanini", 88.8, 0.8 * 123.6 / 10, 0.417),
        ("panagiotakos_fardis", "stafford_smith_simple", "al_chaar", 1.3 * 88.8, 123.6 / 10, 0.704),
        ("bertoldi", "paulay_priestley", "mondal_jain", 46.4, 123.6 / 4, 0.48),
    ],
)
def test_another_strut_peaks_where_a_hand_calculation_says(
    backbone, width, opening, solid_kn, secant_kn_per_mm, opening_factor
):
    wall = INFILLED | {"masonry_e_mpa": 1500, "masonry_ftk_mpa": 0.2, "masonry_fvk_mpa": 0.1, "opening_ratio": 0.2}
    settings = {"version": 2, "strengths": "measured", "backbone": backbone, "width": width, "opening": opening}
    roof, share = walls_share_kn(wall, settings)
    assert share.max() == pytest.approx(opening_factor * solid_kn, rel=0.04)
    assert roof[share.argmax()] == pytest.approx(solid_kn / secant_kn_per_mm, abs=0.4)  # a step of the push


@pytest.mark.parametrize("backbone", ["sassun", "de_risi", "panagiotakos_fardis"])
def test_fitted_and_measured_strengths_give_one_push_if_they_are_equal(backbone):
    wall = BLOCK | {"masonry_fk_mpa": 4, "masonry_ftk_mpa": 0.3}
    strut = {"backbone": backbone, "peak_factor": 1.5}
    measured = pushed(wall, settings=strut | {"strengths": "measured"})
    fitted = pushed(wall, settings=strut | {"tau_factor": 0.15, "confinement_exponent": 0})
    lower_peak = pushed(wall, settings=strut | {"strengths": "measured", "peak_factor": 1.3})
    assert fitted.capacity_kn == pytest.approx(measured.capacity_kn, rel=1e-4)
    assert lower_peak.capacity_kn < 0.97 * measured.capacity_kn


def test_only_the_fitted_strut_keeps_the_range_of_the_tests():
    def low_share(settings):
        row = pushed(INFILLED, settings=settings)
        return row.real_peak_low_kn / row.capacity_kn

    assert low_share({"backbone": "sassun", "thrust_share": 1}) == pytest.approx(0.76)
    assert np.isnan(low_share({"backbone": "de_risi"}))
    assert low_share({"backbone": "de_risi", "test_ranges": {"solid": [0.5, 2]}}) == pytest.approx(0.5)


def test_openings_and_ground_storeys_weaken_in_order():
    changes = [{}, {"opening_ratio": 0.2}, {"open_ground_storey": True}]
    changes.append({"open_ground_storey": True, "ground_storey_height_mm": 4200})
    rows = infillnet.analyze([BLOCK | change for change in changes], "pushover")
    assert rows.capacity_kn.is_monotonic_decreasing and rows.period_s.is_monotonic_increasing
    assert rows.critical_storey.tolist()[2:] == [1, 1]
    assert rows.capacity_kn[3] / rows.capacity_kn[2] == pytest.approx(2750 / 3950, rel=0.03)  # clear heights
    assert rows.real_peak_low_kn.notna().tolist() == [True, True, False, False]
    assert rows.warnings.str.contains("open_ground_storey").tolist() == [False, False, True, True]


def test_the_results_are_those_of_the_curve():
    row = pushed(BLOCK, curves=True)
    roof = np.array(row.curve_displacement_mm)
    shear = np.array(row.curve_shear_kn)
    assert (row.capacity_kn, row.displacement_mm) == (shear.max(), roof[shear.argmax()])
    assert row.solver_status == "peak_passed" and shear[-1] < 0.8 * shear.max()
    assert roof[-2] < row.near_collapse_mm <= roof[-1]
    assert row.stiffness_kn_per_mm == pytest.approx(shear[2] / roof[2], rel=0.001)
    assert row.storey_drift_percent > row.drift_percent == pytest.approx(row.displacement_mm / 90)


@pytest.mark.parametrize("thrust_share", [1, 0.5])
def test_a_brittle_frame_says_so_first(thrust_share):
    frame = INFILLED | {"infill_thickness_mm": 300, "masonry_fk_mpa": 6, "stirrups_mm2_per_m": 200}
    row = pushed(frame, settings={"thrust_share": thrust_share})
    assert row.failure_mode == "column_shear" and row.warnings.startswith("column_shear_first")
    # In tension, the windward column has stirrups of 0.2*500*240 and concrete of 0.25*sqrt(30)*72000.
    by_hand_kn = (24_000 + 98_590) / 1000 / thrust_share
    assert by_hand_kn < row.column_shear_kn < 1.05 * by_hand_kn < row.capacity_kn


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
        ({"backbone": "fardis"}, "backbone is 'fardis': it should be 'de_risi', "),
        ({"tau_factor": -1}, "tau_factor is '-1': it should be greater than or equal to 0.01"),
        ({"tau_factor": None}, "tau_factor is 'None': it should be a valid number"),
        ({"version": 1, "thrust_share": True}, "thrust_share is 'True'"),  # which equals that version's default
        ({"test_ranges": {"solid": [1]}}, "test_ranges.solid is .* at least 2"),
        ({"test_ranges": {"walls": [1, 2]}}, "is 'walls': it should be 'solid', 'opening' or 'bare'"),
        ({"strengths": "measured"}, "missing column: masonry_ftk_mpa"),
        ({"backbone": "panagiotakos_fardis", "width": "dawe_seah", "peak_factor": 1}, "does not apply"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError, match=message):
        pushed(INFILLED | {"bay_length_mm": 2000, "column_depth_mm": 700}, settings=settings)
