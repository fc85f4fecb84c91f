"""The linear frame, against the closed forms of one bay."""

import numpy as np
import pytest

from infillnet.mechanics.plane_frame import PlaneFrame
from infillnet.mechanics.sections import Section

CRACKED_EI = 0.5 * 30_000 * 1e6 * 10**3 / 12


def portal(beam_depth, strut_stiffness=0.0):
    """Its members are so thin and wide that the columns hardly stretch."""
    columns = Section(10, 1e6, 0, 1, 0, 25, 2, 30_000, 500).repeated((1, 2))
    beams = Section(beam_depth, 1e6, 0, 1, 0, 25, 2, 30_000, 500).repeated((1, 1))
    return PlaneFrame(np.array([4000.0]), np.array([3000.0]), columns, beams, np.array([[strut_stiffness]]))


@pytest.mark.parametrize("beam_depth", [0.1, 10, 200])
def test_a_bare_portal_lies_between_two_cantilevers_and_two_clamped_columns(beam_depth):
    beam_over_column = (beam_depth / 10) ** 3 * 3000 / 4000
    expected = 24 * CRACKED_EI / 3000**3 * (6 * beam_over_column + 1) / (6 * beam_over_column + 4)
    assert portal(beam_depth).lateral_stiffness.item() == pytest.approx(expected, rel=1e-4)


def test_a_strut_adds_its_horizontal_stiffness_and_carries_its_share():
    stiffness = portal(10).lateral_stiffness.item() + 1000 * 0.8**2
    infilled = portal(10, strut_stiffness=1000)
    assert infilled.drifts(np.array([500.0])) == pytest.approx([500 / stiffness], rel=1e-4)
    assert infilled.largest_strut_forces(np.array([500.0])) == pytest.approx([1000 * 0.8 * 500 / stiffness], rel=1e-4)
