"""A better building never withstands less."""

import pytest

import infillnet
from tests.assessment.buildings import significant_agr
from tests.assessment.orderings import ALWAYS, lowered, walls_in_the_ground_storey
from tests.assessment.random_buildings import old_building

BUILDINGS = [old_building(5, number) for number in range(6)]


@pytest.mark.parametrize("change", ALWAYS)
def test_an_improvement_lowers_no_agr_and_raises_some(change):
    pairs = [list(map(infillnet.assess, change(building))) for building in BUILDINGS]
    assert [lowered(*pair) for pair in pairs] == [[]] * len(pairs)
    assert any(lowered(better, worse) for worse, better in pairs)


def test_an_open_ground_storey_lowers_the_agr():
    for building in BUILDINGS:
        open_below, walled = map(infillnet.assess, walls_in_the_ground_storey(building))
        assert significant_agr(open_below) < significant_agr(walled)
