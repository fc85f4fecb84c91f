import pytest
from hypothesis import given
from hypothesis import strategies as st

from infillnet.mechanics.ductility import BARE_FRAME, DuctilityLaw, Softening

# With TC = 0.5 s and TD = 2 s. The means come from running GEM's rmtk.
# period, ductility at the peak, residual share, ductility, mean R
EXAMPLES = [
    (0.3, 1.5, 0.5, 1.5, 1.2100),
    (0.3, 1.5, 0.5, 4, 1.8109),
    (0.8, 2, 0.6, 2, 1.7482),
    (0.8, 2, 0.6, 4, 2.9798),
    (2.6, 2, 0.6, 4, 4.0000),
]


@pytest.mark.parametrize(("period", "at_peak", "residual", "ductility", "mean"), EXAMPLES)
def test_the_relation_with_walls(period, at_peak, residual, ductility, mean):
    law = DuctilityLaw.of(period, 0.5, 2.0, Softening(0.5, at_peak, residual))
    assert law.ratio_reaching(ductility) == pytest.approx(mean, abs=1e-4)


def test_a_token_wall_causes_no_jump_from_plain_n2():
    ratios = [DuctilityLaw.of(0.3, 0.5, 2.0, Softening(share, 1.5, 0.5)).ratio_reaching(4) for share in (0, 1e-3, 0.25)]
    plain = 1 + 3 * 0.3 / 0.5
    assert ratios == pytest.approx([plain, plain, (plain + 1.8109) / 2], abs=0.003)


@given(st.floats(0.03, 4), st.floats(0, 1), st.floats(0.5, 4), st.floats(0, 1), st.floats(0.1, 10))
def test_the_ductility_for_a_ratio_inverts_the_ratio(period, wall_share, at_peak, residual, ductility):
    law = DuctilityLaw.of(period, 0.5, 2.0, Softening(wall_share, at_peak, residual))
    assert law.ductility_at(law.ratio_reaching(ductility)) == pytest.approx(ductility)


def test_plain_n2_asks_for_at_most_three_times_the_elastic_displacement():
    assert DuctilityLaw.of(0.05, 0.5, 2.0, BARE_FRAME).ductility_at(2) == pytest.approx(6)


def test_a_softening_beyond_the_relations_range_counts_as_its_end():
    law = DuctilityLaw.of(0.5, 0.5, 2.0, Softening(wall_share=1, peak_ductility=9, residual_share=0))
    assert law.ratio_reaching(4.5) == pytest.approx(1 + 0.7 * (2.5 - 1) + 0.7 * 0.25**0.5 * (4.5 - 2.5))
