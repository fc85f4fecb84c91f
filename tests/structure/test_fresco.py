"""`invented_specimens.csv` has the database's form, but none of its data."""

import math

import pandas as pd
import pytest

import infillnet
from tests.helpers import ROOT, SHARED, needs_shared

INVENTED = ROOT / "tests/structure/invented_specimens.csv"


def test_specimens_become_frames():
    rows = infillnet.analyze(INVENTED).set_index("entry_id")
    expected = {
        "bay_length_mm": 2400 - 200,
        "storey_height_mm": 1700 - 100,
        "column_steel_mm2": 6 * math.pi * 25,
        "column_face_steel_share": 4 / 6,
        "cover_mm": 15 + 6 + 5,
        "stirrups_mm2_per_m": 2 * math.pi * 9 * 10,
        "masonry_fvk_mpa": 0.15 * 2,
        "measured_peak_kn": 140,
    }
    assert rows.loc[1, list(expected)].to_dict() == pytest.approx(expected)
    assert rows.stirrups_mm2_per_m[2] == pytest.approx(3 * math.pi * 9 * 10)
    assert rows.concrete_e_mpa[4] == 24_000
    assert rows.opening_ratio[6] == pytest.approx(600 * 500 / (2000 * 1500))


def test_a_specimen_that_is_no_frame_of_ours_keeps_its_row_and_says_why():
    rows = infillnet.analyze(INVENTED).set_index("entry_id")
    assert rows.index.tolist() == list(range(1, 13))
    assert rows.index[rows.capacity_kn.notna()].tolist() == [1, 2, 3, 9, 12]
    for entry, reason in {7: "two_wythe", 8: "more than one bay", 10: "no prism strength", 11: "'TODO'"}.items():
        assert reason in rows.warnings[entry]
    assert rows.left_out_of_validation[9] == "retrofitted or repaired"


def test_the_database_as_a_dataframe_gives_the_same():
    from_frame = infillnet.analyze(pd.read_csv(INVENTED, skiprows=[1]))
    pd.testing.assert_series_equal(from_frame.capacity_kn, infillnet.analyze(INVENTED).capacity_kn)


@needs_shared("fresco")
def test_the_published_database_has_its_solid_set():
    rows = infillnet.analyze(SHARED / "fresco/fresco_v1.csv")
    solid = rows[(rows.specimen_kind == "solid") & (rows.left_out_of_validation == "")]
    assert (len(rows), len(solid), solid.source.nunique()) == (162, 61, 14)
    assert not {24, 25, 121, 126, 127, 179} & set(solid.entry_id)
    assert (solid.capacity_kn / solid.measured_peak_kn).median() == pytest.approx(1 / 3, abs=0.03)
