import numpy as np
import pytest

from infillnet.structure.curve import Curve

CURVE = Curve(np.array([0.0, 10, 30, 50, 90]), np.array([0.0, 100, 200, 180, 140]))


def points(curve):
    return list(zip(curve.roof_mm.tolist(), curve.shear_kn.tolist(), strict=True))


def test_one_load_is_met_once_before_the_peak_and_once_after():
    early = CURVE.failing_at_load(160, before_peak=True)
    late = CURVE.failing_at_load(160, before_peak=False)
    assert points(early.up_to_shear_failure()) == [(0, 0), (10, 100), (22, 160)]
    assert points(late.up_to_shear_failure()) == [(0, 0), (10, 100), (30, 200), (50, 180), (70, 160)]
    assert early.is_brittle and not late.is_brittle and not CURVE.is_brittle


def test_a_curve_that_ends_at_its_peak_is_not_cut_by_a_failure_after_it():
    predicted = Curve(CURVE.roof_mm[:3], CURVE.shear_kn[:3])
    assert predicted.failing_at_load(160, before_peak=False).shear_failure is None


def test_a_failure_at_the_peak_is_brittle():
    assert CURVE.failing_at_load(200, before_peak=True).is_brittle
    assert not CURVE.failing_at_load(199, before_peak=False).is_brittle


@pytest.mark.parametrize(("roof_mm", "count", "last"), [(40, 4, (40, 190)), (95, 5, (90, 140)), (np.nan, 5, (90, 140))])
def test_a_curve_is_cut_at_a_displacement_that_it_reaches(roof_mm, count, last):
    cut = CURVE.failing_at_load(160, before_peak=True).up_to_roof(roof_mm)
    assert points(cut) == [*points(CURVE)[: count - 1], last] and cut.shear_failure is None


def test_springback_is_left_out():
    curve = Curve(np.array([0.0, 10, 8, 9, 12]), np.array([0.0, 100, 70, 75, 80]))
    assert points(curve.without_springback()) == [(0, 0), (10, 100), (12, 80)]
