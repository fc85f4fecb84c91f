"""A model of `drift`, whose inputs are columns that the method calculates from a push and a spectrum."""

import pandas as pd
import pytest

import infillnet
from tests.helpers import ROOT

STORED = ROOT / "tests/formats/v1-drift"


@pytest.mark.slow
def test_it_gives_what_it_gave():
    expected = pd.read_csv(STORED / "expected.csv")
    options = {"scale": [1, 2], "model": STORED / "model", "outside": "warn"}
    results = infillnet.shake(STORED / "frames.csv", STORED / "record.AT2", **options)
    pd.testing.assert_frame_equal(results[list(expected)], expected, rtol=5e-3, atol=1e-4)
