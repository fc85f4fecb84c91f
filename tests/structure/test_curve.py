import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from infillnet.structure.curve import Curve

CURVE = Curve(np.array([0.0, 10, 30, 50, 90]), np.array([0.0, 100, 200, 180, 140]))


def points(curve):
    return list(zip(curve.roof_mm.tolist(), curve.shear_kn.tolist(), strict=True))


def test_one_load_is_met_once_before_the_peak_and_once_after():
    early, late = CURVE.failing_at_load(160, before_peak=True), CURVE.failing_at_load(160, before_peak=False)
    assert points(early.up_to_shear_failure()) == [(0, 0), (10, 100), (22, 160)]
    assert points(late.up_to_shear_failure()) == [(0, 0), (10, 100), (30, 200), (50, 180), (70, 160)]
    assert early.is_brittle and not late.is_brittle and not CURVE.is_brittle


def test_a_curve_that_ends_at_its_peak_is_not_cut_by_a_failure_after_it():
    predicted = Curve(CURVE.roof_mm[:3], CURVE.shear_kn[:3])
    assert predicted.failing_at_load(160, before_peak=False).shear_failure is None
    assert predicted.failing_at_roof(70).shear_failure is None


@given(st.floats(0.1, 90), st.floats(0.5, 2))
def test_cuts_by_load_and_by_displacement_agree_at_any_scale(roof_mm, factor):
    by_roof = CURVE.failing_at_roof(roof_mm)
    by_load = CURVE.failing_at_load(by_roof.shear_failure.shear_kn, before_peak=roof_mm <= 30)
    assert by_roof.is_brittle == by_load.is_brittle == (roof_mm <= 30)
    assert by_load.scaled(factor).up_to_shear_failure().roof_mm[-1] == pytest.approx(factor * roof_mm)


def test_springback_is_left_out():
    curve = Curve(np.array([0.0, 10, 8, 9, 12]), np.array([0.0, 100, 70, 75, 80]))
    assert points(curve.without_springback()) == [(0, 0), (10, 100), (12, 80)]
