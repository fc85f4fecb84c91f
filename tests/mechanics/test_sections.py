"""Resistances that seldom govern, worked by hand for a 300 by 300 column with 1200 mm2 of steel."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from infillnet.mechanics import sections

COLUMN = sections.Section(300, 300, 1200, face_share=1.0, cover=30, fc=25, fct=1.8, modulus=30_000, fy=500)


def test_axial_resistances():
    assert sections.yield_resistance(COLUMN) == 600_000
    assert sections.bond_resistance(COLUMN) == pytest.approx(391_304, abs=1)
    assert sections.crushing_resistance(COLUMN) == pytest.approx(1_500_000 + 1200 * 483.333, abs=1)
    assert sections.cracking_resistance(COLUMN) == pytest.approx(1.8 * (90_000 + 6 * 1200))


def test_the_stirrups_alone_act_over_a_crack_at_31_degrees():
    assert sections.stirrup_resistance(COLUMN, 500) == pytest.approx(0.5 * 500 * 243 / 0.600861, rel=1e-6)


def test_the_plastic_moment_is_that_of_a_search_for_the_neutral_axis():
    """From pure bending to near the squash load, and with bars that never yield."""
    random = np.random.default_rng(3)
    for _ in range(200):
        depth, steel, share, fy = random.uniform([150, 100, 0.3, 200], [900, 9000, 1, 900])
        section = sections.Section(depth, 300.0, steel, share, 40.0, 25.0, 2.0, 3e4, fy)
        levels, areas = np.array([40, depth / 2, depth - 40]), steel * np.array([share / 2, 1 - share, share / 2])
        load = random.choice([0, 1]) * random.uniform(0, 0.95) * (25 * 300 * depth + steel * min(fy, 550))

        def forces(neutral, depth=depth, levels=levels, areas=areas, fy=fy):
            return 25 * 300 * min(0.8 * neutral, depth), areas * np.clip(735 * (1 - levels / neutral), -fy, fy)

        neutral = brentq(lambda x, load=load: forces(x)[0] + forces(x)[1].sum() - load, 1e-6, 5 * depth)
        block, bars = forces(neutral)
        expected = block * (depth - block / (25 * 300)) / 2 + bars @ (depth / 2 - levels)
        assert sections.plastic_moment(section, load) == pytest.approx(expected, rel=1e-7)


def test_plastic_moment_where_both_faces_yield():
    # 750 kN is a block 100 mm deep, and the bars' forces cancel.
    assert sections.plastic_moment(COLUMN, 750_000) == pytest.approx(300_000 * 240 + 750_000 * 100)
    assert sections.plastic_moment(replace(COLUMN, cover=1e-3, fc=1e6)) == pytest.approx(300_000 * 300, rel=1e-3)
