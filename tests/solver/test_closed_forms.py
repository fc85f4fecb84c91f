"""The solver against formulas. The columns are two layers of steel with next to no concrete, so all is known."""

import numpy as np
import pytest

from infillnet.solver.frames import BEAM, COLUMN, STOREY, STRUT, Ending, Frames
from tests.solver.structures import history_of

HEIGHT, SPAN, HINGE = 3000.0, 9000.0, 150.0
BARS, LEVER, STEEL_MODULUS = 1000.0, 120.0, 200_000.0
COLUMN_EI = STEEL_MODULUS * 2 * BARS * LEVER**2


def records(kind, count, **fields):
    made = np.zeros((1, 1, count), kind)
    for name, value in fields.items():
        made[name] = value
    return made


def one_storey(lines, fy=500.0, weight=100.0, beam_ei=COLUMN_EI, beam_moment=1e12, offset=0.0, strut=None):
    """`offset` is the rigid part of each member at a joint, which the base lacks."""
    section = {"depth": 300, "width": 300, "fc": 1e-9, "concrete_modulus": 3e4, "steel_modulus": STEEL_MODULUS}
    section |= {"face_bars_area": BARS, "bars_lever": LEVER, "bending_stiffness": COLUMN_EI, "hinge_length": HINGE}
    beam = {"length": SPAN - 2 * offset, "start_offset": offset, "end_offset": offset, "hinge_length": HINGE}
    beam |= {"bending_stiffness": beam_ei, "hinge_stiffness": beam_ei, "plastic_moment": beam_moment}
    unlimited = {"ultimate_rotation": np.inf}
    return Frames(
        records(COLUMN, lines, **section, length=HEIGHT - offset, end_offset=offset, fy=fy, weight=weight, **unlimited),
        records(BEAM, lines - 1, **beam, **unlimited),
        records(STRUT, lines - 1, **(strut or {})),
        records(STOREY, 1, height=HEIGHT, shear_share=1)[0],
    )


def stiffness(history):
    return history.base_shear[1] / (history.drifts[1, 0] * HEIGHT)


def test_a_cantilever_has_its_stiffness_moment_and_chord_rotations():
    history = history_of(one_storey(lines=1))
    column, shear = history.columns[1, 0, 0], history.base_shear[1]
    assert stiffness(history) == pytest.approx(3 * COLUMN_EI / HEIGHT**3 - 100 / HEIGHT, rel=1e-3)
    assert column["start_moment"] == pytest.approx(shear * HEIGHT, rel=1e-3)
    assert column["start_rotation"] == pytest.approx(shear * HEIGHT**2 / (3 * COLUMN_EI), rel=1e-3)
    assert column["end_rotation"] == pytest.approx(-shear * HEIGHT**2 / (6 * COLUMN_EI), rel=1e-3)
    assert column["compression"] == pytest.approx(100, rel=1e-3)


@pytest.mark.parametrize("beam_over_column", [0.1, 1, 5])
def test_an_elastic_portal_has_the_stiffness_of_slope_deflection(beam_over_column):
    history = history_of(one_storey(lines=2, beam_ei=beam_over_column * COLUMN_EI * SPAN / HEIGHT))
    by_hand = 24 * COLUMN_EI / HEIGHT**3 * (1 + 6 * beam_over_column) / (4 + 6 * beam_over_column)
    assert stiffness(history) == pytest.approx(by_hand, rel=2e-3)


@pytest.mark.parametrize("offset", [0.0, 250.0])
def test_a_portal_with_a_weak_beam_reaches_its_plastic_mechanism(offset):
    """The hinges are at the feet and at the faces of the beam, whose shear is the columns' axial force."""
    beam_moment, fy = 2e7, 200.0
    history = history_of(one_storey(lines=2, fy=fy, beam_moment=beam_moment, offset=offset))
    beam_shear = 2 * beam_moment / (SPAN - 2 * offset)
    foot_moment = (2 * BARS * fy - beam_shear) * LEVER
    by_hand = (2 * foot_moment + beam_shear * SPAN) / HEIGHT
    hardening = 4 * 0.001 * COLUMN_EI / HINGE * history.drifts[-1, 0] / HEIGHT  # of four hinges, turned by the drift
    assert history.base_shear[-1] == pytest.approx(by_hand + hardening, rel=0.005) and hardening < 0.05 * by_hand


@pytest.mark.parametrize(("share", "stands"), [(0.98, True), (1.02, False)])
def test_a_column_buckles_at_the_load_that_uses_up_its_stiffness(share, stands):
    """P-delta takes the storey as straight, which gives 3*EI/h^2 in the place of Euler's 2.47."""
    history = history_of(one_storey(lines=1, fy=1e4, weight=share * 3 * COLUMN_EI / HEIGHT**2))
    assert (history.endings[0] != Ending.GRAVITY_FAILED) == stands


def test_p_delta_includes_the_tilt_of_a_rigid_joint():
    """The foot of a cantilever carries the weight times the sway of its very top, which the deep joint adds to."""
    history = history_of(one_storey(lines=1, fy=1e4, weight=5e5, offset=600))
    by_statics = (history.base_shear[1] + 5e5 * history.drifts[1, 0]) * HEIGHT
    assert history.columns["start_moment"][1, 0, 0] == pytest.approx(by_statics, rel=1e-3)


def test_under_a_rigid_beam_p_delta_takes_the_weight_over_the_clear_height():
    """The joints cannot tilt, so all the sway lies in the columns."""
    light, heavy = (
        history_of(one_storey(lines=2, fy=1e4, weight=weight, offset=400, beam_ei=1e5 * COLUMN_EI))
        for weight in (100, 500_100)
    )
    assert stiffness(light) - stiffness(heavy) == pytest.approx(2 * 500_000 / (HEIGHT - 400), rel=0.01)


def test_a_strut_adds_its_backbone_to_the_frame():
    strut = {"slope": 1e-3, "cracking_force": 7e4, "peak_force": 1e5, "residual_force": 1e4}
    strut |= {"cracking_sway": 3, "peak_sway": 15, "residual_sway": 60}
    bare, infilled = (history_of(one_storey(lines=2, fy=1e4, strut=own)) for own in (None, strut))
    sways = infilled.drifts[:, 0] * HEIGHT
    by_hand = stiffness(bare) * sways + np.interp(sways, [0, 3, 15, 60], [0, 7e4, 1e5, 1e4])
    assert infilled.base_shear == pytest.approx(by_hand, rel=2e-3) and sways[-1] > 60
