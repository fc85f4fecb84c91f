"""A model of `storeys/2` with an error network, as it was first written. Never regenerate it."""

from pathlib import Path

import pandas as pd

import infillnet

STORED = Path(__file__).with_name("v1-limit-states")


def test_it_gives_the_results_and_intervals_that_it_gave():
    expected = pd.read_csv(STORED / "expected.csv")
    rows = infillnet.predict(STORED / "frames.csv", STORED / "model", outside="warn")
    assert expected.near_collapse_low_mm.notna().all()
    pd.testing.assert_frame_equal(rows[expected.columns], expected, rtol=1e-4, check_dtype=False)
