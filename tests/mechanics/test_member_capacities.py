"""Each formula of the member checks, worked by hand for a 400 by 300 column with 1,800 mm2 of bars."""

from dataclasses import replace

import numpy as np
import pytest

from infillnet.mechanics import column_shear, rotations, wraps
from infillnet.mechanics.sections import Section

COLUMN = Section(400, 300, 1800, face_share=0.75, cover=40, fc=25, fct=1.8, modulus=30_000, fy=420)
"""d = 360, z = 320, the core is 320 by 220, and 600 kN are an axial ratio of 0.2."""
CARBON = wraps.Wrap(thickness=0.33, modulus=230_000, strength=3450, corner_radius=25)


def test_the_rotation_at_yield():
    # 2.1 * 0.002 / 400 * 1200 / 3 = 0.0042, and 0.0014 * (1 + 1.5 / 3) = 0.0021
    assert rotations.bending_yield_rotation(COLUMN, 1200) == pytest.approx(0.0042)
    assert rotations.yield_rotation(COLUMN, 1200) == pytest.approx(0.0063)


def test_the_ultimate_rotation():
    # w = 0.375 / 0.625 = 0.6, so 0.016 * 0.78600 * 15^0.225 * 3^0.35 = 0.016 * 0.78600 * 1.83917 * 1.46890
    found = rotations.ultimate_rotation(COLUMN, 600_000, 1200, 0, np.array([True, False]), gamma_el=1.5)
    assert found == pytest.approx([0.033975 / 1.5, 0.033975 / 1.5 / 1.2], rel=1e-4)
    assert rotations.ultimate_rotation(COLUMN, 600_000, 1200, 0.5, True, 1) == pytest.approx(5 * 0.033975, rel=1e-4)


def test_the_ultimate_rotation_of_a_long_beam():
    # 0.016 * 25^0.225 * 9^0.35 = 0.016 * 2.06318 * 2.15767
    beam = replace(COLUMN, face_share=1.0)
    assert rotations.ultimate_rotation(beam, 0, 5000, 0, True, 1) == pytest.approx(0.071226, rel=1e-4)


def test_the_confinement_by_stirrups():
    # (1 - 100/440) * (1 - 100/640) * (1 - 150800/211200) = 0.77273 * 0.84375 * 0.28598
    assert rotations.confined_share(COLUMN, np.array([100, 0, 450, 700])) == pytest.approx([0.18646, 0, 0, 0], rel=1e-4)
    assert rotations.stirrup_confinement(COLUMN, 1500, 100) == pytest.approx(0.18646 * 0.005 * 16.8, rel=1e-4)
    assert rotations.confined_share(replace(COLUMN, depth=1000), 100) == 0  # four bars cannot hold so long a core


def test_the_cyclic_shear_resistance():
    # x = 400 * 0.42 = 168, so the compression carries 232 / 2400 * 600 = 58 kN. The concrete carries
    # 0.16 * 1.5 * 0.52 * 5 * 108000 = 67.392 kN, and stirrups of 500 mm2/m 210 * 320 = 67.2 kN.
    found = column_shear.cyclic_shear(COLUMN, 210, 600_000, 1200, np.array([0.4, 3, 9]), gamma_el=1.15)
    assert found == pytest.approx([(58_000 + share * 134_592) / 1.15 for share in (1, 0.9, 0.75)])


def test_the_cyclic_shear_resistance_at_the_ends_of_its_terms():
    assert column_shear.cyclic_shear(COLUMN, 210, -300_000, 1200, 0, 1) == pytest.approx(134_592)
    # x = 400 * (0.25 + 0.85 * 0.6) = 304, and of 1,800 kN only 0.55 * 108000 * 25 = 1,485 kN count.
    assert column_shear.cyclic_shear(COLUMN, 210, 1_800_000, 1200, 0, 1) == pytest.approx(134_592 + 0.04 * 1_485_000)
    assert column_shear.cyclic_shear(COLUMN, 210, 2_900_000, 1200, 0, 1) == pytest.approx(134_592)
    slender = column_shear.cyclic_shear(replace(COLUMN, steel_area=300), 0, 0, 4000, 0, 1)
    assert slender == pytest.approx(0.16 * 0.5 * 0.2 * 5 * 108_000)


def test_the_resistance_of_sezen_and_moehle():
    stirrups, concrete = 210 * 320, 2.5 / 2 * 96_000
    assert column_shear.sezen_moehle_shear(COLUMN, 210, -1e5, 100) == pytest.approx(stirrups + concrete)
    assert column_shear.sezen_moehle_shear(COLUMN, 210, 900_000, 100) == pytest.approx(stirrups + 2 * concrete)
    assert column_shear.sezen_moehle_shear(COLUMN, 210, 0, 5000) == pytest.approx(stirrups + concrete / 2)
    assert column_shear.sezen_moehle_degradation(np.array([1, 2, 4, 6, 9])) == pytest.approx([1, 1, 0.85, 0.7, 0.7])


def test_stirrups_count_up_to_three_quarters_of_the_depth():
    shares = column_shear.share_at_spacing(COLUMN, np.array([0, 270, 315, 360, 500]))
    assert shares == pytest.approx([1, 1, 0.5, 0, 0])


def test_the_drift_at_axial_failure():
    # tan 65 = 2.14451, so 0.04 * 5.59891 / (2.14451 + 600000 / (210 * 320 * 2.14451)) = 0.223956 / 6.30797
    found = column_shear.axial_failure_drift(COLUMN, np.array([210, 0]), 600_000, gamma_el=1.5)
    assert found == pytest.approx([0.035504 / 1.5, 0], rel=1e-4)


def test_what_a_wrap_adds():
    # rho_f = 0.0022, alpha_f = 1 - (250^2 + 350^2) / 360000 = 0.48611, ffe = 3450 * (1 - 0.7 * 0.3036) = 2716.8
    assert wraps.wrap_confinement(COLUMN, CARBON) == pytest.approx(0.48611 * 0.0022 * 2716.8 / 25, rel=1e-4)
    assert wraps.wrap_ties(CARBON) == pytest.approx(0.0022 * 300 * 230_000 * 0.004)
    assert wraps.wrap_ties(CARBON._replace(strength=1000)) == pytest.approx(0.66 * 500)
    assert column_shear.web_crushing_shear(COLUMN) == pytest.approx(0.3 * 0.9 * 300 * 320 * 25)
    assert wraps.wrapped_perimeter(COLUMN, CARBON) == pytest.approx(2 * 350 + 2 * 250 + 50 * np.pi)


def test_a_thick_wrap_keeps_the_largest_gain_and_a_long_section_has_none():
    gains = wraps.wrap_confinement(COLUMN, CARBON._replace(thickness=np.linspace(0, 5, 50)))
    assert np.all(np.diff(gains) >= 0) and gains[0] == 0 and gains[-1] == pytest.approx(0.48611 / 2.8, rel=1e-4)
    assert wraps.wrap_confinement(replace(COLUMN, depth=1200), CARBON) == 0
