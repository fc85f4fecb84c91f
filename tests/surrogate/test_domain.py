"""A domain judges each member of a frame whose members differ."""

import pytest

from infillnet.surrogate.domain import Bound, Domain, Levels, Quantity
from tests.helpers import BLOCK, resolved_rows

COLUMNS_AND_BEAMS = {"column_depth_mm": [[300, 300, 400, 400]], "beam_depth_mm": [[500, 500, 600]]}


def outside(domain, *changes):
    (warning,) = domain.warnings(resolved_rows([BLOCK | change for change in changes]))
    return warning.rows.tolist()


@pytest.mark.parametrize(("per", "high"), [("column_depth_mm", 1.7), ("storey_height_mm", 0.21)])
def test_a_beam_is_measured_against_a_column_or_a_storey(per, high):
    domain = Domain((Bound(Quantity("beam_depth_mm", (per,)), None, high),), takes_irregular=True)
    one_deep_beam = COLUMNS_AND_BEAMS | {"beam_depth_mm": [500, [500, 500, 700], 500]}
    assert outside(domain, COLUMNS_AND_BEAMS, one_deep_beam) == [False, True]


def test_levels_may_combine_columns_and_beams():
    depths = (Quantity("column_depth_mm"), Quantity("beam_depth_mm"))
    domain = Domain(levels=(Levels("section", depths, ((300, 500), (400, 600)), ""),), takes_irregular=True)
    mismatched = COLUMNS_AND_BEAMS | {"beam_depth_mm": [[600, 500, 600]]}
    assert outside(domain, COLUMNS_AND_BEAMS, mismatched) == [False, True]
